"""What a camera's entry says of its device."""

from dataclasses import dataclass, fields
from itertools import pairwise
from pathlib import Path
from typing import Any

from anaconda_ros.site.document import Document


@dataclass(frozen=True)
class Device:
    """How to reach a camera, its calibration, and what its motors are spared. It holds no password."""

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
    dwell: float = 5.0  # [s]
    moves_per_hour: int = 60
    manual_hold: float = 300.0  # [s]
    tolerance: float = 1.0  # [deg]
    stall_time: float = 5.0  # [s]


def read_device(document: Document, n: int) -> Device | None:
    """The device of `cameras[n]`. Defaults apply only to a camera that names one."""
    own = document.data["cameras"][n].get("device")
    if own is None:
        return None
    own = {"url": own} if isinstance(own, str) else own
    entry = document.data.get("defaults", {}).get("device", {}) | own
    if "password_env" in own and "password_file" not in own:
        entry.pop("password_file", None)
    if "url" not in entry:
        raise document.error(("cameras", n, "device"), "the key 'url' is missing")
    if ":" in entry["url"].partition("://")[2].rpartition("@")[0]:
        raise document.error(
            ("cameras", n, "device"), "take the password out of the URL; use password_env or password_file"
        )
    zoom = tuple((share, angle) for share, angle in entry.get("zoom", ()))
    if any(a[0] >= b[0] or a[1] <= b[1] for a, b in pairwise(zoom)):
        raise document.error(("cameras", n, "device", "zoom"), "the zoom must rise, and the lens angle fall")
    if "password_file" in entry:
        entry["password_file"] = str(Path(document.path).absolute().parent / Path(entry["password_file"]).expanduser())
    return Device(**entry | {"zoom": zoom})


def device_entry(device: Device) -> dict[str, Any]:
    """The entry that reads back as this device."""
    entry = {f.name: getattr(device, f.name) for f in fields(device) if getattr(device, f.name) != f.default}
    return entry | ({"zoom": [list(pair) for pair in device.zoom]} if device.zoom else {})
