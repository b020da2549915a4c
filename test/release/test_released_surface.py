"""A program written against a release keeps working. The folder beside this file was recorded from that release."""

import ast
import json
from pathlib import Path

import pytest
from rcl_interfaces.srv import GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python

from anaconda_ros.nodes.bringup.launch_arguments import REQUIRED, default_texts

from support import surface
from support.ros import needs_launch
from support.scenes import ROOT, row, saved

RELEASE = Path(__file__).with_name("1ab8ee0")
GRAPHS = {"lockstep": ["--rounds", 10**6], "own_clocks": ["--simulated-devices"]}


def recorded(part):
    return json.loads((RELEASE / f"{part}.json").read_text())


def test_a_change_or_a_loss_is_noticed_and_an_addition_is_not():
    released = {"f": {"a": 1, "b": 2}, "g": {}}
    assert surface.broken_promises(released, {"f": {"a": 1, "b": 2, "c": 3}, "g": {}, "h": {}}) == []
    assert surface.broken_promises(released, {"f": {"a": 1, "b": 3}}) == ["/f/b: was 2, is 3", "/g: is gone"]


def test_public_names_keep_their_arguments_and_members():
    assert surface.broken_promises(recorded("library"), surface.library()) == []


def test_commands_keep_their_flags():
    assert surface.broken_promises(recorded("flags"), surface.flags()) == []


def test_messages_never_change():
    assert surface.broken_promises(recorded("messages"), surface.messages(ROOT)) == []


def arguments_in(path):
    """A launch file's table of arguments. Only that statement is run, because the rest of the file needs `launch`."""
    assignments = [node for node in ast.parse(path.read_text()).body if isinstance(node, ast.Assign)]
    (table,) = [node.value for node in assignments if node.targets[0].id == "ARGUMENTS"]
    names = {"REQUIRED": REQUIRED, "package_file": lambda name: name.removeprefix("examples/")}
    return eval(ast.unparse(table), names)


def broken_launch_arguments(now):
    """A required argument may get a default, since every command that gave it still works."""
    released = recorded("launch")
    for file, defaults in released.items():
        for name in (name for name, default in defaults.items() if default is None):
            defaults[name] = now.get(file, {}).get(name)
    return surface.broken_promises(released, now)


def test_launch_files_keep_their_arguments():
    now = {path.name: default_texts(arguments_in(path)) for path in (ROOT / "launch").glob("*.launch.py")}
    assert broken_launch_arguments(now) == []


@needs_launch
def test_launch_declares_those_arguments():
    assert broken_launch_arguments(surface.launch_arguments(ROOT)) == []


def test_what_a_users_copy_of_a_launch_file_imports_is_still_there():
    from anaconda_ros.nodes.share import shared_file

    assert shared_file("examples/patrol/site.yaml").is_file()
    # This module needs `launch`, so it is only read.
    tree = ast.parse((ROOT / "anaconda_ros/nodes/launching.py").read_text())
    imported = {name.name for node in tree.body if isinstance(node, ast.ImportFrom) for name in node.names}
    assert {"REQUIRED", "description"} <= imported


@needs_launch
def test_a_users_copy_of_a_launch_file_still_runs(ros):
    run = ros.start("ros2", "launch", RELEASE / "patrol.launch.py", "rounds:=5")
    assert run.wait() == 0, run.log
    assert "round 5/5" in run.log


def parameters_of(ros, node):
    names = ros.call(ListParameters, f"{node}/list_parameters").result.names
    values = ros.call(GetParameters, f"{node}/get_parameters", names=names).values
    found = dict(zip(names, map(parameter_value_to_python, values), strict=True))
    paths = {name: "a path" for name in ("site", "handover") if name in found}
    return {name: value for name, value in (found | paths).items() if name != "start_type_description_service"}


@pytest.mark.parametrize("pacing", GRAPHS)
def test_nodes_keep_their_topics_services_and_parameters(ros, tmp_path, pacing):
    ros.run(saved(row(5, 10), tmp_path), *GRAPHS[pacing])
    released = recorded(pacing)
    host = ros.until(lambda: [name for name in ros.node.get_node_names() if name.startswith("cameras_")])[0]
    nodes = {"world": "/world", "cameras": f"/{host}", "camera": "/a/camera"}
    parameters = {name: parameters_of(ros, node) for name, node in nodes.items()}
    assert surface.broken_promises(released["parameters"], parameters) == []
    try:
        ros.until(lambda: not surface.broken_promises(released["graph"], surface.graph(ros.node)), 20)
    finally:  # says what is missing, where a timeout would not
        assert surface.broken_promises(released["graph"], surface.graph(ros.node)) == []
