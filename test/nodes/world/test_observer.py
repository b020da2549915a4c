"""A world node that runs apart from the cameras, and so cannot tell their policy."""

import sys

import pytest

from anaconda_ros.nodes.bringup.launch_arguments import options_of_launch
from anaconda_ros.nodes.bringup.processes import plan_processes
from anaconda_ros.report import load_results

from support.fleet import alone
from support.scenes import row, saved


def is_assumed(notes):
    return any("policy" in note and "assumed" in note for note in notes)


@pytest.mark.slow
def test_the_results_say_when_the_policy_was_assumed(ros, tmp_path):
    site = row(0)
    ros.run(*alone(site, 0, tmp_path))
    path = saved(site, tmp_path)
    flags = path, "--world-only", "--rate", 10, "--rounds", 2, "--json"
    unnamed, named = ros.run(*flags), ros.run(*flags, "--policy", "anaconda")
    parameters = [f"site:={path}", "rate:=10", "rounds:=2", "out:=bare"]
    ros_arguments = [word for parameter in parameters for word in ("-p", parameter)]
    bare = ros.start(sys.executable, "-m", "anaconda_ros.nodes.world", "--ros-args", *ros_arguments)

    assert [unnamed.wait(), named.wait(), bare.wait()] == [0, 0, 0]
    assert unnamed.json()["policy"] == "anaconda" and is_assumed(unnamed.json()["notes"])
    assert not is_assumed(named.json()["notes"])
    assert is_assumed(load_results(tmp_path / "bare").notes)
    assert "assumed" in bare.log  # for a launch that writes no results


@pytest.mark.parametrize(
    ("texts", "in_file", "world_only", "expected"),
    [
        ({}, "seed: 1", True, True),
        ({"policy": ""}, "seed: 1", True, True),
        ({"policy": "anaconda"}, "seed: 1", True, False),
        ({}, "policy: anaconda", True, False),
        ({}, "seed: 1", False, False),
    ],
)
def test_a_launch_assumes_the_policy_only_for_an_observer_that_was_told_none(
    tmp_path, texts, in_file, world_only, expected
):
    file = tmp_path / "parameters.yaml"
    file.write_text(f"/**:\n  ros__parameters:\n    {in_file}\n")
    arguments = {"policy": ..., "rate": 2.0, "params_file": ...}
    given = options_of_launch(arguments, texts | {"params_file": str(file)}, {"world_only": world_only})
    world, *_ = plan_processes(*given)
    assert world.parameters["assumes_policy"] is expected
