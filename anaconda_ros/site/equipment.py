"""What a camera's entry says of its device."""

from dataclasses import dataclass, fields
from itertools import pairwise
from pathlib import Path
from typing import Any

from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.masking import split_url
from anaconda_ros.site.document import Document


@dataclass(frozen=True)
class _Installation:
    """How to reach a camera, and its calibration."""

    url: str
    username: str = ""
    password_env: str = ""
    password_file: str = ""
    pan_offset: float = 0.0  # [deg] real = sign × device + offset
    tilt_offset: float = 0.0
    pan_sign: int = 1
    tilt_sign: int = 1
    pan_sweep: float | None = None  # [deg] really covered by the range that the device reports
    tilt_sweep: float | None = None
    zoom: tuple[tuple[float, float], ...] = ()  # the device's zoom, 0 to 1, and the lens angle there


# A dataclass takes the fields of its last base first, so `url` leads and the limits come last.
@dataclass(frozen=True)
class Device(Limits, _Installation):
    """How to reach a camera, its calibration, and the limits of its motors. It holds no password."""


def read_device(document: Document, n: int) -> Device | None:
    """The device of `cameras[n]`. Defaults apply only to a camera that names one."""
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
        entry["password_file"] = str(site_folder / Path(entry["password_file"]).expanduser())

    entry["zoom"] = tuple((zoom, angle) for zoom, angle in entry.get("zoom", ()))
    for (zoom, angle), (next_zoom, next_angle) in pairwise(entry["zoom"]):
        if next_zoom <= zoom or next_angle >= angle:
            raise document.error((*place, "zoom"), "the zoom must rise, and the lens angle fall")
    return Device(**entry)


def device_entry(device: Device) -> dict[str, Any]:
    """The entry that reads back as this device. Defaults are left out."""
    entry = {}
    for field in fields(device):
        value = getattr(device, field.name)
        if value != field.default:
            entry[field.name] = value
    if device.zoom:
        entry["zoom"] = [list(pair) for pair in device.zoom]
    return entry
