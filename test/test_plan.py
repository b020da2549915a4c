import itertools
import math

import numpy as np
import pytest
import shapely
from scenes import exact_share, mixed, row
from scipy import optimize, sparse

from anaconda_ros.coverage import Coverage
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.policies import Anaconda
from anaconda_ros.site import Camera, Disc, Site, paper_scene
from anaconda_ros.study import (
    centralized_guarantee,
    curvature,
    decentralized_guarantee,
    network_guarantee,
    plan,
    regions,
    simulate,
)
from anaconda_ros.study.network import Network


def tiny(seed, directions=3, side=20):
    places = np.random.default_rng(seed).uniform(0, side, (4, 2)).tolist()
    cameras = tuple(Camera(f"c{i}", tuple(p), Disc(5, directions), range=99) for i, p in enumerate(places))
    return Site(shapely.box(0, 0, side, side), cameras, (shapely.box(8, 8, 11, 10),) if seed % 2 else ())


def optimum(site):
    return max(map(Coverage(site).value, itertools.product(*site.actions)))


@pytest.mark.parametrize("seed", range(6))
def test_plan_finds_the_optimum_and_bounds_it(seed):
    site = tiny(seed)
    best, found = optimum(site) / site.ground.area, plan(site)
    assert found.coverage == pytest.approx(best, abs=1e-3)
    assert found.coverage == pytest.approx(exact_share(site, found.aims))
    assert best <= found.upper_bound <= 1.1 * best


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_with_no_time_and_with_small_tiles(seed, monkeypatch):
    site = tiny(seed)
    best, hurried = optimum(site) / site.ground.area, plan(site, time_limit=0)
    assert hurried.coverage <= best + 1e-12 <= hurried.upper_bound + 1e-9
    assert "cut short" in hurried.notes[0]
    monkeypatch.setattr(regions, "_TILE", 3)
    monkeypatch.setattr(regions, "_MAX_SPLITS", 1)
    assert plan(site).upper_bound >= best


def test_the_bound_is_the_linear_relaxation_by_highs():
    site = paper_scene(0, 10)
    (seen, value), _ = regions.exact_regions(Ground(site), site.actions, np.zeros(10, dtype=int), math.inf)
    assert seen @ value == pytest.approx([f.shape.intersection(site.area).area for own in site.actions for f in own])
    cover = sparse.hstack([-seen.T, sparse.eye(len(value))])
    one_each = sparse.hstack([sparse.kron(sparse.eye(10), np.ones(8)), sparse.csr_matrix((10, len(value)))])
    cost = np.concatenate([np.zeros(80), -value])
    relaxed = -optimize.linprog(cost, cover, np.zeros(len(value)), one_each, np.ones(10), bounds=(0, 1)).fun
    assert 1 - 1e-6 <= plan(site).upper_bound * site.ground.area / relaxed <= 1.001


def test_parts_are_counted_and_a_blind_site_is_planned(cli):
    assert plan(row(0, 10, 100, 200)).parts == 3
    blind = plan(Site(shapely.box(0, 0, 5, 5), (Camera("far", (99.0, 0.0)),)))
    assert (blind.coverage, blind.upper_bound, blind.gap) == (0, 0, 0)
    assert "of the best possible" in cli("plan", "--cameras", 3)[1]


@pytest.mark.slow
def test_a_paper_scene_is_planned_within_four_percent():
    found = plan(paper_scene(1))
    assert 0 < found.gap < 0.04
    assert found.coverage > simulate(paper_scene(1), "greedy").coverage[-1] + 0.03


def test_curvature_and_guarantees_by_hand():
    lens = (2 * math.acos(0.5) - math.sqrt(3) / 2) / math.pi  # of two discs one radius apart
    for site, kappa in ((row(0, 99, fov=Disc(7, 1)), 0), (row(0, 7, fov=Disc(7, 1)), lens), (row(0, 0), 1)):
        assert curvature(Coverage(site), site.actions) == pytest.approx(kappa, abs=1e-3)
    assert [centralized_guarantee(k) for k in (0, 1)] == [1, 0.5]
    assert [decentralized_guarantee(k) for k in (0, 0.5, 1)] == [1, 0.4, 0]
    assert network_guarantee(0.5, 10, 2) == pytest.approx(0.4 * (10 + 4 * (1 - math.exp(-0.5))))
    assert network_guarantee(0, 10, 0) == 10


def played(site, rounds):
    """Each round's aims, and its links."""
    network = Network(site, Coverage(site), Anaconda, rounds, 0)
    return [(network.step(t), network.aims.copy(), network.links())[1:] for t in range(rounds)]


@pytest.mark.parametrize("seed", [0, 2, 4])
def test_theorem_1_holds_on_small_instances(seed):
    site = tiny(seed, directions=2, side=30)
    objective, best = Coverage(site), optimum(site)
    f, kappa = objective.value, curvature(objective, site.actions)
    assert 0 < kappa < 1  # else the theorem would promise nothing

    def mean(policy, alpha):
        return np.mean(simulate(site, policy, neighbors=alpha).coverage) * objective.total

    assert mean("anaconda-nearest", 3) >= centralized_guarantee(kappa) * best
    assert mean("anaconda", 0) >= decentralized_guarantee(kappa) * best
    rounds = [chosen(site.actions, aims) for aims, _ in played(site.with_neighbors(1), 300)[::10]]
    overlap = np.mean([[[(f([a]) + f([b]) - f([a, b])) * (a is not b) for b in r] for a in r] for r in rounds], axis=0)
    assert mean("anaconda", 1) >= network_guarantee(kappa, best, overlap.max(axis=1).sum())


def test_action_regret_is_sublinear():
    site = tiny(2).with_neighbors(2)
    exact, known = Coverage(site).value, {}

    def f(footprints):
        key = frozenset(footprints)
        return known[key] if key in known else known.setdefault(key, exact(footprints))

    def regret(rounds):
        gains, earned = np.zeros((4, 3)), np.zeros(4)
        for aims, links in played(site, rounds):
            for i, own in enumerate(site.actions):
                heard = [site.actions[j][aims[j]] for listener, j in links if listener == i]
                now = np.array([f([a, *heard]) - f(heard) for a in own]) / max(f([a]) for a in own)
                gains[i], earned[i] = gains[i] + now, earned[i] + now[aims[i]]
        return (gains.max(axis=1) - earned).mean()

    short, long = regret(100), regret(1600)
    assert long <= math.sqrt(1600 * math.log(3) / 2)  # the bound of multiplicative weights
    assert long / 1600 < 0.5 * short / 100


@pytest.mark.parametrize("seed", range(5))
def test_coverage_is_monotone_and_submodular_to_second_order(seed):
    site, random = mixed(seed), np.random.default_rng(seed)
    objective, everything = Coverage(site), [f for own in site.actions for f in own]
    f, grid = objective.value, objective.gains(site.actions[:1])
    assert f([]) == 0
    for _ in range(8):
        s = site.actions[0][0]
        a, b, c = ([everything[k] for k in part] for part in random.permutation(len(everything))[:9].reshape(3, 3))
        for gain in (lambda x, s=s: f([s, *x]) - f(x), lambda x: grid.marginal_gain(np.array([x]))[0, 0]):
            assert gain(c) + 1e-6 >= gain(a + c) >= -1e-6
            assert gain(c) - gain(a + c) >= gain(b + c) - gain(a + b + c) - 1e-6
