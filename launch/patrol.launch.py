"""An example in which cameras on masts share a site with three patrolling robots that also carry cameras."""

import sys
from typing import Any

from launch import LaunchDescription
from launch.actions import ExecuteProcess, OpaqueFunction

from anaconda_ros.nodes.launching import description, package_file

# `...` keeps an option's usual default. `ros2 launch --show-args` describes these arguments, and `log_level`.
ARGUMENTS = {
    "site": str(package_file("examples/patrol/site.yaml")),
    "policy": "steady",
    "rate": 4.0,
    "rounds": ...,
    "out": ...,
    "rviz": ...,
    "links": ...,
    "standard_outputs": ...,
    "params_file": ...,
    "use_respawn": ...,
}


def robots(context: Any) -> list[ExecuteProcess]:
    command = [sys.executable, str(package_file("examples/patrol/robots.py"))]
    return [ExecuteProcess(cmd=command, env=context.locals.anaconda_ros_environment, output="screen")]


def generate_launch_description() -> LaunchDescription:
    launch = description(ARGUMENTS)
    launch.add_action(OpaqueFunction(function=robots))
    return launch
