"""Point a site's real pan-tilt-zoom cameras, all from this machine."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import REQUIRED, description


def generate_launch_description() -> LaunchDescription:
    names = "dry_run simulated_devices neighbors rounds seed timeout frame out processes namespace rviz"
    return description(
        {"site": REQUIRED, "policy": "steady", "rate": 2.0} | dict.fromkeys(names.split(), ...), hardware=True
    )
