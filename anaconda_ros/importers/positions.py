"""Where the rows of a camera list stand."""

import math
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import shapely

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.importers.columns import Columns
from anaconda_ros.importers.coordinates import coordinates_of, read_pair
from anaconda_ros.importers.crs import (
    DEGREES,
    MAX_COORDINATE,
    METRES,
    is_local,
    look_like_degrees,
    metres_per_unit,
    middle,
    on_earth,
    parse_crs,
    point_text,
    swapped,
    to_degrees,
    to_site,
    within_limit,
)
from anaconda_ros.importers.formats.records import Records, Row
from anaconda_ros.importers.formats.source import Source, listed, named, quoted
from anaconda_ros.importers.numbers import AmbiguousNumber, Lengths
from anaconda_ros.importers.options import ImportOptions
from anaconda_ros.importers.units import FOOT, length_unit
from anaconda_ros.importers.words import plain_name
from anaconda_ros.site.geo import Origin

MAX_SPREAD = 500e3  # [m] from the origin to most cameras; the projection is off by 0.1 % there

_WIDE_SPACING = 300.0  # [m] from most cameras to the next; a plan in centimetres or millimetres gives more
_SMALLEST_SITE = 0.5  # [m]
_MAX_SKIP_NOTES = 10


@dataclass(frozen=True, kw_only=True)
class Positions:
    rows: list[Row]  # those with a position
    given: Floats  # (rows, 2) in `crs`
    points: Floats  # (rows, 2) in the site's metres
    crs: str
    origin: Origin | None

    def points_if_swapped(self) -> Floats:
        """Where the cameras would stand if their two coordinates were the wrong way round, as (rows, 2)."""
        return to_site(swapped(self.given), self.crs, self.origin)

    def of_rows(self, indices: list[int]) -> "Positions":
        """The positions of those rows, of which some may come more than once."""
        rows = [self.rows[k] for k in indices]
        return replace(self, rows=rows, given=self.given[indices], points=self.points[indices])


def read_positions(
    source: Source, records: Records, columns: Columns, lengths: Lengths, options: ImportOptions
) -> Positions:
    """Refuses a row with no usable position, or skips and names it if the options say so."""
    stated_crs = _stated_crs(source, records, columns, options)
    latitude_first = "position" in columns and plain_name(columns.name("position")).startswith("lat")
    implies_degrees = "lat" in columns or latitude_first or records.has_geometry
    crs = stated_crs or (DEGREES if implies_degrees else METRES)
    swap = latitude_first != options.swap_axes

    skipped: list[tuple[str, str]] = []  # which row, and why

    def refuse_or_skip(row: Row, cause: str) -> None:
        if not options.skip_bad_rows:
            raise source.error(row.where, f"{cause}; mend it, or leave such rows out with --skip-bad-rows")
        name = columns.cell(row, "id")
        which = f"{named(row.where)} ({quoted(name)})" if name else named(row.where)
        skipped.append((which, cause))

    rows = []
    pairs = []
    for row in records.rows:
        try:
            pairs.append(read_pair(row, columns, lengths, crs, swap))
            rows.append(row)
        except AmbiguousNumber as error:  # a question about the whole file, so never a row to skip
            raise source.error(row.where, str(error)) from None
        except ValueError as error:
            refuse_or_skip(row, str(error))
    if not rows:
        raise source.error("", "holds no camera with a position")
    given = np.array(pairs)  # (rows, 2)
    if not stated_crs:
        _check_assumed_crs(source, rows[0], given, crs, columns)

    possible = within_limit(given) if is_local(crs) else on_earth(to_degrees(given, crs))  # (rows,)
    if crs == DEGREES:
        _check_not_swapped(source, rows, given, possible)
    fault = f"beyond the limit of {MAX_COORDINATE:g} m" if is_local(crs) else f"not a place on Earth in {crs}"
    for k in np.flatnonzero(~possible):
        refuse_or_skip(rows[k], f"{point_text(given[k])} is {fault}")
    if not possible.any():
        raise source.error("", "holds no camera with a position")
    _note_skipped(source, skipped)
    if crs == METRES:
        _note_doubtful_unit(source, rows[0], given[possible], columns)
        _note_tiny_site(source, given[possible])
        if _unit_of_positions(columns) != 1 and (options.area or options.obstacles):
            source.note("positions were converted to metres, but an area and obstacles must be in metres already")
    return _on_site(source, list(compress(rows, possible)), given[possible], crs, options.origin)


def _note_skipped(source: Source, skipped: list[tuple[str, str]]) -> None:
    for which, cause in skipped[:_MAX_SKIP_NOTES]:
        source.note(f"skipped {which}: {cause}")
    others = [which for which, _ in skipped[_MAX_SKIP_NOTES:]]
    if others:
        source.note(f"also skipped, with no usable position: {listed(others)}")


