"""A launch file such as your own: two robots, each in its namespace, whose cameras meet in /fleet."""

import sys
from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import GroupAction, IncludeLaunchDescription
from launch_ros.actions import Node, PushRosNamespace

HERE = Path(__file__).parent
LAUNCH_FILES = Path(get_package_share_directory("anaconda_ros")) / "launch"


def include(name: str, **arguments: str) -> IncludeLaunchDescription:
    # The observer needs the policy too, since it cannot tell which one the cameras run.
    for_all = {"site": str(HERE / "site.yaml"), "fleet": "/fleet", "policy": "steady"}
    return IncludeLaunchDescription(str(LAUNCH_FILES / name), launch_arguments=(for_all | arguments).items())


def robot(number: int, start: str, end: str) -> GroupAction:
    """The group keeps the namespace, and the included file's arguments, to this robot."""
    return GroupAction(
        [
            PushRosNamespace(f"robot_{number}"),
            Node(executable=sys.executable, arguments=[str(HERE / "robot.py"), start, end]),
            include("robot.launch.py", id=f"cam_{number}", hardware="true"),
        ]
    )


def generate_launch_description() -> LaunchDescription:
    observer = GroupAction([include("world.launch.py", rviz="false")])
    return LaunchDescription([robot(1, "5", "18"), robot(2, "35", "22"), observer])
