from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.errors import InputError
from anaconda_ros.policies import Inbox, Steady, Team
from anaconda_ros.site import Disc, paper_scene
from anaconda_ros.study import Event, simulate

from support.rounds import history, objects, team_of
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


def moves_against(says, rounds, seed=0, **settings):
    """The rounds in which a camera with two actions moves, if its neighbour takes the action that `says` returns."""
    site = row(0, 0, fov=Disc(7, 2), neighbors=1)
    team = Team(site.cameras[:1], [{"b": (0.0, 0.0)}], Coverage(site).gains(site.actions[:1]), seed)
    policy, actions = Steady(team, **settings), []
    for round in range(rounds):
        actions.append(policy.choose(round).actions[0])
        policy.learn(Inbox(objects(site.actions[1][says(round, actions[-1], policy)])))
    return np.flatnonzero(np.diff(actions)) + 1


def chasing(round, action, policy):
    return action


def test_a_camera_that_is_chased_stops_after_leaving_each_action_five_times():
    assert len(moves_against(chasing, 600)) == 9  # the tenth move would go back to an action left five times


def test_after_an_outside_change_it_may_move_again():
    def chasing_and_restarting(round, action, policy):
        if round == 600:
            policy.set_candidate(0, "b", (0.0, 0.0))
        return action

    assert len(moves_against(chasing_and_restarting, 1200)) == 18


def test_it_takes_a_move_by_chance_and_each_move_halves_that():
    waits = np.array([np.diff([0, *moves_against(chasing, 90, seed)[:3]]) for seed in range(60)])
    assert waits.mean(axis=0) == pytest.approx([1 / 0.6, 1 / 0.3, 1 / 0.15], rel=0.3)


def test_dwell_is_the_least_wait_between_moves():
    waits = [np.diff([0, *moves_against(chasing, 40, seed, dwell=7)]).min() for seed in range(10)]
    assert min(waits) == 7


def test_a_settled_camera_evaluates_nothing():
    spent = [simulate(guarded(), "steady", rounds=rounds).accounts.evaluations for rounds in (50, 100)]
    assert spent[0] == spent[1] > 0


def test_a_rehearsal_tries_worse_actions_while_hot_and_ends_at_the_best():
    site = replace(row(0, fov=Disc(7, 2)), area=shapely.box(-12.5, -30, 30, 30))  # west is worse by a twentieth
    policy, tried = Steady(team_of(site), rehearse=200), []
    for round in range(221):
        choice = policy.choose(round)
        policy.learn(Inbox(np.empty((1, 0), dtype=object)))
        if choice.extras is not None:
            tried.append(site.actions[0].index(choice.extras[0].rehearsed))
    assert len(tried) == 200 and 0 < np.mean(tried[:50]) < 0.5
    assert (tried[-5:], choice.actions[0]) == ([0] * 5, 0)
