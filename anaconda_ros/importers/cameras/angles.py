"""Directions, tilts and lens angles as people write them. Each reader raises ValueError for a cell it cannot use."""

import re
from typing import NamedTuple

from anaconda_ros.importers.numbers import read_angle, tidy
from anaconda_ros.importers.options import LIMITS
from anaconda_ros.importers.units import angle_unit, length_unit
from anaconda_ros.importers.words import phrases, plain_name, vocabulary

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
_GERMAN_POINT = re.compile(r"\b[NOS]{1,3}\b")
_BEFORE_A_POINT = re.compile("^(facing|looking|towards?)")
_AFTER_A_POINT = re.compile(f"(bound|wards?|facing|b|{plain_name('쪽')})$")  # Northbound, or NB
_NO_ONE_DIRECTION = vocabulary(
    "both bothdirections bothways all alldirections allround omni various variable varies multiple ptz pan "
    "inbound outbound forward backward up down"
)
_LIST_SEPARATOR = re.compile(r"[;|&]|/(?!b$)|, | and |(?<=[a-z]),")  # N/B is northbound; a bare comma may be decimal
_BEARINGS_AND_COMMAS = re.compile(r"\d{0,2}[05],[123]\d[05]|\d+(,\d+){2,}")  # 90,270 is not 90.27°
_RANGE = re.compile(r"(?P<start>.+?) ?(-|~|\.\.| to | bis ) ?(?P<end>.+)")

_DOWNWARD_COLUMNS = vocabulary("down downtilt downward downwards below depression cameraangle cameraang 俯角")
_UPWARD_COLUMNS = vocabulary("up upward upwards above")
_UP_OR_DOWN = re.compile(r" ?(up|down)(wards?)? ?")
_FOCAL_COLUMNS = vocabulary("focal focale brennweite 초점거리")
_LENS_COLUMNS = vocabulary("lens objektiv objectif lente 렌즈")
_ANGLE_COLUMNS = vocabulary("angle fov hfov")
_BY_HEIGHT = re.compile(r" ?[x×/] ?\d.*")  # the vertical angle in "90x50"
_ZOOM_RANGE = re.compile(r"(?<=[\d°]) ?(?:-|~|to) ?(?=\d)")
_NARROWEST_BARE_ANGLE = 10.0  # [deg] a smaller number with no unit is more likely millimetres or radians


class Direction(NamedTuple):
    """A compass direction, or a range of them."""

    bearing: float  # [deg] clockwise from north
    width: float = 0.0  # [deg] of a range, whose middle the bearing is


def read_heading(cell: str, column: str) -> float:
    """Return the degrees from east towards north."""
    return round(_limited_angle(cell, angle_unit(column), "heading"), 6)


def read_directions(cell: str, column: str, is_osm: bool = False) -> list[Direction]:
    """Return the compass directions in the cell. A cell such as "both" or "0-360" has none.

    In OpenStreetMap's data every range runs clockwise, so "N-W" is three quarters of a turn. In other lists it is
    north-west, and "E-W" is both ways along a road.
    """
    if "richtung" in column.lower():  # O is east in German, and west in French
        cell = _GERMAN_POINT.sub(lambda point: point.group().replace("O", "E"), cell)
    unit = angle_unit(column) or 1.0
    text = tidy(cell)
    if plain_name(text) in _NO_ONE_DIRECTION:
        return []
    if unit == 1 and _BEARINGS_AND_COMMAS.fullmatch(text):
        text = text.replace(",", ";")
    parts = [part.strip() for part in _LIST_SEPARATOR.split(text)]
    directions = [direction for part in parts if part for direction in _direction_or_range(part, unit, is_osm)]
    if len(directions) > MAX_DIRECTIONS:
        raise ValueError(f"has more than {MAX_DIRECTIONS} directions")
    return list(dict.fromkeys(directions))


def read_bearing(cell: str, unit: float = 1.0) -> float:
    """Return the degrees clockwise from north, of an angle or a compass point."""
    point = _compass_point(cell)
    return _limited_angle(cell, unit, "bearing") if point is None else point


