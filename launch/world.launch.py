"""Watch a running fleet with the world node, which measures coverage, and rviz2. The cameras need neither."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import REQUIRED, description

# `...` keeps an option's usual default. `ros2 launch --show-args` describes these arguments, and `log_level`.
ARGUMENTS = {
    "site": REQUIRED,
    "rate": 2.0,
    "rviz": True,
    "policy": ...,
    "timeout": ...,
    "frame": ...,
    "out": ...,
    "namespace": ...,
    "use_sim_time": ...,
    "fleet": ...,
    "standard_outputs": ...,
    "params_file": ...,
    "use_respawn": ...,
}


def generate_launch_description() -> LaunchDescription:
    return description(ARGUMENTS, world_only=True)
