from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.errors import InputError
from anaconda_ros.policies.registry import find_policy
from anaconda_ros.site import Camera, Disc, Site, paper_scene
from anaconda_ros.study import Event, simulate
from anaconda_ros.study.network import Network

from support.rounds import history
from support.scenes import guarded, mixed, optimum, row, tiny

SEEDS = range(200, 206)  # the constants were tuned on 100 to 129, and one of them on 0 to 29


def rounds_with_moves(aims):
    return (np.flatnonzero((aims[1:] != aims[:-1]).any(axis=1)) + 1).tolist()


def hearing_all(seed, cameras=24):
    site = paper_scene(seed, cameras)
    return replace(site, cameras=tuple(replace(camera, range=28.0, neighbors=20) for camera in site.cameras))


def test_it_comes_close_to_the_optimum_of_small_sites():
    sites = [tiny(seed, directions=4) for seed in SEEDS]
    covered = [simulate(site, "meanfield", rounds=30).coverage[-1] * Coverage(site).total for site in sites]
    shares = np.array(covered) / [optimum(site) for site in sites]
    assert shares.mean() > 0.99 and shares.max() < 1 + 1e-9


@pytest.mark.parametrize(("policy", "round"), [("meanfield", 25), ("meanfield,deliberate=10", 10)])
def test_the_motors_move_once_when_the_cameras_have_agreed(policy, round):
    aims, _ = history(hearing_all(SEEDS[0]), policy, 80)
    moves = aims[1:] != aims[:-1]
    assert rounds_with_moves(aims)[0] == round and moves[round - 1].sum() > 8
    assert moves[round:].sum() <= 2 and moves.sum(axis=0).max() <= 2  # a retry is rare


def test_relaying_covers_more_and_so_it_beats_steady():
    def coverage(policy):
        return np.mean([simulate(paper_scene(seed), policy, rounds=30, seed=seed).coverage[-1] for seed in SEEDS[:2]])

    assert coverage("meanfield,relay=8") > max(coverage("meanfield") + 0.015, coverage("steady,relay=8"))


def test_equal_cameras_on_one_pole_part():
    aims = simulate(row(0, 0, 0, 0, fov=Disc(7, 4)), "meanfield", rounds=30).aims
    assert sorted(aims.values()) == [0, 1, 2, 3]


def test_a_camera_learns_by_relay_of_one_that_it_cannot_hear():
    """As `guarded`, but b is out of a's range. c, between them, hears both and sees next to nothing."""
    a, b = (replace(camera, range=0.3) for camera in guarded().cameras)
    site = replace(guarded(), cameras=(a, b, Camera("c", (0.25, 0.0), Disc(0.1, 1), range=0.3)))
    assert simulate(site, "meanfield", rounds=30).aims["a"] == 0
    aims, _ = history(site, "meanfield,relay=2", 200, events=[Event(100, "leave", "b")])
    assert (aims[99, 0], aims[-1, 0]) == (1, 0)  # and its report is dropped once it has left


@pytest.mark.parametrize("faults", [{"loss": 0.3}, {"delay": 2}, {"loss": 0.3, "delay": 1}], ids=str)
def test_loss_and_delay_slow_it_down_and_do_no_worse(faults):
    def run(seed, **faults):
        return simulate(hearing_all(seed, 16), "meanfield,deliberate=12", rounds=110, seed=seed, **faults).coverage

    clean, harmed = (np.mean([run(seed, **options) for seed in SEEDS[:4]], axis=0) for options in ({}, faults))
    assert harmed[-1] > clean[-1] - 0.005
    assert harmed[15] == pytest.approx(harmed[0], abs=1e-3) and clean[15] > clean[0] + 0.03


def test_it_ends_even_if_nothing_is_heard():
    network = Network(guarded(), Coverage(guarded()), find_policy("meanfield"), None, 0, loss=1.0)
    evaluations = [(network.step(round), network.accounts.evaluations)[1] for round in range(80)]
    assert evaluations[25] < evaluations[35] and evaluations[45] == evaluations[-1]