def read_tilt(cell: str, column: str) -> tuple[float, bool]:
    """Return the degrees, and whether the cell says "up" or "down". If it does, down is negative."""
    text = tidy(cell)
    way = _UP_OR_DOWN.search(text)
    try:
        tilt = read_angle(_UP_OR_DOWN.sub("", text), unit=angle_unit(column))
    except ValueError:
        raise ValueError("is not an angle") from None
    if abs(tilt) > 90.01:  # 1.5708 radians are a hair more
        raise ValueError("is beyond 90°")
    tilt = max(-90.0, min(90.0, tilt))
    if way:
        return abs(tilt) if way[1] == "up" else -abs(tilt), True
    return tilt, False


def counts_downwards(column: str, tilts: list[float]) -> bool:
    """Return whether a positive tilt in this column is below the horizon. Few cameras look up, and never all."""
    has_positive = any(tilt > 0 for tilt in tilts)
    has_negative = any(tilt < 0 for tilt in tilts)
    said = phrases(column)
    says_down = bool(said & _DOWNWARD_COLUMNS)
    says_up = bool(said & _UPWARD_COLUMNS)
    if says_up and not says_down:
        return False
    if says_down and not says_up and not said & {"negative", "neg", "minus"}:
        return has_positive
    return has_positive and not has_negative


def read_lens_angle(cell: str, column: str) -> float:
    """Return the degrees across the image. For a zoom lens, that is the widest angle."""
    text = tidy(cell)
    said = phrases(column)
    unit = angle_unit(column)
    states_angle = bool(unit or angle_unit(text) or angle_unit(text.lstrip("0123456789.,")))
    is_about_lens = bool(said & _FOCAL_COLUMNS) or bool(said & _LENS_COLUMNS and not said & _ANGLE_COLUMNS)
    if not states_angle and ("mm" in text or length_unit(column) or is_about_lens):
        raise ValueError("is a focal length, which gives no angle without the sensor's size")
    try:
        angle = max(read_angle(end, unit=unit) for end in _ZOOM_RANGE.split(_BY_HEIGHT.sub("", text)))
    except ValueError:
        raise ValueError("is not an angle") from None
    low, high = LIMITS["lens_angle"]
    if not low <= angle <= high:
        raise ValueError(f"is not from {low}° to {high}°, as that of a pinhole camera is")
    if angle < _NARROWEST_BARE_ANGLE and not states_angle:
        raise ValueError("has no unit, and looks more like millimetres or radians than degrees")
    return angle


def _limited_angle(cell: str, unit: float | None, key: str) -> float:
    angle = read_angle(cell, unit=unit)
    low, high = LIMITS[key]
    if not low <= angle <= high:
        raise ValueError(f"must be from {low} to {high}")
    return angle


def _direction_or_range(text: str, unit: float, is_osm: bool) -> list[Direction]:
    ends = _RANGE.fullmatch(text)
    is_osm_range = is_osm and ends and ends["start"] in _POINTS and ends["end"] in _POINTS
    if not is_osm_range:
        try:
            return [Direction(read_bearing(text, unit))]
        except ValueError:
            if not ends:
                raise
    assert ends
    start, end = read_bearing(ends["start"], unit), read_bearing(ends["end"], unit)
    width = (end - start) % 360  # clockwise, so 350-10 is 20° across north
    if width == 0 and start != end:  # all the way round
        return []
    if not is_osm and _compass_point(ends["start"]) is not None:
        if width == 180:  # "N-S" is both ways along a road
            return [Direction(start), Direction(end)]
        if width > 180:  # people name two points in either order
            start, width = end, 360 - width
    return [Direction((start + width / 2) % 360, width)]


def _compass_point(text: str) -> float | None:
    """Return the bearing of a point such as "NE" or "south-west", or None."""
    name = _AFTER_A_POINT.sub("", _BEFORE_A_POINT.sub("", plain_name(text)))
    initials = _CARDINAL.sub(lambda word: _INITIAL_OF[word.group()], name)
    return 360 / len(_POINTS) * _POINTS.index(initials) if initials in _POINTS else None
