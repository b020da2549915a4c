"""Directions as an installer reads them: degrees clockwise from north, which is the site's +y."""

import math

from anaconda_ros.site import Aim, Camera

_POINTS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")


def bearing_of(camera: Camera | None, aim: Aim | None, digits: int) -> float | None:
    """Return an aim's bearing, from 0 to below 360. None if it is unknown, as for a camera that turns with a robot."""
    if camera is None or camera.is_mobile or aim is None:
        return None
    bearing = (90.0 - camera.heading + aim.pan) % 360
    return round(bearing, digits) % 360  # rounding may have made it 360


def bearing_between(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Return the bearing from `start` to `end`."""
    east, north = end[0] - start[0], end[1] - start[1]
    return math.degrees(math.atan2(east, north)) % 360


def compass_point(bearing: float) -> str:
    """Return the nearest of the 16 compass points."""
    step = 360 / len(_POINTS)
    return _POINTS[round(bearing / step) % len(_POINTS)]
