"""Device protocols, and the care of motors. Nothing here knows ROS or the policies."""

from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, Position
from anaconda_ros.ptz.registry import open_driver

__all__ = ["Capabilities", "DeviceError", "Driver", "Position", "open_driver"]
