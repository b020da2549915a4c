"""What launch files import: ours, and users' copies of them."""

from anaconda_ros.nodes.bringup.launch_arguments import REQUIRED
from anaconda_ros.nodes.bringup.launch_description import description
from anaconda_ros.nodes.bringup.package_files import package_file

__all__ = ["REQUIRED", "description", "package_file"]
