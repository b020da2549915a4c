"""An example in which cameras with narrow views follow simulated people across a square."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import description, package_file

# `...` keeps an option's usual default. `ros2 launch --show-args` describes these arguments, and `log_level`.
ARGUMENTS = {
    "site": str(package_file("examples/follow/site.yaml")),
    "tracks": str(package_file("examples/follow/walks.csv")),
    "tracks_fps": ...,
    "tracks_columns": ...,
    "tracks_unit": ...,
    "policy": "follow",
    "rate": 2.5,
    "rounds": 300,
    "links": "requests",
    "noise": ...,
    "misses": ...,
    "false_alarms": ...,
    "out": ...,
    "rviz": ...,
    "params_file": ...,
}


def generate_launch_description() -> LaunchDescription:
    return description(ARGUMENTS)
