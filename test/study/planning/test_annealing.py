import itertools
import math
from types import SimpleNamespace

import numpy as np
from scipy import sparse

from anaconda_ros.study.planning import annealing
from anaconda_ros.study.planning.regions import Regions


def search(seen, value, counts, overlapping, parts, deadline=math.inf):
    problem = Regions(sparse.csr_matrix(seen, dtype=float), np.array(value, dtype=float))
    return annealing.anneal(problem, np.array(counts), overlapping, np.array(parts), seed=0, deadline=deadline)


def trapped_pairs(pairs):
    """Pairs of cameras that see 2 with the aims (0, 0), and 2.001 with (1, 1). Neither gains by moving alone."""
    one_pair = [[1, 0, 0], [0, 1, 1], [0, 1, 0], [1, 0, 0]]
    overlapping = [[camera ^ 1] for camera in range(2 * pairs)]
    seen = sparse.block_diag([one_pair] * pairs)
    return seen, [1, 1, 0.001] * pairs, [2] * (2 * pairs), overlapping, np.arange(2 * pairs) // 2


def test_each_part_takes_its_own_best_chain(monkeypatch):
    monkeypatch.setattr(annealing, "_CHAINS", 32)
    monkeypatch.setattr(annealing, "_SWEEPS_A_CAMERA", 1)
    monkeypatch.setattr(annealing, "_HOT", 5)
    assert search(*trapped_pairs(12)).aims.tolist() == [1] * 24


def test_cameras_that_overlap_draw_one_after_another():
    # If both drew at once, they would leave the same region together, for ever.
    found = search([[1, 0], [0, 1], [1, 0], [0, 1]], [10, 9], [2, 2], [[1], [0]], [0, 0], deadline=-math.inf)
    assert sorted(found.aims) == [0, 1] and not found.complete


def test_a_camera_keeps_to_its_own_actions_even_if_they_gain_nothing(monkeypatch):
    monkeypatch.setattr(annealing, "_BEST_RESPONSE_SWEEPS", 0)
    seen = np.zeros((10, 2))
    seen[[0, 1], 0] = seen[2:, 1] = 1  # two cameras whose one action is the same, and one with eight elsewhere
    assert search(seen, [1, 1], [1, 1, 8], [[1], [0], []], [0, 0, 1]).aims[:2].tolist() == [0, 0]


def temperatures(monkeypatch, now):
    """Of each draw, in a search that starts at 0, has until 100, and then always finds the clock at `now`."""
    clock, seen, draw = itertools.chain([0], itertools.repeat(now)), [], annealing._Group.draw

    def noting(group, times_seen, temperature, random):
        seen.append(temperature)
        return draw(group, times_seen, temperature, random)

    with monkeypatch.context() as patch:
        patch.setattr(annealing, "time", SimpleNamespace(monotonic=lambda: next(clock)))
        patch.setattr(annealing._Group, "draw", noting)
        assert search(*trapped_pairs(1), deadline=100).complete
    return seen


def test_the_clock_changes_nothing_in_the_first_half_of_the_time(monkeypatch):
    unhurried = temperatures(monkeypatch, now=0)
    assert unhurried == sorted(unhurried, reverse=True) and unhurried[0] > 0 == unhurried[-1]
    assert temperatures(monkeypatch, now=49) == unhurried
    assert temperatures(monkeypatch, now=90)[0] < unhurried[0]
