"""Values from users and devices, made fit for a file."""

import math
import re
from typing import Any

import numpy as np

from anaconda_ros.files import UNREADABLE
from anaconda_ros.ptz.text import printable
from anaconda_ros.site import Aim, Origin

_NOT_TEXT = re.compile("[\0\ud800-\udfff]")  # NUL ends a string in C, and UTF-8 has no lone surrogates


def encodable(content: Any) -> Any:
    """Replace the characters that UTF-8 or other programs cannot handle, in a text or throughout JSON-like data."""
    if isinstance(content, str):
        return _NOT_TEXT.sub(UNREADABLE, content)
    if isinstance(content, dict):
        return {key: encodable(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [encodable(value) for value in content]
    return content


def place_on_earth(position: tuple[float, float], origin: Origin | None, digits: int) -> dict[str, float | None]:
    """Return the position's `longitude` and `latitude`, which are None if the site has no origin."""
    longitude = latitude = None
    if origin:
        ((longitude, latitude),) = origin.to_earth(np.array([position], dtype=float)).round(digits).tolist()
    return {"longitude": longitude, "latitude": latitude}


def rounded_aim(aim: Aim | None, digits: int) -> Aim | None:
    """Return the aim rounded for output, or None if its pan, tilt or zoom is unknown."""
    if aim is None:
        return None
    numbers = aim.pan, aim.tilt, aim.zoom
    if not all(math.isfinite(number) for number in numbers):
        return None
    pan, tilt, zoom = (round(float(number), digits) for number in numbers)
    return Aim(pan=pan, tilt=tilt, zoom=zoom, name=aim.name)


def one_line(text: str, length: int) -> str:
    """Return the text on one line and cut to this length, for a picture."""
    line = printable(encodable(text), " ")
    return line if len(line) <= length else line[: length - 1] + "…"
