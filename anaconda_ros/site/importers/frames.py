"""Coordinate systems: what a file's numbers mean, and how they become the site's metres."""

import re
from functools import cache
from typing import Any

import numpy as np

from anaconda_ros.errors import InputError
from anaconda_ros.site.footprint import Array
from anaconda_ros.site.geo import Origin

METRES = "metres"  # the site's own x and y
DEGREES = "degrees"  # longitude and latitude, WGS 84


def parse_crs(name: str, place: str) -> str:
    """METRES, DEGREES or "EPSG:n". `place` starts the message for any other name."""
    text = name.strip().lower()
    if text in ("metres", "meters", "m", "local"):
        return METRES
    code = re.fullmatch(r"(?:.*epsg.*[:/#]|epsg ?)?(\d{4,6})", text[:200])
    if text in ("degrees", "wgs84") or text.endswith("crs84") or (code and code[1] in ("4326", "4979")):
        return DEGREES
    if not code or _transformer(f"EPSG:{code[1]}") is None:
        raise InputError(f"{place}: {name!r:.80} is not metres, degrees or a known system such as EPSG:27700")
    return f"EPSG:{code[1]}"


def to_degrees(points: Array, crs: str) -> Array:
    """Rows of (longitude, latitude), from DEGREES or an EPSG system."""
    return points if crs == DEGREES else np.column_stack(_transformer(crs).transform(*points.T.tolist()))


def to_site(points: Array, crs: str, origin: Origin | None) -> Array:
    """Rows of (x, y). Only METRES needs no origin."""
    if crs == METRES:
        return points
    assert origin
    return origin.to_site(to_degrees(points, crs))


def on_earth(points: Array) -> Array:
    """Which rows can be (longitude, latitude)."""
    return (np.abs(points[:, 0]) <= 180) & (np.abs(points[:, 1]) <= 90)


def middle(points: Array) -> Array:
    """A median whose coordinates are among the points', so that it holds across the 180th meridian too."""
    return np.sort(points, axis=0)[len(points) // 2]


def look_like_degrees(points: Array) -> bool:
    """Whether the numbers, in either order, are too close together and too fine for a site in metres."""
    centre = middle(points)
    if np.abs(centre).max() > 180 or np.abs(centre).min() > 90:
        return False
    spread = float(np.quantile(np.abs(points - centre).max(axis=1), 0.75))

    def finer_than(decimals: int) -> bool:
        return bool((np.abs(points - points.round(decimals)) > 1e-9).any())

    if spread == 0:
        return finer_than(3)
    return (spread < 0.2 and finer_than(1)) or (spread < min(2.0, np.abs(centre).max() / 10) and finer_than(3))


@cache
def _transformer(crs: str) -> Any:
    import pyproj

    try:
        system = pyproj.CRS(crs)
        flat = system.is_projected or system.is_geographic
        return pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True) if flat else None
    except pyproj.exceptions.ProjError:
        return None
