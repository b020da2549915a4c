from dataclasses import replace

import pytest
import shapely

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.policies import registry as policy_registry
from anaconda_ros.site import Aim, Camera, Disc, Ptz, Site
from anaconda_ros.study import simulate
from anaconda_ros.study.baselines import registry as baseline_registry

from support.rounds import spent
from support.scenes import exact_share, guarded, mixed, row


def fixed_first(**keys):
    return replace(guarded(**keys), cameras=guarded(**keys).cameras[::-1])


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


def test_dfs_sg_by_shortest_paths_and_at_one_tau_c_a_message():
    # The walk is a, b, c, d on the square's sides, then back over c and b to e, which hangs on a and b.
    places = {"a": (0, 0), "b": (10, 0), "c": (10, 10), "d": (0, 10), "e": (5, -8)}
    site = Site(shapely.box(-40, -40, 40, 40), tuple(Camera(n, p, range=11) for n, p in places.items()))
    paper, shortest, flat = (
        simulate(site, f"dfs-sg{setting}", rounds=1)
        for setting in ("", ",shortest_paths=true", ",charge_actions=false")
    )
    assert spent(paper) == (40, 3 + 3, 6 + 3 * 4, 40 + 18_000)
    assert spent(shortest) == (40, 3 + 2, 6 + 2 * 4, 40 + 14_000)  # from d over a to e
    assert spent(flat) == (40, 3 + 3, 6 + 3 * 4, 40 + 6_000)
    assert paper.aims == shortest.aims == flat.aims


def test_dfs_sg_with_the_prior_leaves_ground_to_those_yet_to_decide():
    # East is a's best view, but b stands there, and can see nothing else.
    site = guarded()
    site = replace(site, cameras=(site.cameras[0], replace(site.cameras[1], position=(3.0, 0.0))))
    site = replace(site, area=shapely.box(-13, -30, 30, 30))
    assert [simulate(site, policy).aims["a"] for policy in ("dfs-sg", "dfs-sg,prior=true")] == [0, 1]

    # Once b has decided, its action is known, and where it stands no longer matters.
    harmless = replace(site.cameras[1], fov=Disc(0.1, 1))
    assert simulate(replace(site, cameras=(harmless, site.cameras[0])), "dfs-sg,prior=true").aims["a"] == 0


def test_a_baselines_bad_setting_is_refused(cli):
    for policy, cause in (("rag,prior=true", "no setting 'prior'"), ("dfs-sg,prior=2", "must be true or false")):
        code, _, err = cli("simulate", "--policy", policy)
        assert code == 2 and cause in err
    code, _, err = cli("run", "--policy", "dfs-sg,prior=true")
    assert code == 2 and "runs only in simulate and compare" in err


def test_rag_hears_the_nearest_and_the_larger_gain_decides_first():
    cameras = [replace(c, fov=Disc(radius, 8)) for c, radius in zip(row(0, 3, 10).cameras, (3, 5, 4), strict=True)]
    result = simulate(replace(row(0, 3, 10), cameras=tuple(cameras)), "rag", rounds=1, neighbors=1, replay=True)
    assert result.neighbors == {"a": ["b"], "b": ["a"], "c": ["b"]}
    assert [list(frame.cameras) for frame in result.replay] == [["b"], ["a", "b", "c"]]


def test_dfs_sg_tells_one_part_nothing_of_another():
    # b decides in the first round, and a, in another part, in the second, after z.
    b, a = fixed_first(range=0.1).cameras
    z = replace(a, id="z", position=(0.0, 0.05), fov=Disc(0.01, 1))
    assert simulate(replace(guarded(), cameras=(b, z, a)), "dfs-sg").aims["a"] == 0


def test_rag_knows_nothing_of_a_decided_camera_that_it_does_not_hear():
    # a waits for its nearest, c, which wins and looks far away. b decides meanwhile, and takes a's east.
    a, b = guarded().cameras
    c = replace(b, id="c", position=(0.0, 0.1), fov=Ptz(distance=30, presets=(Aim(-90, -5),)))
    site = replace(guarded(), cameras=(a, replace(b, fov=Disc(7.2, 1), range=0.1), c))
    runs = [simulate(site, "rag", neighbors=alpha, rounds=1, replay=True) for alpha in (1, 2)]
    assert [list(run.replay[0].cameras) for run in runs] == [["b", "c"]] * 2
    assert [run.aims["a"] for run in runs] == [0, 1]


def test_the_registries_agree_on_the_baselines():
    assert set(policy_registry.BASELINES) == set(baseline_registry._BASELINES)
