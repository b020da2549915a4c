"""Where the rows of a camera list stand."""

import re
from dataclasses import dataclass

import numpy as np

from anaconda_ros.site.footprint import Array
from anaconda_ros.site.geo import Origin
from anaconda_ros.site.importers import frames
from anaconda_ros.site.importers.columns import words
from anaconda_ros.site.importers.frames import DEGREES, METRES
from anaconda_ros.site.importers.numbers import FOOT, AmbiguousNumber, Numbers, is_blank
from anaconda_ros.site.importers.options import ImportOptions
from anaconda_ros.site.importers.records import Exact, Records, Row
from anaconda_ros.site.importers.source import Source, named, western

MAX_COORDINATE = 9e7  # [m] leaves room for the area within the site file's limit
MAX_SPREAD = 500e3  # [m] from the origin to most cameras; the projection is off by 0.1 % there


@dataclass(frozen=True)
class Positions:
    rows: list[Row]  # those with a position
    given: Array  # in `crs`
    points: Array  # in the site's metres
    crs: str
    origin: Origin | None


def unit_of(column: str) -> float:
    """The metres in one unit of a column such as "Height (ft)"."""
    return FOOT if {"ft", "feet"} & set(words(column)) else 1.0


def read_positions(
    source: Source, records: Records, columns: dict[str, int], numbers: Numbers, options: ImportOptions
) -> Positions:
    """Refuses a row with no usable position, or skips and names it if the options say so."""
    stated = options.crs and frames.parse_crs(options.crs, "--crs")
    if not stated and records.crs and "lat" not in columns:
        stated = frames.parse_crs(records.crs, f"{source.place('crs')} (--crs overrides it)")
    pair_name = "".join(words(records.header[columns["position"]])) if "position" in columns else ""
    lat_first = pair_name.startswith("lat")
    crs = stated or (DEGREES if "lat" in columns or lat_first or records.geojson else METRES)

    def reject(row: Row, cause: str) -> None:
        if not options.skip_bad_rows:
            raise source.error(row.where, f"{cause}; mend it, or leave such rows out with --skip-bad-rows")
        name = row.cells.get(columns.get("id", -1), "")
        source.note(f"skipped {named(row.where)}{f' ({western(name)!r:.60})' if name else ''}: {cause}")

    rows, pairs = [], []
    for row in records.rows:
        try:
            pairs.append(_pair(row, records, columns, numbers, crs == DEGREES, lat_first != options.swap_axes))
            rows.append(row)
        except AmbiguousNumber as error:
            raise source.error(row.where, str(error)) from None
        except ValueError as error:
            reject(row, str(error))
    given = np.array(pairs).reshape(-1, 2)
    if rows and not stated:
        _check_guess(source, rows[0], given, crs, "lat" in columns)

    earth = given if crs == METRES or not rows else frames.to_degrees(given, crs)
    usable = (np.abs(given) <= MAX_COORDINATE).all(axis=1) if crs == METRES else frames.on_earth(earth)
    if crs == DEGREES and 2 * usable.sum() < len(rows) and frames.on_earth(given[:, ::-1]).all():
        first = int(usable.argmin())
        cause = f"no latitude is {given[first, 1]:g}: latitude and longitude look swapped"
        raise source.error(rows[first].where, f"{cause}; if they are, give --swap-axes")
    for k in np.flatnonzero(~usable):
        limit = f"beyond the limit of {MAX_COORDINATE:g} m" if crs == METRES else f"not a place on Earth in {crs}"
        reject(rows[k], f"({given[k, 0]:.10g}, {given[k, 1]:.10g}) is {limit}")
    rows, given, earth = [row for row, ok in zip(rows, usable, strict=True) if ok], given[usable], earth[usable]
    if not rows:
        raise source.error("", "holds no camera with a position")

    origin = options.origin
    if crs != METRES and not origin:
        longitude, latitude = frames.middle(earth).round(6).tolist()
        origin = Origin(latitude, longitude)
    points = frames.to_site(given, crs, origin)
    if crs != METRES and np.quantile(np.hypot(*points.T), 0.6, method="lower") > MAX_SPREAD:
        hint = "check --origin, which is LAT,LON" if options.origin else "if they are in metres, give --crs metres"
        raise source.error("", f"many cameras lie over {MAX_SPREAD / 1000:g} km from the site's origin; {hint}")
    return Positions(rows, given, points if crs == METRES else points.round(3), crs, origin)


def _check_guess(source: Source, row: Row, given: Array, crs: str, named_degrees: bool) -> None:
    shown = f"positions such as ({given[0, 0]:.10g}, {given[0, 1]:.10g})"
    if crs == METRES and frames.look_like_degrees(given):
        hint = "give --crs degrees (longitude first, or add --swap-axes) or --crs metres"
        raise source.error(row.where, f"{shown} look like degrees, but the columns do not say so; {hint}")
    if crs == DEGREES and np.abs(frames.middle(given)).max() > 180:
        hint = "give --crs metres, or their system as in --crs EPSG:27700"
        raise source.error(row.where, f"{shown} are not longitude and latitude; {hint}")
    if crs == DEGREES and not named_degrees and len(given) > 1 and (given * 2 % 1 == 0).all():
        raise source.error(row.where, f"{shown} are too round for degrees; give --crs metres or --crs degrees")


def _pair(
    row: Row, records: Records, columns: dict[str, int], numbers: Numbers, degrees: bool, swap: bool
) -> list[float]:
    """The row's (x, y) or (longitude, latitude)."""
    if row.fault:
        raise ValueError(row.fault)
    indices = [columns[role] for role in ("lon", "lat", "x", "y", "position", "position") if role in columns]
    cells = [row.cells.get(k, "") for k in indices]
    if "position" in columns and not is_blank(cells[0]):
        cells = _split(cells[0])
    pair = []
    for k, cell, hemispheres in zip(*((v[::-1] if swap else v) for v in (indices, cells)), ("ew", "ns"), strict=True):
        column = western(records.header[k])
        if is_blank(cell):
            raise ValueError(f"no position: {column!r:.60} is empty")
        try:
            pair.append(numbers.angle(cell, hemispheres) if degrees else numbers.length(cell, unit_of(column)))
        except ValueError as error:
            raise type(error)(f"{column:.60}: {western(cell)!r:.60} {error}") from None
    return pair


def _split(cell: str) -> list[str]:
    """The two coordinates in "POINT (1 2)", "[1, 2]" or "1,5; 2,5"."""
    inner = re.sub(r"(?i)^point ?z?", "", cell[:200]).strip("()[] ")
    for separator in (";", ", ", None, ","):
        parts = inner.split(separator)
        if len(parts) == 2 or (len(parts) == 3 and separator != ","):
            return [Exact(part.strip()) if "," not in part else part.strip() for part in parts[:2]]
    raise ValueError(f"{western(cell)!r:.60} is not a pair of coordinates")
