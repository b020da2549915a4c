"""Simulate a camera network, by default the paper's 60 cameras in lockstep. No device is contacted."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import description

# `...` keeps an option's usual default. `ros2 launch --show-args` describes these arguments, and `log_level`.
ARGUMENTS = {
    "site": ...,
    "cameras": ...,
    "policy": ...,
    "neighbors": ...,
    "rounds": ...,
    "rate": ...,
    "seed": ...,
    "stall_timeout": ...,
    "out": ...,
    "processes": ...,
    "namespace": ...,
    "network": ...,
    "use_sim_time": ...,
    "rviz": ...,
    "fleet": ...,
    "links": ...,
    "tracks": ...,
    "noise": ...,
    "misses": ...,
    "false_alarms": ...,
    "standard_outputs": ...,
    "params_file": ...,
    "use_respawn": ...,
}


def generate_launch_description() -> LaunchDescription:
    return description(ARGUMENTS)
