"""A simulated camera network: by default the paper's 60 cameras, in lockstep."""

from launch import LaunchDescription

from anaconda_ros.nodes.launching import description
from anaconda_ros.nodes.processes import plan_processes


def generate_launch_description() -> LaunchDescription:
    names = "site cameras policy neighbors rounds rate seed out processes namespace network rviz"
    return description(
        dict.fromkeys(names.split(), ...),
        lambda options, others: plan_processes(options, others["processes"], others["namespace"]),
        simulation=True,
    )
