from dataclasses import replace

import numpy as np
import pytest

from anaconda_ros.coverage import Coverage
from anaconda_ros.errors import InputError
from anaconda_ros.site import Disc, paper_scene
from anaconda_ros.study import Event, simulate

from support.rounds import history
from support.scenes import exact_share, guarded, mixed, row, saved


def test_it_beats_anaconda_soon_and_then_rests():
    site = paper_scene(0)
    aims, links = history(site, "steady", 300)
    result = simulate(site, "steady")
    assert result.coverage[9] > simulate(site, "dfs-sg").coverage[-1]
    assert np.mean(list(result.moves.values())) < 3
    assert (aims[100:] == aims[-1]).all()
    assert 0 < sum(len(links[t] - links[t - 1]) for t in range(100, 300)) < 0.02 * 60 * 200


def test_at_rest_no_camera_could_gain_by_shapely():
    site = mixed(5).with_neighbors(1)
    aims, f = list(simulate(site, "steady", rounds=400).aims.values()), Coverage(site).value
    for i, own in enumerate(site.actions):
        others = [site.actions[j][aims[j]] for j in site.candidates[i]]
        assert max(f([a, *others]) for a in own) - f([own[aims[i]], *others]) <= 0.05 * max(f([a]) for a in own)


@pytest.mark.parametrize(("loss", "delay"), [(0, 0), (0, 1), (0, 7), (0.5, 0), (0.5, 3)])
@pytest.mark.parametrize("seed", range(3))
def test_two_cameras_never_chase_for_ever(seed, loss, delay):
    aims, _ = history(row(0, 0, fov=Disc(7, 2)), "steady,threshold=0", 500, seed, loss=loss, delay=delay)
    assert (aims[350:] == aims[-1]).all()
    assert aims[-1, 0] != aims[-1, 1]


@pytest.mark.parametrize("policy", ["steady", "steady,relay=4"])
def test_it_adapts_when_a_neighbour_leaves_joins_or_moves(policy):
    events = [Event(100, "leave", "b"), Event(200, "join", "b"), Event(300, "move", "b", (0.0, 25.0))]
    aims, _ = history(guarded(), policy, 400, events=events)
    assert aims[[99, 120, 220, 320], 0].tolist() == [1, 0, 1, 0]


def test_it_forgets_a_silent_neighbour_by_itself():
    aims, links = history(guarded(), "steady", 150, events=[Event(100, "leave", "b", noticed_after=1000)])
    assert aims[[110, 149], 0].tolist() == [1, 0]
    assert links[99] and not links[100]


def test_threshold_and_dwell_hold_a_camera_back():
    assert history(guarded(), "steady,threshold=0.9", 50)[0][-1, 0] == 0
    aims, _ = history(paper_scene(0, 20), "steady,dwell=15", 120)
    moves = [np.flatnonzero(np.diff(own)) + 1 for own in aims.T]
    assert min(np.diff([0, *rounds]).min() for rounds in moves if len(rounds)) >= 15
    with pytest.raises(InputError, match="dwell must be from 1"):
        simulate(row(0), "steady,dwell=0")


def test_relayed_actions_are_charged_by_hand():
    # On a - b - c, from the second round b passes on two actions to each end, and each end one to b.
    accounts = simulate(row(0, 10, 20), "steady,relay=5", rounds=3).accounts
    assert (accounts.messages, accounts.actions_sent) == (12, 4 + 2 * (2 * 3 + 2 * 2))
    assert accounts.decision_time(0, 1) == [1, 4, 7]
    assert simulate(row(0, 10), "steady,rehearse=5", rounds=30).accounts.actions_sent == 2 * (30 + 5)


def test_hearsay_reaches_beyond_range_and_does_not_outlive_its_subject():
    site = guarded()
    a, b = (replace(c, range=0.3) for c in site.cameras)
    site = replace(site, cameras=(a, b, replace(b, id="between", position=(0.25, 0.0), fov=Disc(0.1, 1))))
    assert history(site, "steady", 60)[0][-1, 0] == 0
    assert history(site, "steady,relay=2", 120, events=[Event(60, "leave", "b")])[0][[59, 119], 0].tolist() == [1, 0]


@pytest.mark.slow
def test_rehearsing_gains_ground_with_the_motors_still():
    site = paper_scene(2)
    aims, _ = history(site, "steady,relay=8,rehearse=150", 200)
    assert (aims[20:170] == aims[19]).all()
    rehearsed = exact_share(site, {c.id: aim for c, aim in zip(site.cameras, aims[-1], strict=True)})
    assert rehearsed > simulate(site, "steady").coverage[-1] + 0.01


@pytest.mark.parametrize("policy", ["steady", pytest.param("steady,relay=3,rehearse=20", marks=pytest.mark.slow)])
def test_the_nodes_repeat_the_simulator(ros, tmp_path, policy):
    site = mixed(7, cameras=12)
    run = ros.run(saved(site, tmp_path), "--policy", policy, "--rounds", 50, "--processes", 2, "--json")
    assert run.wait() == 0, run.log
    found, expected = run.json(), simulate(site, policy, rounds=50)
    assert (found["aims"], found["neighbors"], found["moves"]) == (expected.aims, expected.neighbors, expected.moves)
