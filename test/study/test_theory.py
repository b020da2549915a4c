import math

import numpy as np
import pytest

from anaconda_ros.coverage import Coverage
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.policies import Anaconda
from anaconda_ros.site import Disc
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
