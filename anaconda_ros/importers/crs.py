"""Coordinate reference systems: what a file's numbers mean, and how they become the site's metres.

A system is a string: a local grid such as METRES or "feet", DEGREES, "EPSG:n", "ESRI:n", or WKT if it has no code.
Points are always (points, 2), with the east coordinate first.
"""

import math
import re
from functools import cache
from typing import Any

import numpy as np

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.errors import InputError
from anaconda_ros.importers.units import FOOT, INCH, SURVEY_FOOT
from anaconda_ros.site.geo import Origin

METRES = "metres"  # the site's own x and y
DEGREES = "degrees"  # longitude and latitude, WGS 84

# The site's own x and y in any unit: the metres in each, and its other names.
_LOCAL_GRIDS = {
    METRES: (1.0, "meters metre meter m local"),
    "millimetres": (0.001, "millimeters mm"),
    "centimetres": (0.01, "centimeters cm"),
    "kilometres": (1000.0, "kilometers km"),
    "inches": (INCH, "inch in"),
    "feet": (FOOT, "foot ft"),
    "survey feet": (SURVEY_FOOT, "usft ftus us-ft"),
    "yards": (0.9144, "yard yd"),
}

MAX_COORDINATE = 9e7  # [m] leaves room for the area within the site file's limit

# 27700, epsg 27700 or epsg27700; or anything that mentions EPSG or ESRI and ends in the code, as URNs and URLs do.
_CODE = re.compile(r"(?:.*(?:epsg|esri).*[:/#]|(?:epsg|esri) ?)?(?P<code>\d{4,6})")
_WGS84_CODES = ("4326", "4979")  # without and with heights

_MAX_WKT = 20_000  # characters
_START_OF_WKT = re.compile(r"[a-z_]+\s*[\[(]")
# The ways in which WKT can make PROJ open a file. The grid "@null" is none, and is usual for Web Mercator.
_NAMES_A_FILE = re.compile(r'parameterfile|_grids|geoidmodel|(grids|init|file|model)\s*=(?!@null[ "])')


class _Wkt(str):
    """A system with no code. A message shows its name, and not its whole definition."""

    def __format__(self, spec: str) -> str:
        name = self.partition('"')[2].partition('"')[0]
        return format(f"the system {name!r:.60}", spec)


def parse_crs(name: str, place: str) -> str:
    """Return the system that a user or a file names. `place` starts the message if it is not known."""
    text = name.strip().lower()
    if grid := local_grid(text):
        return grid
    if _START_OF_WKT.match(text):
        return _parse_wkt(name.strip(), place)
    match = _CODE.fullmatch(text[:200])
    code = match["code"] if match else None
    if text in ("degrees", "wgs84") or text.endswith("crs84") or code in _WGS84_CODES:
        return DEGREES
    # ArcGIS numbers its systems without saying whose the number is, and other programs then call them all EPSG's.
    for authority in ("ESRI", "EPSG") if "esri" in text else ("EPSG", "ESRI"):
        if code and _transformer(f"{authority}:{code}") is not None:
            return f"{authority}:{code}"
    raise InputError(f"{place}: {name!r:.80} is not metres, another unit, degrees or a known system such as EPSG:27700")


def local_grid(unit: str) -> str | None:
    """Return the local grid that counts in the unit of that name, or None."""
    unit = unit.strip().lower()
    return next((grid for grid, (_, names) in _LOCAL_GRIDS.items() if unit in (grid, *names.split())), None)


def is_local(crs: str) -> bool:
    """Return whether the system has no place on Earth."""
    return crs in _LOCAL_GRIDS


def to_degrees(points: Floats, crs: str) -> Floats:
    """Convert points to (longitude, latitude), from any system but a local one."""
    if crs == DEGREES:
        return points
    return np.column_stack(_transformer(crs).transform(*points.T.tolist()))


def to_site(points: Floats, crs: str, origin: Origin | None) -> Floats:
    """Convert points to the site's (x, y). Only a local grid needs no origin."""
    if is_local(crs):
        return points * metres_per_unit(crs)
    assert origin
    return origin.to_site(to_degrees(points, crs))


