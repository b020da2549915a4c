"""Geometries as well-known text (WKT) in a column of a table, such as `SRID=27700;POLYGON ((…))`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np
import shapely

from anaconda_ros.errors import listed
from anaconda_ros.importers.crs import local_grid
from anaconda_ros.importers.formats.features import MAX_NESTING, Feature, Geometry, Layer, from_shapely
from anaconda_ros.importers.formats.table import HeaderTest, Records
from anaconda_ros.importers.input_file import InputFile, decoded, place_name, quoted

MENTION_OF_SHAPE = re.compile(r"((multi)?(polygon|linestring)|geometrycollection) ?z?m? ?\(", re.IGNORECASE)

_SRID = re.compile(r"srid ?= ?(?P<code>\d{1,9}) ?; ?", re.IGNORECASE)
_SHAPE = re.compile(f"({_SRID.pattern})?{MENTION_OF_SHAPE.pattern}", re.IGNORECASE)
_POINT = re.compile(rf"({_SRID.pattern})?point ?z?m? ?\(", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"[(\[](?P<text>[^)\]]{1,20})[)\]]")
_COLUMN_NAME = re.compile(r"wkt|geom|^(shape|polygon|outline|footprint|boundary)$", re.IGNORECASE)


def names_geometry(header: Sequence[str]) -> bool:
    """Return whether these cells can be the header of a table of shapes."""
    return any(_COLUMN_NAME.search(name) and not _SHAPE.match(name) for name in header)


def has_only_shapes(cells: Sequence[str]) -> bool:
    """Return whether there are lines or polygons among the cells, and no points."""
    return any(map(_SHAPE.match, cells)) and not any(map(_POINT.match, cells))


def wkt_layer(source: InputFile, records: Records) -> Layer:
    """Make a feature of each row, with its other cells as properties. With no column of shapes, the layer is empty."""
    if any(map(_SHAPE.match, records.header)):
        raise source.error(records.where, "the shapes need a header above them, with a column such as 'wkt'")
    columns = _columns_with(_SHAPE, records)
    if not columns:
        return Layer([], None)
    if len(columns) > 1:
        names = listed([quoted(records.header[column]) for column in columns])
        raise source.error(records.where, f"each of the columns {names} holds shapes; keep one")
    [column] = columns
    records = _without_srids(source, records, column)

    features = []
    for row in records.rows:
        if len(row.cells) > len(records.header):
            raise source.error(row.where, row.fault)
        try:
            geometry = _parse_wkt(row.cells[column]) if row.cells.get(column) else None
        except ValueError as error:
            raise source.error(row.where, str(error)) from None
        properties = {decoded(records.header[n]): cell for n, cell in row.cells.items() if cell and n != column}
        features.append(Feature(where=place_name(row.where), properties=properties, geometry=geometry))
    unit = _IN_BRACKETS.search(records.header[column])
    return Layer(features, records.crs or (local_grid(unit["text"]) if unit else None))


def point_rows(source: InputFile, records: Records, is_header: HeaderTest) -> Records:
    """If a column of WKT gives the cameras' positions, take its system and leave out its lines and polygons."""
    for column in _columns_with(_POINT, records):
        if is_header([name for n, name in enumerate(records.header) if n != column]):
            continue  # the positions are in other columns
        rows = []
        for row in records.rows:
            if _SHAPE.match(row.cells.get(column, "")):
                source.note_item("left out, since lines and polygons are not cameras", place_name(row.where))
            else:
                rows.append(row)
        return _without_srids(source, replace(records, rows=rows), column)
    return records


def _columns_with(pattern: re.Pattern[str], records: Records) -> list[int]:
    found = {column for row in records.rows for column, cell in row.cells.items() if pattern.match(cell)}
    return sorted(column for column in found if column < len(records.header))


def _without_srids(source: InputFile, records: Records, column: int) -> Records:
    """Move the system that the column's cells name to `crs`."""
    crs = None
    rows = []
    for row in records.rows:
        cell = row.cells.get(column, "")
        if srid := _SRID.match(cell):
            own = f"EPSG:{srid['code']}" if int(srid["code"]) else crs  # 0 is "unknown"
            if crs not in (None, own):
                raise source.error(row.where, f"is in {own}, and the rows above in {crs}; save them in one system")
            crs = own
            row = replace(row, cells=row.cells | {column: cell[srid.end() :]})
        rows.append(row)
    return replace(records, rows=rows, crs=crs or records.crs)


def _parse_wkt(cell: str) -> Geometry | None:
    depths = accumulate(1 if bracket == "(" else -1 for bracket in re.findall("[()]", cell))
    if max(depths, default=0) > MAX_NESTING:  # GEOS recurses without a limit, and would crash the process
        raise ValueError(f"its geometry is nested deeper than the limit of {MAX_NESTING} levels")
    try:
        with np.errstate(all="ignore"):
            return from_shapely(shapely.from_wkt(decoded(cell)))
    except (shapely.errors.GEOSException, NotImplementedError) as error:
        raise ValueError(f"{quoted(cell)} is not WKT of points, lines or polygons: {str(error).strip():.100}") from None
