"""Choosing the driver for a device URL."""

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
    """Return the driver for a device URL. It does no I/O until you call its `connect`.

    Args:
        url: The protocol, address and options, such as `onvif://admin@192.0.2.1?timeout=5`, `vapix://192.0.2.1`,
            `visca+tcp://192.0.2.1?model=ptzoptics` or `sim://`.
        username: The user to log in as, if the URL names none.
        password: The password, if the URL has none. Environment variables are not read.

    Raises:
        InputError: The URL is malformed, or has an unknown protocol or option.
    """
    address = parse_address(url, username, password)
    for schemes, class_name in _DRIVERS.items():
        if address.scheme in schemes:
            driver_class = pkgutil.resolve_name(class_name)
            return driver_class(address)
    known = [scheme for schemes in _DRIVERS for scheme in schemes]
    raise address.error(f"unknown protocol; choose {', '.join(known)}")
