"""Run all of a site's real pan-tilt-zoom cameras from this machine. This moves the devices."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import REQUIRED, description

# `...` keeps an option's usual default. `ros2 launch --show-args` describes these arguments, and `log_level`.
ARGUMENTS = {
    "site": REQUIRED,
    "policy": "steady",
    "rate": 2.0,
    "dry_run": ...,
    "simulated_devices": ...,
    "neighbors": ...,
    "rounds": ...,
    "seed": ...,
    "timeout": ...,
    "frame": ...,
    "out": ...,
    "processes": ...,
    "namespace": ...,
    "rviz": ...,
    "fleet": ...,
    "links": ...,
    "standard_outputs": ...,
    "params_file": ...,
    "use_respawn": ...,
}


def generate_launch_description() -> LaunchDescription:
    return description(ARGUMENTS, hardware=True)
