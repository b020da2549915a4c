"""From a device URL to its driver."""

import importlib

from anaconda_ros.ptz.address import parse_address
from anaconda_ros.ptz.driver import Driver

# Each is imported when it is first used. Its class takes an Address, and raises InputError for a bad one.
_DRIVERS = {
    ("onvif", "onvifs", "onvif+https"): ("onvif.driver", "OnvifDriver"),
    ("vapix", "vapixs", "vapix+https"): ("http.vapix", "VapixDriver"),
    ("visca+tcp", "visca+udp", "visca+serial"): ("visca.driver", "ViscaDriver"),
    ("joints",): ("gimbal", "GimbalDriver"),
    ("sim",): ("simulated", "SimulatedDriver"),
}


def open_driver(url: str, username: str = "", password: str = "") -> Driver:
    """The driver for a URL, not yet connected. Raises InputError for a bad URL."""
    address = parse_address(url, username, password)
    for schemes, (module, name) in _DRIVERS.items():
        if address.scheme in schemes:
            driver: Driver = getattr(importlib.import_module(f"anaconda_ros.ptz.{module}"), name)(address)
            return driver
    raise address.error(f"unknown protocol; choose {', '.join(s for schemes in _DRIVERS for s in schemes)}")
