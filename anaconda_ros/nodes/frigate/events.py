"""Parsing and checking of the messages on Frigate's `events` topic."""

import json
import re
from typing import Any, NamedTuple

from anaconda_ros.nodes.messages.checks import MalformedError
from anaconda_ros.ptz.reach import clamp

MAX_PAYLOAD = 2**18  # [bytes] an event has a few thousand, and grows with the path that its object has taken
_MAX_TEXT = 100  # characters
_MAX_NUMBER = 1e11  # above any time in seconds, and any pixel
_CAMERA_FIELD = re.compile(rb'"camera"\s{0,9}:\s{0,9}"([^"]{1,100})"')
_ID_FIELD = re.compile(rb'"id"\s{0,9}:\s{0,9}"([^"]{1,100})"')
_AFTER_FIELD = re.compile(rb'"after"\s{0,9}:\s{0,9}\{')


class Box(NamedTuple):
    """A bounding box, in pixels of the detect stream from its upper left corner."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def middle(self) -> float:
        """The horizontal centre."""
        return (self.left + self.right) / 2

    def clipped(self, width: float, height: float) -> "Box":
        """Return the part of the box that is inside a picture of this size."""
        left, right = (clamp(x, (0.0, width)) for x in (self.left, self.right))
        top, bottom = (clamp(y, (0.0, height)) for y in (self.top, self.bottom))
        return Box(left, top, right, bottom)


class ObjectEvent(NamedTuple):
    """An update about one object that Frigate tracks."""

    camera: str  # Frigate's name for it
    key: str  # Frigate's id for the object, which we never publish
    label: str
    frame_time: float  # [s] since 1970, on Frigate's clock
    box: Box
    stationary: bool
    gone: bool  # its track has ended, or was a false positive


class Subject(NamedTuple):
    """What an event that could not be parsed was about. A field that was not found is empty."""

    camera: str
    key: str


def find_subject(payload: bytes) -> Subject | None:
    """Search a payload for its camera and object, without parsing it. Return None if it is no event at all."""
    camera, key = (_first_value(field, payload) for field in (_CAMERA_FIELD, _ID_FIELD))
    if camera or _AFTER_FIELD.search(payload, endpos=MAX_PAYLOAD):
        return Subject(camera, key)
    return None


def _first_value(field: re.Pattern[bytes], payload: bytes) -> str:
    match = field.search(payload, endpos=MAX_PAYLOAD)
    return match[1].decode(errors="replace") if match else ""


def read_event(payload: bytes) -> ObjectEvent:
    """Parse an event, or raise MalformedError. The error never quotes the payload, which may hold personal data."""
    if len(payload) > MAX_PAYLOAD:
        raise MalformedError(f"more than {MAX_PAYLOAD} bytes")
    try:
        message = json.loads(payload)
    except (ValueError, RecursionError):
        raise MalformedError("not JSON, or too deeply nested") from None
    if not isinstance(message, dict) or message.get("type") not in ("new", "update", "end"):
        raise MalformedError("no `type` of new, update or end")
    after = message.get("after")
    if not isinstance(after, dict):
        raise MalformedError("no object `after`")
    return ObjectEvent(
        camera=_text(after, "camera"),
        key=_text(after, "id"),
        label=_text(after, "label"),
        frame_time=_number(after.get("frame_time"), "frame_time"),
        box=_box(after.get("box")),
        stationary=_flag(after, "stationary"),
        gone=message["type"] == "end" or _flag(after, "false_positive"),
    )


def _text(fields: dict[str, Any], name: str) -> str:
    value = fields.get(name)
    if not isinstance(value, str) or not 0 < len(value) <= _MAX_TEXT:
        raise MalformedError(f"`{name}` is not a short text")
    return value


def _flag(fields: dict[str, Any], name: str) -> bool:
    value = fields.get(name, False)
    if not isinstance(value, bool):
        raise MalformedError(f"`{name}` is neither true nor false")
    return value


def _number(value: Any, name: str, lowest: float = 0.0) -> float:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not (is_number and lowest <= value < _MAX_NUMBER):  # NaN is in no range
        raise MalformedError(f"`{name}` lacks a number, or has one that is out of range or NaN")
    return float(value)


def _box(corners: Any) -> Box:
    if not isinstance(corners, list) or len(corners) != 4:
        raise MalformedError("`box` is not four numbers")
    # A detector may let a box overhang the picture's edge.
    box = Box(*(_number(value, "box", lowest=-_MAX_NUMBER) for value in corners))
    if box.left > box.right or box.top > box.bottom:
        raise MalformedError("the corners of `box` are in the wrong order")
    if box.right < 0 or box.bottom < 0:
        raise MalformedError("`box` is wholly outside the picture")
    return box
