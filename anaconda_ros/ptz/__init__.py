"""Drivers for pan-tilt-zoom cameras: ONVIF, Axis VAPIX, VISCA and a simulated one. They need no ROS."""

from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, Position
from anaconda_ros.ptz.registry import open_driver

__all__ = ["Capabilities", "DeviceError", "Driver", "Position", "open_driver"]