def are_in_feet(columns: Columns, crs: str) -> bool:
    """Whether the positions are, by their column's name or their system."""
    return any(math.isclose(unit, FOOT, rel_tol=1e-4) for unit in (_unit_of_positions(columns), metres_per_unit(crs)))


def _unit_of_positions(columns: Columns) -> float:
    """The metres in the unit that the first column of the positions names."""
    role = next(role for role in ("position", "x", "lon") if role in columns)
    return length_unit(columns.name(role)) or 1.0


def _note_doubtful_unit(source: Source, first_row: Row, points: Floats, columns: Columns) -> None:
    """Say so if coordinates that state no unit may not be the metres that they were taken for."""
    coordinates = coordinates_of(first_row, columns)
    bare = [column for column, cell in coordinates if not length_unit(column) and not cell[-1:].isalpha()]
    if not bare:
        return
    hint = "if that is wrong, put the unit in the column's name, as in 'x (mm)'"
    only_one_has_a_unit = len(bare) == 1
    has_unknown_unit = "(" in bare[0] or "[" in bare[0]
    if only_one_has_a_unit or has_unknown_unit:
        source.note(f"{quoted(bare[0])} names no known unit, and was read as metres; {hint}")

    places = shapely.points(np.unique(points, axis=0))
    _, gaps = shapely.STRtree(places).query_nearest(places, exclusive=True, all_matches=False, return_distance=True)
    if len(gaps) and np.median(gaps) >= _WIDE_SPACING:
        spacing = f"most cameras are {np.median(gaps):,.0f} m or more from the next"
        source.note(f"positions were read as metres, so {spacing}; {hint}")


def _note_tiny_site(source: Source, points: Floats) -> None:
    """Under "x (mm)", 13.250 may be thousands of millimetres, or metres."""
    extent = float(np.ptp(points, axis=0).max())
    if 0 < extent < _SMALLEST_SITE:
        source.note(f"all cameras stand within {extent:.2g} m; check the unit of the positions, and --decimal")


def _stated_crs(source: Source, records: Records, columns: Columns, options: ImportOptions) -> str | None:
    """The system that the options or the file name."""
    if options.crs:
        return parse_crs(options.crs, "--crs")
    if records.crs and "lat" not in columns:  # latitudes are degrees, whatever system the file's geometries are in
        return parse_crs(records.crs, f"{source.place('crs')} (--crs overrides it)")
    return None


def _on_site(source: Source, rows: list[Row], given: Floats, crs: str, stated_origin: Origin | None) -> Positions:
    """Project the positions around the stated origin, or else around their middle."""
    if is_local(crs):
        return Positions(rows=rows, given=given, points=to_site(given, crs, None), crs=crs, origin=stated_origin)
    origin = stated_origin
    if origin is None:
        longitude, latitude = middle(to_degrees(given, crs)).round(6).tolist()
        origin = Origin(latitude, longitude)
    points = to_site(given, crs, origin)  # (rows, 2)

    distances = np.hypot(*points.T)
    if np.quantile(distances, 0.6, method="lower") > MAX_SPREAD:  # a few far cameras are only outliers
        hint = "check --origin, which is LAT,LON" if stated_origin else "if they are in metres, give --crs metres"
        raise source.error("", f"many cameras lie over {MAX_SPREAD / 1000:g} km from the site's origin; {hint}")
    return Positions(rows=rows, given=given, points=points.round(3), crs=crs, origin=origin)


def _check_assumed_crs(source: Source, first_row: Row, given: Floats, crs: str, columns: Columns) -> None:
    """Refuse numbers that do not fit the system that their columns' names suggest."""
    shown = f"positions such as {point_text(given[0])}"
    if crs == METRES:
        if _unit_of_positions(columns) == 1 and look_like_degrees(given):
            hint = "give --crs degrees (longitude first, or add --swap-axes) or --crs metres"
            raise source.error(first_row.where, f"{shown} look like degrees, but the columns do not say so; {hint}")
        return
    if np.abs(middle(given)).max() > 180:
        hint = "give --crs metres, or their system as in --crs EPSG:27700"
        raise source.error(first_row.where, f"{shown} are not longitude and latitude; {hint}")
    all_on_halves = (given * 2 % 1 == 0).all()  # as in a floor plan that was saved as GeoJSON
    if all_on_halves and len(given) > 1 and "lat" not in columns:
        raise source.error(first_row.where, f"{shown} are too round for degrees; give --crs metres or --crs degrees")


def _check_not_swapped(source: Source, rows: list[Row], given: Floats, possible: Bools) -> None:
    """Refuse degrees of which most are off the Earth as they are, and all are on it the other way round."""
    most_are_impossible = 2 * possible.sum() < len(rows)
    if most_are_impossible and on_earth(swapped(given)).all():
        first = np.flatnonzero(~possible)[0]
        _, latitude = given[first]
        cause = f"no latitude is {latitude:g}: latitude and longitude look swapped"
        raise source.error(rows[first].where, f"{cause}; if they are, give --swap-axes")
