"""A camera's `device` in the site file: its address, calibration and motor limits."""

import os
from dataclasses import asdict, dataclass, fields
from itertools import pairwise
from pathlib import Path
from typing import Any

from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.masking import split_url
from anaconda_ros.site.document import Document


@dataclass(frozen=True)
class _Installation:
    """The address and calibration fields of `Device`."""

    url: str
    username: str = ""
    password_env: str = ""
    password_file: str = ""
    pan_offset: float = 0.0
    tilt_offset: float = 0.0
    pan_sign: int = 1
    tilt_sign: int = 1
    pan_sweep: float | None = None
    tilt_sweep: float | None = None
    zoom: tuple[tuple[float, float], ...] = ()


# A dataclass takes the fields of its last base first, so `url` leads and the limits come last.
@dataclass(frozen=True)
class Device(Limits, _Installation):
    """A real camera: how to reach it, its calibration and its motor limits. It holds no password.

    Attributes:
        url: Its address, such as `onvif://192.0.2.10`.
        username: The user name for logging in.
        password_env: The environment variable that holds the password.
        password_file: The file that holds the password.
        pan_offset: The real pan when the device reports 0, in degrees.
        tilt_offset: The real tilt when the device reports 0, in degrees.
        pan_sign: -1 if a positive pan turns it left, otherwise 1.
        tilt_sign: -1 if a positive tilt turns it down, otherwise 1.
        pan_sweep: The real degrees between the ends of pan; None trusts the range that it reports.
        tilt_sweep: The same for tilt.
        zoom: Pairs of its zoom position (0 to 1) and the lens angle there, in degrees.
        dwell: The shortest rest between two moves, in seconds.
        moves_per_hour: The most moves in any hour.
        manual_hold: Seconds for which it is left alone after someone else has moved it.
        tolerance: A move has arrived when it is within this many degrees.
        stall_time: Seconds without motion, after which a move has failed.
    """


def read_device(document: Document, n: int) -> Device | None:
    """Read the device of `cameras[n]`. Defaults apply only to a camera that has a `device` key."""
    place = ("cameras", n, "device")
    own = document.data["cameras"][n].get("device")
    if own is None:
        return None
    if isinstance(own, str):
        own = {"url": own}
    defaults = document.data.get("defaults", {}).get("device", {})
    entry = defaults | own

    if "url" not in entry:
        raise document.error(place, "the key 'url' is missing")
    if split_url(entry["url"]).password is not None:
        raise document.error(place, "take the password out of the URL; use password_env or password_file")

    # A file is read before a variable, so a default file would hide the camera's own variable.
    if "password_env" in own and "password_file" not in own:
        entry.pop("password_file", None)
    if "password_file" in entry:
        site_folder = Path(document.path).absolute().parent
        entry["password_file"] = str(site_folder / os.path.expanduser(entry["password_file"]))

    entry["zoom"] = tuple((zoom, angle) for zoom, angle in entry.get("zoom", ()))
    for (zoom, angle), (next_zoom, next_angle) in pairwise(entry["zoom"]):
        if next_zoom <= zoom or next_angle >= angle:
            raise document.error((*place, "zoom"), "the zoom must rise, and the lens angle fall")
    return Device(**entry)


def device_entry(device: Device) -> dict[str, Any]:
    """Return the device's entry for a site file, without the keys that have their default values."""
    values = asdict(device)
    entry = {field.name: values[field.name] for field in fields(device) if values[field.name] != field.default}
    if device.zoom:
        entry["zoom"] = [list(pair) for pair in device.zoom]
    return entry
