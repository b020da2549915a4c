"""Users' copies of patrol.launch.py import this name from here."""

from anaconda_ros.nodes.bringup.package_files import package_file as shared_file

__all__ = ["shared_file"]
