"""The two coordinates of one row of a camera list."""

import math
import re
from functools import cache
from typing import NamedTuple

from anaconda_ros.importers.columns import Columns
from anaconda_ros.importers.crs import DEGREES, metres_per_unit
from anaconda_ros.importers.formats.records import Exact, Row
from anaconda_ros.importers.formats.source import quoted
from anaconda_ros.importers.numbers import Lengths, is_blank, read_angle
from anaconda_ros.importers.units import angle_unit, length_unit

_WKT_POINT = re.compile(r"^point ?z?", re.IGNORECASE)


class Coordinate(NamedTuple):
    column: str  # its name
    cell: str


def read_pair(row: Row, columns: Columns, lengths: Lengths, crs: str, swap: bool) -> tuple[float, float]:
    """The row's (x, y) or (longitude, latitude). Raises ValueError, with the cause."""
    if row.fault:
        raise ValueError(row.fault)
    east, north = coordinates_of(row, columns)
    if swap:
        east, north = north, east
    return _value(east, "ew", lengths, crs), _value(north, "ns", lengths, crs)


def coordinates_of(row: Row, columns: Columns) -> list[Coordinate]:
    """The row's two coordinates as text: from two columns, or from the halves of one cell."""
    if "position" in columns:
        cell = columns.cell(row, "position")
        halves = [cell, cell] if is_blank(cell) else _split(cell)
        return [Coordinate(columns.name("position"), half) for half in halves]
    roles = ("lon", "lat") if "lat" in columns else ("x", "y")
    return [Coordinate(columns.name(role), columns.cell(row, role)) for role in roles]


def _value(coordinate: Coordinate, hemispheres: str, lengths: Lengths, crs: str) -> float:
    column, cell = coordinate
    if is_blank(cell):
        raise ValueError(f"no position: {quoted(column)} is empty")
    try:
        if crs == DEGREES:
            return read_angle(cell, hemispheres, _degrees_in_unit(column))
        return lengths.read(cell, _metres_in_unit(column, crs)) / metres_per_unit(crs)
    except ValueError as error:
        raise type(error)(f"{column:.60}: {quoted(cell)} {error}") from None  # an AmbiguousNumber stays one


@cache
def _degrees_in_unit(column: str) -> float:
    return angle_unit(column) or 1.0


@cache
def _metres_in_unit(column: str, crs: str) -> float:
    """The column's unit, or else the system's. "Feet" in a system of survey feet are those."""
    own = length_unit(column)
    of_system = metres_per_unit(crs)
    return of_system if own is None or math.isclose(own, of_system, rel_tol=1e-5) else own


def _split(cell: str) -> list[str]:
    """The two coordinates in "POINT (1 2)", "[1, 2]" or "1,5; 2,5". A third, the altitude, is dropped."""
    inner = _WKT_POINT.sub("", cell[:200]).strip("()[] ")
    for separator in (";", ", ", None, ","):  # None is white space; a bare comma is last, since it may be decimal
        parts = [part.strip() for part in inner.split(separator)]
        has_altitude = len(parts) == 3 and separator != ","
        if len(parts) == 2 or has_altitude:
            return [part if "," in part else Exact(part) for part in parts[:2]]
    raise ValueError(f"{quoted(cell)} is not a pair of coordinates")
