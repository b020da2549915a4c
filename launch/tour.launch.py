"""An example in which six cameras with simulated motors take turns to watch all of a depot."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import description, package_file

# `...` keeps an option's usual default. `ros2 launch --show-args` describes these arguments, and `log_level`.
ARGUMENTS = {
    "site": str(package_file("examples/tour/site.yaml")),
    "policy": "tour",
    "rate": 2.0,
    "simulated_devices": True,
    "rounds": ...,
    "out": ...,
    "rviz": ...,
    "links": ...,
    "params_file": ...,
}


def generate_launch_description() -> LaunchDescription:
    return description(ARGUMENTS)
