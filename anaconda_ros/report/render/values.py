"""Values from users and devices, made fit for a file."""

import math
import re

from anaconda_ros.files import UNREADABLE
from anaconda_ros.site import Aim

_NOT_TEXT = re.compile("[\0\ud800-\udfff]")  # NUL ends a string in C, and UTF-8 has no lone surrogates


def encodable(text: str) -> str:
    """Replace the characters that UTF-8 or other programs cannot handle."""
    return _NOT_TEXT.sub(UNREADABLE, text)


def rounded_aim(aim: Aim | None, digits: int) -> Aim | None:
    """Return the aim rounded for output, or None if its pan, tilt or zoom is unknown."""
    if aim is None:
        return None
    numbers = aim.pan, aim.tilt, aim.zoom
    if not all(math.isfinite(number) for number in numbers):
        return None
    pan, tilt, zoom = (round(float(number), digits) for number in numbers)
    return Aim(pan=pan, tilt=tilt, zoom=zoom, name=encodable(aim.name))


def one_line(text: str, length: int) -> str:
    """Return the text on one line and cut to this length, for a picture."""
    line = "".join(letter if letter.isprintable() else " " for letter in encodable(text))
    return line if len(line) <= length else line[: length - 1] + "…"
