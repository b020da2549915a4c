"""A program written against a release keeps working. Each folder beside this file was recorded from a release."""

import ast
import json
from pathlib import Path

import pytest
from rcl_interfaces.srv import GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python

from support import surface
from support.ros import needs_launch
from support.scenes import ROOT, row, saved

HERE = Path(__file__).parent
RELEASES = ("1ab8ee0", "0b43d99")
TRACKS = HERE / "0b43d99/tracks.csv"
# The arguments of `run` for each recorded graph.
GRAPHS = {
    "lockstep": ["--rounds", 10**6],
    "own_clocks": ["--simulated-devices"],
    "following": ["--rate", 2, "--policy", "follow", "--tracks", TRACKS, "--standard-outputs"],
    "requests": ["--rate", 2, "--policy", "meanfield", "--links", "requests"],
}
each_release = pytest.mark.parametrize("release", RELEASES)


def recorded(release, part):
    return json.loads((HERE / release / f"{part}.json").read_text())


def test_a_change_or_a_loss_is_noticed_and_an_addition_is_not():
    released = {"f": {"a": 1, "b": 2}, "g": {}}
    assert surface.broken_promises(released, {"f": {"a": 1, "b": 2, "c": 3}, "g": {}, "h": {}}) == []
    assert surface.broken_promises(released, {"f": {"a": 1, "b": 3}}) == ["/f/b: was 2, is 3", "/g: is gone"]


@each_release
def test_public_names_keep_their_arguments_and_members(release):
    assert surface.broken_promises(recorded(release, "library"), surface.library()) == []


@each_release
def test_commands_keep_their_flags(release):
    assert surface.broken_promises(recorded(release, "flags"), surface.flags()) == []


@each_release
def test_messages_never_change(release):
    assert surface.broken_promises(recorded(release, "messages"), surface.messages(ROOT)) == []


def broken_launch_arguments(release, now):
    """A required argument may get a default, since every command that gave it still works."""
    released = recorded(release, "launch")
    for file, defaults in released.items():
        for name in (name for name, default in defaults.items() if default is None):
            defaults[name] = now.get(file, {}).get(name)
    return surface.broken_promises(released, now)


@each_release
def test_launch_files_keep_their_arguments(release):
    assert broken_launch_arguments(release, surface.launch_tables(ROOT)) == []


@needs_launch
@each_release
def test_launch_declares_those_arguments(release):
    assert broken_launch_arguments(release, surface.launch_arguments(ROOT)) == []


def test_what_a_users_copy_of_a_launch_file_imports_is_still_there():
    from anaconda_ros.nodes.share import shared_file

    assert shared_file("examples/patrol/site.yaml").is_file()
    # This module needs `launch`, so it is only read.
    tree = ast.parse((ROOT / "anaconda_ros/nodes/launching.py").read_text())
    imported = {name.name for node in tree.body if isinstance(node, ast.ImportFrom) for name in node.names}
    assert {"REQUIRED", "description"} <= imported


@needs_launch
def test_a_users_copy_of_a_launch_file_still_runs(ros):
    run = ros.start("ros2", "launch", HERE / "1ab8ee0/patrol.launch.py", "rounds:=5")
    assert run.wait() == 0, run.log
    assert "round 5/5" in run.log


def parameters_of(ros, node):
    names = ros.call(ListParameters, f"{node}/list_parameters").result.names
    values = ros.call(GetParameters, f"{node}/get_parameters", names=names).values
    found = dict(zip(names, map(parameter_value_to_python, values), strict=True))
    paths = {name: "a path" for name in ("site", "handover", "tracks") if found.get(name)}
    return {name: value for name, value in (found | paths).items() if name != "start_type_description_service"}


def parameters_of_a_run(ros, roles):
    host = ros.until(lambda: [name for name in ros.node.get_node_names() if name.startswith("cameras_")])[0]
    nodes = {"world": "/world", "cameras": f"/{host}", "camera": "/a/camera"}
    return {role: parameters_of(ros, nodes[role]) for role in roles}


@pytest.mark.parametrize("graph", GRAPHS)
def test_nodes_keep_their_topics_services_and_parameters(ros, tmp_path, graph):
    ros.run(saved(row(5, 10), tmp_path), *GRAPHS[graph])
    recordings = [recorded(release, graph) for release in RELEASES if (HERE / release / f"{graph}.json").exists()]
    assert recordings
    for released in recordings:
        parameters = parameters_of_a_run(ros, roles=released["parameters"])
        assert surface.broken_promises(released["parameters"], parameters) == []

    def missing():
        now = surface.graph(ros.node)
        return [line for released in recordings for line in surface.broken_promises(released["graph"], now)]

    try:
        ros.until(lambda: not missing())
    finally:  # says what is missing, where a timeout would not
        assert missing() == []
