"""From a device URL to its driver."""

import pkgutil

from anaconda_ros.ptz.address import parse_address
from anaconda_ros.ptz.driver import Driver

# Each is imported when it is first used. Its class takes an Address, and raises InputError for a bad one.
_DRIVERS = {
    ("onvif", "onvifs", "onvif+https"): "anaconda_ros.ptz.onvif.driver:OnvifDriver",
    ("vapix", "vapixs", "vapix+https"): "anaconda_ros.ptz.http.vapix:VapixDriver",
    ("visca+tcp", "visca+udp", "visca+serial"): "anaconda_ros.ptz.visca.driver:ViscaDriver",
    ("joints",): "anaconda_ros.ptz.gimbal:GimbalDriver",
    ("sim",): "anaconda_ros.ptz.simulated:SimulatedDriver",
}


def open_driver(url: str, username: str = "", password: str = "") -> Driver:
    """The driver for a URL, not yet connected. Raises InputError for a bad URL."""
    address = parse_address(url, username, password)
    for schemes, class_name in _DRIVERS.items():
        if address.scheme in schemes:
            driver_class = pkgutil.resolve_name(class_name)
            return driver_class(address)
    known = [scheme for schemes in _DRIVERS for scheme in schemes]
    raise address.error(f"unknown protocol; choose {', '.join(known)}")
