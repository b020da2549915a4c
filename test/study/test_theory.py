import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.policies import Anaconda
from anaconda_ros.site import Aim, Camera, Disc, Ptz, Site
from anaconda_ros.study import (
    centralized_guarantee,
    curvature,
    decentralized_guarantee,
    network_guarantee,
    simulate,
)
from anaconda_ros.study.network import Network

from support.scenes import optimum, row, tiny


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


class NeverLearns(Anaconda):
    def learn(self, inbox):
        pass


def one_wide_view_each(seed):
    """Four cameras whose wide views overlap a little, and whose other three are zoomed in on next to nothing.

    Curvature is low, so the theorem promises much, and aiming at random falls far short of it.
    """
    random, cameras = np.random.default_rng(seed), []
    for i in range(4):
        pans = 90 * np.arange(4) + random.uniform(-10, 10, 4)
        presets = [Aim(pan, -30, zoom) for pan, zoom in zip(pans, (1, 4, 4, 4), strict=True)]
        fov = Ptz(height=6, distance=15, presets=tuple(presets[k] for k in random.permutation(4)))
        cameras.append(Camera(f"c{i}", (12.0 * i, 0.0), fov, range=99, heading=90))
    return Site(shapely.box(-30, -30, 90, 30), tuple(cameras))


def mean_value(site, policy, alpha, rounds=300):
    """E[f] over all rounds, the first ones included."""
    return np.mean(simulate(site, policy, neighbors=alpha, rounds=rounds).coverage) * Coverage(site).total


def best_information(site, rounds=300):
    """I* for α = 1: the sum of each camera's mean overlap with the one neighbour that is best in hindsight."""
    f = Coverage(site).value
    taken = [chosen(site.actions, aims) for aims, _ in played(site.with_neighbors(1), rounds)[::10]]
    overlaps = [[[(f([a]) + f([b]) - f([a, b])) * (a is not b) for b in round] for a in round] for round in taken]
    return np.mean(overlaps, axis=0).max(axis=1).sum()


@pytest.mark.parametrize("seed", range(3))
def test_theorem_1_holds_where_only_learning_can_meet_it(seed):
    site = one_wide_view_each(seed)
    best, kappa = optimum(site), curvature(Coverage(site), site.actions)
    information = best_information(site)
    assert 0.2 < kappa < 0.4 and information > 0
    cases = [
        ("anaconda-nearest", 3, centralized_guarantee(kappa) * best),  # it hears all three others
        ("anaconda", 0, decentralized_guarantee(kappa) * best),
        ("anaconda", 1, network_guarantee(kappa, best, information)),
    ]
    for policy, alpha, guarantee in cases:
        assert mean_value(site, NeverLearns, alpha) < guarantee <= mean_value(site, policy, alpha)


def test_theorem_1_holds_where_only_listening_can_meet_it():
    # Four cameras on one pole. The area's edge cuts off a tenth or more of every view but the eastern one.
    site = replace(row(0, 0.5, 1, 1.5, fov=Disc(7, 4)), area=shapely.box(-10, -11, 30, 11))
    guarantee = centralized_guarantee(curvature(Coverage(site), site.actions)) * optimum(site)
    assert mean_value(site, "anaconda", 0, 2000) < guarantee <= mean_value(site, "anaconda-nearest", 3, 2000)


def test_neighbor_regret_is_sublinear():
    """Theorem 1's bound is too loose to need NeighborSelection, so its regret is tested by itself."""
    # Only b overlaps a. The five others are in range, and tell it nothing.
    site = row(0, 3, 20, 25, -20, -25, -30, fov=Disc(7, 1), range=99, neighbors=1)

    def regret(rounds):
        return sum((0, 1) not in links for _, links in played(site, rounds)) / rounds

    short, long = regret(100), regret(1600)
    assert long < 0.5 * short
    assert long < 0.2  # choosing at random would miss b five times in six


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
