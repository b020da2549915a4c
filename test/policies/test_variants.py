"""The fixed neighbour rules."""

import numpy as np
import pytest

from anaconda_ros.study import simulate

from support.rounds import history, spent
from support.scenes import guarded, row


@pytest.mark.parametrize("policy", ["anaconda-random", "anaconda-nearest"])
def test_fixed_rules_hear_alpha_different_cameras(policy):
    site = row(0, 1, 3, 7, 15)
    assert spent(simulate(site, policy, rounds=4, neighbors=2)) == (4 * 40, 40, 40, 4 * 1008)
    heard = {tuple(simulate(site, policy, rounds=n, neighbors=2).neighbors["a"]) for n in range(1, 9)}
    assert (heard == {("b", "c")}) == (policy == "anaconda-nearest")


@pytest.mark.parametrize("policy", ["anaconda", "steady"])
def test_each_policy_follows_each_rule(policy):
    site = row(0, 1, 3, 7, 15, neighbors=1)

    def heard_by_a(rule):
        _, links = history(site, f"{policy}-{rule}", 400)
        return [sender for round in links for listener, sender in round if listener == 0]

    assert set(heard_by_a("nearest")) == {1}
    assert np.bincount(heard_by_a("random")) / 400 == pytest.approx([0, 0.25, 0.25, 0.25, 0.25], abs=0.07)


@pytest.mark.parametrize("policy", ["anaconda-random", "anaconda-nearest", "steady-random", "steady-nearest"])
def test_a_fixed_rule_still_learns_to_give_way(policy):
    aims, _ = history(guarded(), policy, 300)
    assert aims[-50:, 0].mean() > 0.9
