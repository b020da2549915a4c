"""A simulated camera network: by default the paper's 60 cameras, in lockstep. It never touches a device."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import description


def generate_launch_description() -> LaunchDescription:
    names = "site cameras policy neighbors rounds rate seed out processes namespace network use_sim_time rviz"
    return description(dict.fromkeys(names.split(), ...))
