"""An example: cameras on masts make way for three patrolling robots that carry cameras too."""

import sys
from typing import Any

from launch import LaunchDescription
from launch.actions import ExecuteProcess, OpaqueFunction

from anaconda_ros.nodes.bringup.package_files import shared_file
from anaconda_ros.nodes.launching import description


def robots(context: Any) -> list[ExecuteProcess]:
    command = [sys.executable, str(shared_file("examples/patrol/robots.py"))]
    return [ExecuteProcess(cmd=command, env=context.locals.anaconda_ros_environment, output="screen")]


def generate_launch_description() -> LaunchDescription:
    own = {"site": str(shared_file("examples/patrol/site.yaml")), "policy": "steady", "rate": 4.0}
    launch = description(own | dict.fromkeys(["rounds", "out", "rviz"], ...))
    launch.add_action(OpaqueFunction(function=robots))
    return launch
