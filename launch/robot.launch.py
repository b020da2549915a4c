"""One host's share of a fleet: its own camera, on its own clock, with no world node."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import REQUIRED, description


def generate_launch_description() -> LaunchDescription:
    names = "hardware neighbors seed timeout frame namespace use_sim_time"
    own = {"site": REQUIRED, "id": REQUIRED, "policy": "steady", "rate": 2.0}
    return description(own | dict.fromkeys(names.split(), ...))
