"""The observer of a running fleet, and rviz2. The cameras do not need it."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import REQUIRED, description


def generate_launch_description() -> LaunchDescription:
    names = "timeout frame out namespace use_sim_time"
    return description(
        {"site": REQUIRED, "rate": 2.0, "rviz": True} | dict.fromkeys(names.split(), ...), world_only=True
    )
