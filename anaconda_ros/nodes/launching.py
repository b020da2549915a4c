"""Users' copies of our launch files import these names from here."""

from anaconda_ros.nodes.bringup.launch_description import REQUIRED, description

__all__ = ["REQUIRED", "description"]
