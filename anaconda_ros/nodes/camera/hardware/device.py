"""A camera's driver and calibration, from its entry in the site file. Nothing here does any I/O with the device."""

import math
from dataclasses import replace

from anaconda_ros.errors import InputError
from anaconda_ros.ptz import Driver, open_driver
from anaconda_ros.ptz.address import find_password
from anaconda_ros.ptz.calibration import Axis, Calibration
from anaconda_ros.site import Camera, Device, Ptz

SIMULATED = Device("sim://")
_SIMULATED_ZOOMS = ((0, 1), (1, 200))  # enough for any site's actions


def as_run(camera: Camera, devices: str) -> Camera:
    """Return the camera with the device whose limits apply under that value of the option `devices`."""
    return replace(camera, device=camera.device or SIMULATED) if devices == "simulated" else camera


def driver_for(camera: Camera, devices: str) -> Driver | None:
    """Return the camera's driver under that value of the option `devices`, or None if it needs none."""
    can_turn = len(camera.aims) > 1
    if devices == "none":
        return None
    if devices == "simulated":
        return open_driver(SIMULATED.url) if can_turn else None
    if camera.device is None:
        if can_turn:
            raise InputError(f"camera {camera.id}: it can turn, but names no device; give it one, or the model fixed")
        return None
    try:
        password = find_password(camera.device.password_env, camera.device.password_file)
        return open_driver(camera.device.url, camera.device.username, password)
    except InputError as error:
        raise InputError(f"camera {camera.id}: {error}") from None


def calibration_for(camera: Camera, devices: str) -> Calibration:
    """Return how the device's angles and zoom relate to the camera's aims."""
    device = camera.device
    if device is None or devices == "simulated":
        return Calibration(zooms=_SIMULATED_ZOOMS)
    zooms = []
    if isinstance(camera.fov, Ptz):  # a disc has no lens, and keeps the widest zoom
        for device_zoom, lens_angle in device.zoom:
            magnification = _half_width(camera.fov.lens_angle) / _half_width(lens_angle)
            zooms.append((device_zoom, magnification))
    pan = Axis(device.pan_offset, device.pan_sign, device.pan_sweep)
    tilt = Axis(device.tilt_offset, device.tilt_sign, device.tilt_sweep)
    return Calibration(pan, tilt, tuple(zooms))


def _half_width(lens_angle: float) -> float:
    """Return half the width of the image at a distance of 1."""
    return math.tan(math.radians(lens_angle / 2))
