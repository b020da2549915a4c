"""The names that launch files import, including users' copies of ours."""

from anaconda_ros.nodes.bringup.launch_arguments import REQUIRED
from anaconda_ros.nodes.bringup.launch_description import description
from anaconda_ros.nodes.bringup.package_files import package_file

__all__ = ["REQUIRED", "description", "package_file"]
