"""Expected gains, against the sum over every way in which the others can choose."""

import itertools
import math

import numpy as np
import pytest

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.coverage.probabilities import ActionProbabilities

from support.scenes import campus, row, tiny


def by_brute_force(objective, own, others):
    outcomes = [[*zip(c.footprints, c.shares, strict=True), (None, 64 - sum(c.shares))] for c in others]
    expected = np.zeros(len(own))
    for drawn in itertools.product(*outcomes):
        chance = math.prod(share / 64 for _, share in drawn)
        seen = [footprint for footprint, _ in drawn if footprint]
        if chance:
            without = objective.value(seen)
            expected += chance * np.array([objective.value([*seen, footprint]) - without for footprint in own])
    return expected


def random_chances(site, seed):
    random = np.random.default_rng(seed)
    others = []
    for own in site.actions[1:4]:
        picked = random.choice(len(own), min(2, len(own)), replace=False)
        shares = random.multinomial(64, random.dirichlet(np.ones(len(picked) + 1)))[:-1]  # the rest sees nothing
        others.append(ActionProbabilities(tuple(own[a] for a in picked), tuple(shares.tolist())))
    return others


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("sampled", "tolerance", "charged"), [(False, 0.025, 1), (True, 0.12, 16)])
def test_it_is_the_mean_marginal_gain(seed, sampled, tolerance, charged):
    site = campus() if seed == 3 else tiny(seed, side=14)
    objective, own, others = Coverage(site), site.actions[0], random_chances(site, seed)
    gains = Objective.gains(objective, [own]) if sampled else objective.gains([own])
    found = gains.expected_gain([others], np.array([0]))[0]
    truth = by_brute_force(objective, own, others)
    assert found == pytest.approx(truth, abs=tolerance * gains.scale[0, 0])
    assert (gains.alone[0] - truth).max() > 0.03 * gains.scale[0, 0]  # the others do matter
    assert gains.evaluations[0] == charged * len(own)


def test_two_cameras_that_may_each_cover_an_action_are_independent():
    site = row(0, 0, 0)
    gains = Coverage(site).gains(site.actions[:1])
    half, quarter = (
        ActionProbabilities((own[0],), (share,)) for own, share in zip(site.actions[1:], (32, 16), strict=True)
    )
    alone, both = gains.expected_gain([[quarter], [half, quarter]], np.array([0, 0]))[:, 0] / gains.alone[0, 0]
    assert (alone, both) == (pytest.approx(3 / 4, abs=2e-3), pytest.approx(3 / 8, abs=0.02))


def test_certainty_gives_the_marginal_gain_and_a_batch_the_same_as_one():
    site = campus()
    batch, heard = Coverage(site).gains(site.actions), [site.actions[1][0], site.actions[3][2]]
    certain, uncertain = [ActionProbabilities((footprint,), (64,)) for footprint in heard], random_chances(site, 0)
    found = batch.expected_gain([certain, [], uncertain], np.array([0, 2, 3]))
    assert (found[0] == batch.marginal_gain(np.array([heard], dtype=object), np.array([0]))[0]).all()
    assert (found[1] == batch.alone[2]).all()
    assert (found[2, :4] == Coverage(site).gains(site.actions[3:4]).expected_gain([uncertain], np.array([0]))[0]).all()
