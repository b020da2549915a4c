"""The fixed neighbour rules."""

import pytest

from anaconda_ros.study import simulate

from support.rounds import spent
from support.scenes import row


@pytest.mark.parametrize("policy", ["anaconda-random", "anaconda-nearest"])
def test_fixed_rules_hear_alpha_different_cameras(policy):
    site = row(0, 1, 3, 7, 15)
    assert spent(simulate(site, policy, rounds=4, neighbors=2)) == (4 * 40, 40, 40, 4 * 1008)
    heard = {tuple(simulate(site, policy, rounds=n, neighbors=2).neighbors["a"]) for n in range(1, 9)}
    assert (heard == {("b", "c")}) == (policy == "anaconda-nearest")