@pytest.mark.parametrize(
    "event",
    [Event(100, "leave", "c00", noticed_after=10), Event(100, "move", "c00", (9.0, 4.0)), Event(100, "join", "c00")],
    ids=lambda event: event.kind,
)
def test_only_the_surroundings_of_a_change_think_again(event):
    cameras = tuple(Camera(f"c{n:02}", (4.0 + 9 * n, 6.0 * (n % 2)), range=20) for n in range(20))
    site = Site(shapely.box(0, -8, 180, 14), cameras)
    network = Network(site, Coverage(site), find_policy("meanfield,relay=8"), None, 0, events=[event])
    deliberating, aims = set(), []
    for round in range(190):
        network.step(round)
        aims.append(network.aims)
        if round >= 99:
            deliberating.update(network.deliberating())
    assert {1, 2} <= deliberating <= set(range(8))
    assert (np.array(aims)[99:, 8:] == aims[99][8:]).all()
    assert (np.diff(np.array(aims)[101:], axis=0) != 0).sum(axis=0).max() <= 2
    assert network.deliberating() == []


def test_cameras_that_start_apart_do_as_well():
    def final(seed, spread):
        site, starts = hearing_all(seed, 16), np.random.default_rng(seed).integers(0, spread, 16).tolist()
        events = [Event(start, "join", camera.id) for camera, start in zip(site.cameras, starts, strict=True) if start]
        result = simulate(site, "meanfield", rounds=130, seed=seed, events=events)
        assert np.mean(list(result.moves.values())) <= 2
        return result.coverage[-1]

    assert np.mean([final(seed, 40) - final(seed, 1) for seed in SEEDS[:3]]) > -0.007


def test_a_camera_beside_one_that_never_stands_still_does_move():
    events = [Event(round, "move", "b", (0.5 + 0.001 * round, 0.0)) for round in range(1, 100)]
    site = guarded()
    aims, _ = history(site, "meanfield", 100, events=events)
    assert (aims[0, 0], aims[40, 0], aims[-1, 0]) == (0, 1, 1)


def test_a_message_does_not_grow_with_the_actions():
    def most_actions_told(directions):
        site = row(0, 5, 10, fov=Disc(7, directions))
        network = Network(site, Coverage(site), find_policy("meanfield,relay=8"), None, 0)
        for round in range(3):
            network.step(round)
        extras = network._arriving.extras[:3]
        assert {sum(item.probabilities.shares) for extra in extras for item in extra.reports} == {64}
        return max(len(item.probabilities.footprints) for extra in extras for item in extra.reports)

    assert (most_actions_told(4), most_actions_told(100)) == (4, 8)


def test_any_batches_give_the_same_aims(monkeypatch):
    together, _ = history(mixed(2), "meanfield,relay=3", 60, loss=0.1)
    monkeypatch.setattr("anaconda_ros.study.network.BATCH_SIZE", 1)
    alone, _ = history(mixed(2), "meanfield,relay=3", 60, loss=0.1)
    assert (together == alone).all() and rounds_with_moves(alone)


@pytest.mark.parametrize("setting", ["relay=17", "relay=-1", "deliberate=0"])
def test_a_setting_out_of_range_is_refused(setting):
    with pytest.raises(InputError, match=f"policy meanfield: {setting.partition('=')[0]} must be from"):
        simulate(guarded(), f"meanfield,{setting}")


def test_with_one_neighbour_a_round_the_subscriptions_settle_too():
    _, links = history(paper_scene(SEEDS[1], 24).with_neighbors(1), "meanfield,relay=8", 250, seed=SEEDS[1])
    assert sum(len(after - before) for before, after in pairwise(links[200:])) < 50


def test_no_loss_makes_a_camera_move_more_than_three_times():
    site = paper_scene(SEEDS[3], 24).with_neighbors(1)
    assert max(simulate(site, "meanfield,relay=8", loss=0.7, rounds=1000, seed=SEEDS[3]).moves.values()) <= 3


def test_a_run_that_ends_too_soon_says_so():
    notes = [simulate(tiny(0), "meanfield,deliberate=5", rounds=rounds).notes for rounds in (5, 30)]
    assert notes == [["the run ended while 4 cameras were deliberating, and had yet to move"], []]
