"""Tilts and lens angles, for which lists have no one convention."""

import re

from anaconda_ros.importers.numbers import read_angle, tidy
from anaconda_ros.importers.options import LIMITS
from anaconda_ros.importers.units import angle_unit, length_unit
from anaconda_ros.importers.words import phrases, vocabulary

_DOWNWARD_COLUMNS = vocabulary("down downtilt downward downwards below depression cameraangle cameraang 俯角")
_UPWARD_COLUMNS = vocabulary("up upward upwards above")
_UP_OR_DOWN = re.compile(r" ?(up|down)(wards?)? ?")
_FOCAL_COLUMNS = vocabulary("focal focale brennweite 초점거리")
_LENS_COLUMNS = vocabulary("lens objektiv objectif lente 렌즈")
_ANGLE_COLUMNS = vocabulary("angle fov hfov")
_BY_HEIGHT = re.compile(r" ?[x×/] ?\d.*")  # the vertical angle in "90x50"
_ZOOM_RANGE = re.compile(r"(?<=[\d°]) ?(?:-|~|to) ?(?=\d)")
_NARROWEST_BARE_ANGLE = 10.0  # [deg] a smaller number with no unit is more likely millimetres or radians


def read_tilt(cell: str, column: str) -> tuple[float, bool]:
    """The degrees, and whether the cell itself says "up" or "down", which makes them degrees above the horizon."""
    text = tidy(cell)
    way = _UP_OR_DOWN.search(text)
    try:
        tilt = read_angle(_UP_OR_DOWN.sub("", text), unit=angle_unit(column) or 1.0)
    except ValueError:
        raise ValueError("is not an angle") from None
    if abs(tilt) > LIMITS["tilt"].high + 0.01:  # 1.5708 radians are a hair more
        raise ValueError("is beyond 90°")
    tilt = max(-90.0, min(90.0, tilt))
    if way:
        return abs(tilt) if way[1] == "up" else -abs(tilt), True
    return tilt, False


def counts_downwards(column: str, tilts: list[float]) -> bool:
    """Whether a positive tilt in this column is below the horizon. Few cameras look up, and no whole fleet does."""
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
    """Degrees across the image; of a zoom lens, the widest. Raises ValueError, with the cause."""
    text = tidy(cell)
    said = phrases(column)
    unit = angle_unit(column)
    states_angle = bool(unit or angle_unit(text) or angle_unit(text.lstrip("0123456789.,")))
    is_about_lens = bool(said & _FOCAL_COLUMNS) or bool(said & _LENS_COLUMNS and not said & _ANGLE_COLUMNS)
    if not states_angle and ("mm" in text or length_unit(column) or is_about_lens):
        raise ValueError("is a focal length, which gives no angle without the sensor's size")
    try:
        angle = max(read_angle(end, unit=unit or 1.0) for end in _ZOOM_RANGE.split(_BY_HEIGHT.sub("", text)))
    except ValueError:
        raise ValueError("is not an angle") from None
    low, high = LIMITS["lens_angle"]
    if not low <= angle <= high:
        raise ValueError(f"is not from {low}° to {high}°, as that of a pinhole camera is")
    if angle < _NARROWEST_BARE_ANGLE and not states_angle:
        raise ValueError("has no unit, and looks more like millimetres or radians than degrees")
    return angle
