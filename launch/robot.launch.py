"""Run one robot's camera as a free-running member of a fleet, with no world node."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import REQUIRED, description

# `...` keeps an option's usual default. `ros2 launch --show-args` describes these arguments, and `log_level`.
ARGUMENTS = {
    "site": REQUIRED,
    "id": REQUIRED,
    "policy": "steady",
    "rate": 2.0,
    "hardware": ...,
    "neighbors": ...,
    "seed": ...,
    "timeout": ...,
    "frame": ...,
    "namespace": ...,
    "use_sim_time": ...,
    "fleet": ...,
    "links": ...,
    "standard_outputs": ...,
    "params_file": ...,
    "use_respawn": ...,
}


def generate_launch_description() -> LaunchDescription:
    return description(ARGUMENTS)
