"""Users' own policies, and settings."""

import pytest

from anaconda_ros.site import paper_scene
from anaconda_ros.study import simulate

from support.scenes import ROOT, mixed, saved

EXAMPLE = f"{ROOT}/examples/own_policy.py:BestReply,eagerness=0.3"


def test_a_users_policy_joins_simulate():
    result = simulate(paper_scene(0), EXAMPLE, rounds=30)
    assert result.coverage[-1] > result.coverage[0] + 0.03


@pytest.mark.slow
def test_a_users_policy_joins_the_nodes(ros, tmp_path):
    site = mixed(4)
    run = ros.run(saved(site, tmp_path), "--policy", EXAMPLE, "--rounds", 12, "--json")
    assert run.wait() == 0, run.log
    assert run.json()["aims"] == simulate(site, EXAMPLE, rounds=12).aims