@cache  # it is asked for every cell, and pyproj is slow
def metres_per_unit(crs: str) -> float:
    """Return the length of one unit of the system's coordinates, such as 0.3048 for feet. For degrees it is 1."""
    if is_local(crs):
        return _LOCAL_GRIDS[crs][0]
    if crs == DEGREES:
        return 1.0
    import pyproj

    system = pyproj.CRS(str(crs))
    return system.axis_info[0].unit_conversion_factor if system.is_projected else 1.0


def on_earth(points: Floats) -> Bools:
    """Return which points can be (longitude, latitude)."""
    longitude, latitude = points.T
    return (np.abs(longitude) <= 180) & (np.abs(latitude) <= 90)


def within_limit(points: Floats) -> Bools:
    """Return which points a site can hold. A failed projection gives infinities, which it cannot."""
    return np.all(np.abs(points) <= MAX_COORDINATE, axis=1)


def middle(points: Floats) -> Floats:
    """Return a median whose coordinates are among the points', so that it works across the 180th meridian too."""
    return np.sort(points, axis=0)[len(points) // 2]


def point_text(point: Floats) -> str:
    return f"({point[0]:.10g}, {point[1]:.10g})"


def look_like_degrees(points: Floats) -> bool:
    """Return whether the numbers, in either order, are too close together and too precise for a site in metres."""
    centre = middle(points)
    spread = _spread(points)
    if spread == 0:  # one camera, or one pole: nobody gives a position to less than a millimetre
        return could_be_degrees(points, decimals=3)
    if spread < 0.2 and could_be_degrees(points, decimals=1):  # as metres, the site would fit on a sheet of paper
        return True
    # As degrees this is a region. As metres it is a desk, far from its own origin and measured to below a millimetre.
    return bool(spread < min(2.0, np.abs(centre).max() / 10)) and could_be_degrees(points, decimals=3)


def look_like_a_country(points: Floats) -> bool:
    """Return whether the numbers look like degrees over hundreds of kilometres.

    As metres they would be a room, far from its own origin and measured to below a millimetre. A single obstacle
    can look like that too, so this test is only for cameras.
    """
    return bool(_spread(points) < np.abs(middle(points)).max() / 5) and could_be_degrees(points, decimals=3)


def could_be_degrees(points: Floats, decimals: int) -> bool:
    """Return whether most points are on Earth, in either order, and any number has more than these decimals."""
    smaller, larger = np.sort(np.abs(middle(points)))
    return bool(larger <= 180 and smaller <= 90 and (np.abs(points - points.round(decimals)) > 1e-9).any())


def _spread(points: Floats) -> float:
    """Return how far most points are from the middle. It is a quantile, so that a few stray points do not count."""
    offsets = np.abs(points - middle(points)).max(axis=1)  # (points,)
    return float(np.quantile(offsets, 0.75))


def _parse_wkt(wkt: str, place: str) -> str:
    import pyproj

    if len(wkt) > _MAX_WKT:
        raise InputError(f"{place}: its definition is longer than the limit of {_MAX_WKT:,} characters")
    if _NAMES_A_FILE.search(wkt.lower()):
        raise InputError(f"{place}: its definition names another file, which is not read; name the system by its code")
    wkt = wkt.encode("utf-8", "replace").decode()  # a name may hold undecoded bytes
    try:
        system = pyproj.CRS.from_wkt(wkt)
    except pyproj.exceptions.ProjError:
        raise InputError(f"{place}: {wkt!r:.80} is not a valid definition of a coordinate system") from None
    if system.is_engineering:  # a site's own grid
        for grid, (metres, _) in _LOCAL_GRIDS.items():
            if all(math.isclose(axis.unit_conversion_factor, metres, rel_tol=1e-7) for axis in system.axis_info[:2]):
                return grid
    if system.equals("EPSG:4326", ignore_axis_order=True):
        return DEGREES
    if _transformer(wkt) is None:
        raise InputError(f"{place}: {_Wkt(wkt)} gives no place on Earth, and is not in a known unit")
    code = system.to_epsg(min_confidence=90)  # the same definition under the same name
    return parse_crs(f"EPSG:{code}", place) if code else _Wkt(wkt)


@cache
def _transformer(crs: str) -> Any:
    """Return a transformer to degrees, or None if the system is unknown or gives no place on a map."""
    import pyproj  # slow to import, and a site in metres does not need it

    try:
        system = pyproj.CRS(str(crs))
        if not (system.is_projected or system.is_geographic):
            return None
        return pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        return None
