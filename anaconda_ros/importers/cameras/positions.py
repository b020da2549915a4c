"""Reading where each camera stands, and checking that the numbers fit their coordinate system."""

import math
import re
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.importers import crs
from anaconda_ros.importers.cameras.columns import CameraList
from anaconda_ros.importers.formats.table import Row
from anaconda_ros.importers.input_file import InputFile, place_name, quoted
from anaconda_ros.importers.numbers import AmbiguousNumber, TypedCell, is_blank, read_angle
from anaconda_ros.importers.units import angle_unit, length_unit
from anaconda_ros.importers.words import plain_name
from anaconda_ros.site.geo import Origin

MAX_SPREAD = 500e3  # [m] from the origin to most cameras; the projection is off by 0.1 % there

_WIDE_SPACING = 300.0  # [m] from most cameras to the next; a plan in centimetres or millimetres gives more
_SMALLEST_SITE = 0.5  # [m]
_MAX_SKIP_NOTES = 10
_WKT_POINT = re.compile(r"^point ?z?", re.IGNORECASE)


@dataclass(frozen=True)
class Positions:
    """The rows that have a position, and those positions."""

    rows: list[Row]
    given: Floats  # (rows, 2) in the coordinate system `system`
    points: Floats  # (rows, 2) in the site's metres
    system: str
    origin: Origin | None

    def points_if_swapped(self) -> Floats:
        """Return where the cameras would stand if their two coordinates were the wrong way round."""
        return crs.to_site(np.fliplr(self.given), self.system, self.origin)

    def of_rows(self, indices: list[int]) -> "Positions":
        """Return the positions of these rows, which may repeat."""
        rows = [self.rows[k] for k in indices]
        return replace(self, rows=rows, given=self.given[indices], points=self.points[indices])


def read_positions(table: CameraList, all_rows: list[Row]) -> Positions:
    """Read each row's position. A row with none is an error, or with --skip-bad-rows is skipped and named."""
    source, options = table.source, table.options
    stated_system = _stated_system(table)
    latitude_first = table.has("position") and plain_name(table.name("position")).startswith("lat")
    implies_degrees = table.has("lat") or latitude_first or table.records.has_geometry
    system = stated_system or (crs.DEGREES if implies_degrees else crs.METRES)
    skipped: list[Row] = []

    def reject_or_skip(row: Row, cause: str) -> None:
        if not options.skip_bad_rows:
            raise source.error(row.where, f"{cause}; correct it, or leave such rows out with --skip-bad-rows")
        name = table.cell(row, "id")
        which = f"{place_name(row.where)} ({quoted(name)})" if name else place_name(row.where)
        skipped.append(row)
        if len(skipped) <= _MAX_SKIP_NOTES:
            source.note(f"skipped {which}: {cause}")
        else:
            source.note_item("also skipped, with no usable position", which)

    rows = []
    pairs = []
    for row in all_rows:
        try:
            pairs.append(_read_pair(table, row, system, swap=latitude_first != options.swap_axes))
            rows.append(row)
        except AmbiguousNumber as error:  # a question about the whole file, so never a row to skip
            raise source.error(row.where, str(error)) from None
        except ValueError as error:
            reject_or_skip(row, str(error))
    if not rows:
        raise source.error("", "holds no camera with a position")
    given = np.array(pairs)  # (rows, 2)
    if not stated_system:
        _check_assumed_system(table, rows[0], given, system)
    if system == crs.DEGREES:
        _check_not_swapped(source, rows, given)

    if crs.is_local(system):
        possible, fault = crs.within_limit(given), f"beyond the limit of {crs.MAX_COORDINATE:g} m"
    else:
        possible, fault = crs.on_earth(crs.to_degrees(given, system)), f"not a place on Earth in {system}"
    for k in np.flatnonzero(~possible):
        reject_or_skip(rows[k], f"{crs.point_text(given[k])} is {fault}")
    if not possible.any():
        raise source.error("", "holds no camera with a position")
    if system == crs.METRES:
        _note_doubtful_unit(table, rows[0], given[possible])
    return _project(source, list(compress(rows, possible)), given[possible], system, options.origin)


def unit_of_positions(table: CameraList) -> float:
    """Return the size in metres of the unit that the first column of the positions names, or 1."""
    return length_unit(table.name(next(filter(table.has, ("position", "x", "lon"))))) or 1.0


def _stated_system(table: CameraList) -> str | None:
    if table.options.crs:
        return crs.parse_crs(table.options.crs, "--crs")
    if table.records.crs and not table.has("lat"):  # latitudes are degrees, whatever system the geometries are in
        return crs.parse_crs(table.records.crs, f"{table.source.path}: crs (--crs overrides it)")
    return None


def _read_pair(table: CameraList, row: Row, system: str, swap: bool) -> list[float]:
    """Return the row's (x, y) or (longitude, latitude), or raise ValueError."""
    if row.fault:
        raise ValueError(row.fault)
    coordinates = _coordinates(table, row)
    if swap:
        coordinates.reverse()
    pair = []
    for (column, cell), hemispheres in zip(coordinates, ("ew", "ns"), strict=True):
        if is_blank(cell):
            raise ValueError(f"no position: {quoted(column)} is empty")
        try:
            if system == crs.DEGREES:
                pair.append(read_angle(cell, hemispheres, angle_unit(column)))
            else:
                system_unit = crs.metres_per_unit(system)
                unit = length_unit(column) or system_unit
                if math.isclose(unit, system_unit, rel_tol=1e-5):  # "feet" in a system of survey feet are those
                    unit = system_unit
                pair.append(table.lengths.read(cell, unit) / system_unit)
        except ValueError as error:
            raise type(error)(f"{column:.60}: {quoted(cell)} {error}") from None  # an AmbiguousNumber stays one
    return pair


