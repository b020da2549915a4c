"""Compass directions as people write them: angles, points, words, ranges and lists."""

import re
from typing import NamedTuple

from anaconda_ros.importers.numbers import read_angle, tidy
from anaconda_ros.importers.options import LIMITS
from anaconda_ros.importers.words import plain_name, vocabulary

MAX_DIRECTIONS = 8  # in one cell

_POINTS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
_WORDS_OF_INITIAL = {
    "n": "north nord norden norte noord nor 북",
    "e": "east est este ost osten oost leste 동",
    "s": "south sud süden sued sur sul zuid 남",
    "w": "west westen ouest oeste ovest 서",
}
_INITIAL_OF = {word: initial for initial, names in _WORDS_OF_INITIAL.items() for word in vocabulary(names)}
_CARDINAL = re.compile("|".join(sorted(_INITIAL_OF, key=len, reverse=True)))
_BEFORE_A_POINT = re.compile("^(facing|looking|towards?)")
_AFTER_A_POINT = re.compile(f"(bound|wards?|facing|b|{plain_name('쪽')})$")  # Northbound, or NB
_NO_ONE_DIRECTION = vocabulary(
    "both bothdirections bothways all alldirections allround omni various variable varies multiple ptz pan "
    "inbound outbound forward backward up down"
)
_LIST_JOINT = re.compile(r"[;|&]|/(?!b$)|, | and |(?<=[a-z]),")  # N/B is northbound; a bare comma may be decimal
_BEARINGS_AND_COMMAS = re.compile(r"\d{0,2}[05],[123]\d[05]|\d+(,\d+){2,}")  # 90,270 is not 90.27°
_RANGE = re.compile(r"(?P<start>.+?) ?(-|~|\.\.| to | bis ) ?(?P<end>.+)")


class Direction(NamedTuple):
    bearing: float  # [deg] clockwise from north
    width: float = 0.0  # [deg] of a range, whose middle the bearing is


def read_directions(cell: str, unit: float = 1.0) -> list[Direction]:
    """The directions in the cell; none for such as "both" or "0-360". Raises ValueError, with the cause."""
    text = tidy(cell)
    if plain_name(text) in _NO_ONE_DIRECTION:
        return []
    if unit == 1 and _BEARINGS_AND_COMMAS.fullmatch(text):
        text = text.replace(",", ";")
    parts = [part.strip() for part in _LIST_JOINT.split(text)]
    directions = [direction for part in parts if part for direction in _directions(part, unit)]
    if len(directions) > MAX_DIRECTIONS:
        raise ValueError(f"has more than {MAX_DIRECTIONS} directions")
    return list(dict.fromkeys(directions))


def read_bearing(cell: str, unit: float = 1.0) -> float:
    """Degrees clockwise from north, from an angle or a compass point. Raises ValueError, with the cause."""
    point = _point(cell)
    if point is not None:
        return point
    bearing = read_angle(cell, unit=unit)
    low, high = LIMITS["bearing"]
    if not low <= bearing <= high:
        raise ValueError(f"must be from {low} to {high}")
    return bearing


def _directions(text: str, unit: float) -> list[Direction]:
    try:
        return [Direction(read_bearing(text, unit))]
    except ValueError:
        ends = _RANGE.fullmatch(text)
        if not ends:
            raise
    start, end = read_bearing(ends["start"], unit), read_bearing(ends["end"], unit)
    width = (end - start) % 360  # clockwise, so 350-10 is 20° across north
    if width == 0 and start != end:  # all the way round
        return []
    if _point(ends["start"]) is not None:
        if width == 180:  # "N-S" is both ways along a road
            return [Direction(start), Direction(end)]
        if width > 180:  # people name two points in either order
            start, width = end, 360 - width
    return [Direction((start + width / 2) % 360, width)]


def _point(text: str) -> float | None:
    """The bearing of a point of the compass, if the text is one."""
    name = _AFTER_A_POINT.sub("", _BEFORE_A_POINT.sub("", plain_name(text)))
    initials = _CARDINAL.sub(lambda word: _INITIAL_OF[word.group()], name)
    return 360 / len(_POINTS) * _POINTS.index(initials) if initials in _POINTS else None
