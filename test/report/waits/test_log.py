import numpy as np
import pytest

from anaconda_ros.report.waits import log
from anaconda_ros.report.waits.log import WaitLog


def play(is_seen):
    """Log the (rounds, points) sightings. Return the log, and the (rounds, points) ages."""
    waits, ages = WaitLog(is_seen.shape[1]), [np.zeros(is_seen.shape[1], dtype=int)]
    for round, seen in enumerate(is_seen):
        points = np.flatnonzero(seen & (ages[-1] > 0))
        waits.add(round - 1, points, ages[-1][points], first_round=round // 2)
        ages.append(np.where(seen, 0, ages[-1] + 1))
    return waits, np.array(ages[1:])


@pytest.fixture(autouse=True)
def prune_early(monkeypatch):
    monkeypatch.setattr(log, "_LEAST_BEFORE_PRUNING", 10)


@pytest.mark.parametrize("rounds", [7, 300, 4000])
def test_each_points_longest_wait_is_that_of_brute_force_in_little_memory(rounds):
    waits, ages = play(np.random.default_rng(rounds).random((rounds, 30)) < 0.3)
    found = waits.longest(rounds // 2, ages[-1], rounds - 1)
    assert found.rounds.tolist() == ages[rounds // 2 :].max(axis=0).tolist()
    assert ages[found.last_round, range(30)].tolist() == found.rounds.tolist()
    assert len(waits) < 30 * 20  # of 25,000 waits in the longest run


def test_waits_that_keep_getting_shorter_do_not_fill_the_memory():
    is_seen = np.concatenate([np.arange(wait + 1) == wait for wait in range(150, 0, -1)])
    waits, ages = play(is_seen[:, None])
    assert len(waits) <= 20
    half = len(ages) // 2
    assert 0 < waits.longest(half, ages[-1], len(ages) - 1).rounds[0] <= ages[half:].max()
