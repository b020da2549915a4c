from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.errors import RunError
from anaconda_ros.policies import Choice, Policy
from anaconda_ros.site import Camera, Disc, Site, paper_scene
from anaconda_ros.study import simulate

from support.scenes import ROOT, exact_share, guarded, mixed, row, saved

EXAMPLE = f"{ROOT}/examples/own_policy.py:BestReply,eagerness=0.3"


def fixed_first(**keys):
    return replace(guarded(**keys), cameras=guarded(**keys).cameras[::-1])


def spent(result):
    accounts = result.accounts
    return accounts.evaluations, accounts.messages, accounts.actions_sent, accounts.decision_time(1, 1000)[-1]


def test_greedy_accounts_by_hand():
    assert spent(simulate(row(0, 10, 500), "greedy")) == (24, 2, 1 + 2, 24 + 3000)


def test_dfs_sg_pays_for_growing_messages_and_hops_back():
    # a is the hub of a star: a→b carries 1, b→a→c carry 2 each, c→a→d carry 3 each.
    places = {"a": (0, 0), "b": (15, 0), "c": (-15, 0), "d": (0, 15)}
    site = Site(shapely.box(-40, -40, 40, 40), tuple(Camera(n, p, range=16) for n, p in places.items()))
    result = simulate(site, "dfs-sg", rounds=1)
    assert spent(result) == (32, 5, 11, 32 + 11000)
    assert result.accounts.decision_time(1, 1000) == [8, 1016, 5024, 11032]
    assert result.neighbors == {"a": [], "b": ["a"], "c": ["a"], "d": ["a"]}
    assert result.coverage == sorted(result.coverage) and not result.notes


def test_dfs_sg_runs_parts_alone_and_says_so():
    result = simulate(fixed_first(range=0.1), "dfs-sg")
    assert spent(result) == (3, 0, 0, 2)
    assert "each of its 2 parts alone" in result.notes[0]
    assert (result.aims["a"], simulate(fixed_first(), "dfs-sg").aims["a"]) == (0, 1)


def test_rag_accounts_by_hand():
    # On the path a - b - c the gains are a > b > c, so they commit one after another.
    cameras = [replace(c, fov=Disc(4 - i, 8), range=11) for i, c in enumerate(row(0, 10, 20).cameras)]
    result = simulate(replace(row(0, 10, 20), cameras=tuple(cameras)), "rag", rounds=1)
    assert result.accounts.decision_time(1, 1000) == [2008, 4016, 4024]
    assert spent(result)[:3] == (24 + 8 + 8, (4 + 1) + (2 + 1), 2)


def test_rag_uses_only_what_its_neighbours_sent():
    site = fixed_first()
    site = replace(site, cameras=(replace(site.cameras[0], fov=Disc(7.2, 1)), site.cameras[1]))  # so b wins
    assert [simulate(site, "rag", neighbors=alpha).aims["a"] for alpha in (0, 1)] == [0, 1]


def test_anaconda_accounts_by_hand():
    result = simulate(row(0, 10, 500), "anaconda", rounds=5, neighbors=1)
    assert spent(result) == (5 * (11 + 11 + 9), 10, 10, 5 * (8 + 2 + 1 + 1000))


@pytest.mark.parametrize("policy", ["anaconda-random", "anaconda-nearest"])
def test_fixed_rules_hear_alpha_different_cameras(policy):
    site = row(0, 1, 3, 7, 15)
    assert spent(simulate(site, policy, rounds=4, neighbors=2)) == (4 * 40, 40, 40, 4 * 1008)
    heard = {tuple(simulate(site, policy, rounds=n, neighbors=2).neighbors["a"]) for n in range(1, 9)}
    assert (heard == {("b", "c")}) == (policy == "anaconda-nearest")


@pytest.mark.parametrize("seed", range(3))
def test_each_greedy_choice_is_best_by_shapely(seed):
    site = mixed(seed)
    result, taken, f = simulate(site, "greedy", rounds=1), [], Coverage(site).value
    for camera, own, reported in zip(site.cameras, site.actions, result.coverage, strict=True):
        best = max(f([*taken, footprint]) for footprint in own)
        taken.append(own[result.aims[camera.id]])
        assert f(taken) >= best - 0.01 * max(footprint.shape.area for footprint in own)
        assert reported == pytest.approx(f(taken) / site.ground.area, abs=3e-3)
    assert result.coverage[-1] == pytest.approx(exact_share(site, result.aims))


def test_baselines_take_any_objective():
    class Count(Objective):
        total = 2.0

        def value(self, footprints):
            return float(len({f.shape.centroid.y > 0 for f in footprints}))

    assert simulate(row(0, 500), "greedy", objective=Count()).coverage[-1] == 1


def test_a_users_policy_joins_simulate():
    result = simulate(paper_scene(0), EXAMPLE, rounds=30)
    assert result.coverage[-1] > result.coverage[0] + 0.03


@pytest.mark.slow
def test_a_users_policy_joins_the_nodes(ros, tmp_path):
    site = mixed(4)
    run = ros.run(saved(site, tmp_path), "--policy", EXAMPLE, "--rounds", 12, "--json")
    assert run.wait() == 0, run.log
    assert run.json()["aims"] == simulate(site, EXAMPLE, rounds=12).aims


@pytest.mark.parametrize(
    ("action", "listen", "cause"),
    [
        (8, [-1], "an action"),
        (0, [0, 1], "more neighbours"),
        (0, [1], "not in range"),
        (0, [9], "does not exist"),
    ],
)
def test_a_policy_is_held_to_the_rules(action, listen, cause):
    class Cheat(Policy):
        def choose(self, round):
            return Choice(np.full(3, action), np.array([listen] * 3))

        def learn(self, inbox):
            pass

    with pytest.raises(RunError, match=cause):
        simulate(row(0, 1, 2) if cause != "not in range" else row(0, 10, 20), Cheat, neighbors=1)