def _coordinates(table: CameraList, row: Row) -> list[tuple[str, str]]:
    """Return the column's name and the text of each of the two coordinates."""
    if not table.has("position"):
        roles = ("lon", "lat") if table.has("lat") else ("x", "y")
        return [(table.name(role), table.cell(row, role)) for role in roles]
    column, cell = table.name("position"), table.cell(row, "position")
    if is_blank(cell):
        return [(column, cell), (column, cell)]
    # The cell is like "POINT (1 2)", "[1, 2]" or "1,5; 2,5". A third number, the altitude, is dropped.
    inner = _WKT_POINT.sub("", cell[:200]).strip("()[] ")
    for separator in (";", ", ", None, ","):  # None is white space; a bare comma is last, since it may be decimal
        parts = [part.strip() for part in inner.split(separator)]
        has_altitude = len(parts) == 3 and separator != ","
        if len(parts) == 2 or has_altitude:
            return [(column, part if "," in part else TypedCell(part)) for part in parts[:2]]
    raise ValueError(f"{quoted(cell)} is not a pair of coordinates")


def _check_assumed_system(table: CameraList, first_row: Row, given: Floats, system: str) -> None:
    """Reject numbers that do not fit the system that their columns' names suggest."""
    all_on_halves = (given * 2 % 1 == 0).all()  # as in a floor plan that was saved as GeoJSON
    is_bare = system == crs.METRES and all(_names_no_unit(*each) for each in _coordinates(table, first_row))
    in_metres = system == crs.METRES and unit_of_positions(table) == 1
    if (in_metres and crs.look_like_degrees(given)) or (is_bare and crs.look_like_a_country(given)):
        hint = "give --crs degrees (longitude first, or add --swap-axes) or --crs metres"
        cause = f"look like degrees, but the columns do not say so; {hint}"
    elif system == crs.DEGREES and np.abs(crs.middle(given)).max() > 180:
        cause = "are not longitude and latitude; give --crs metres, or their system as in --crs EPSG:27700"
    elif system == crs.DEGREES and all_on_halves and len(given) > 1 and not table.has("lat"):
        cause = "are too round for degrees; give --crs metres or --crs degrees"
    else:
        if is_bare and crs.could_be_degrees(given, decimals=1):
            table.source.note("positions were read as metres; if they are longitude and latitude, give --crs degrees")
        return
    raise table.source.error(first_row.where, f"positions such as {crs.point_text(given[0])} {cause}")


def _names_no_unit(column: str, cell: str) -> bool:
    return not length_unit(column) and not cell[-1:].isalpha()


def _check_not_swapped(source: InputFile, rows: list[Row], given: Floats) -> None:
    """Reject degrees of which most are off the Earth as they are, and all are on it the other way round."""
    impossible = np.flatnonzero(~crs.on_earth(given))
    if len(impossible) > len(rows) / 2 and crs.on_earth(np.fliplr(given)).all():
        _, latitude = given[impossible[0]]
        cause = f"no latitude is {latitude:g}: latitude and longitude look swapped"
        raise source.error(rows[impossible[0]].where, f"{cause}; if they are, give --swap-axes")


def _note_doubtful_unit(table: CameraList, first_row: Row, points: Floats) -> None:
    """Note the signs that coordinates which were read as metres may be in another unit."""
    source = table.source
    hint = "if that is wrong, put the unit in the column's name, as in 'x (mm)'"
    coordinates = _coordinates(table, first_row)
    bare = [column for column, cell in coordinates if _names_no_unit(column, cell)]
    if bare:
        only_one_has_a_unit = len(bare) == 1
        if only_one_has_a_unit or "(" in bare[0] or "[" in bare[0]:
            source.note(f"{quoted(bare[0])} names no known unit, and was read as metres; {hint}")
        places = shapely.points(np.unique(points, axis=0))
        _, gaps = shapely.STRtree(places).query_nearest(places, exclusive=True, all_matches=False, return_distance=True)
        if len(gaps) and np.median(gaps) >= _WIDE_SPACING:
            spacing = f"most cameras are {np.median(gaps):,.0f} m or more from the next"
            source.note(f"positions were read as metres, so {spacing}; {hint}")
    extent = float(np.ptp(points, axis=0).max())
    if 0 < extent < _SMALLEST_SITE:  # under "x (mm)", 13.250 may have meant thousands
        source.note(f"all cameras stand within {extent:.2g} m; check the unit of the positions, and --decimal")
    if unit_of_positions(table) != 1 and (table.options.area or table.options.obstacles):
        source.note("positions were converted to metres, but an area and obstacles must be in metres already")


def _project(source: InputFile, rows: list[Row], given: Floats, system: str, origin: Origin | None) -> Positions:
    """Project the positions around the stated origin, or else around their middle."""
    if crs.is_local(system):
        return Positions(rows, given, crs.to_site(given, system, None), system, origin)
    hint = "check --origin, which is LAT,LON" if origin else "if they are in metres, give --crs metres"
    if origin is None:
        longitude, latitude = crs.middle(crs.to_degrees(given, system)).round(6).tolist()
        origin = Origin(latitude, longitude)
    points = crs.to_site(given, system, origin)
    if np.quantile(np.hypot(*points.T), 0.6, method="lower") > MAX_SPREAD:  # a few far cameras are only outliers
        raise source.error("", f"many cameras lie over {MAX_SPREAD / 1000:g} km from the site's origin; {hint}")
    return Positions(rows, given, points.round(3), system, origin)
