"""Geometries as well-known text in a column of a table or a workbook, such as `SRID=27700;POLYGON ((…))`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np
import shapely

from anaconda_ros.importers.crs import local_grid
from anaconda_ros.importers.formats.geojson import MAX_NESTING, Feature, geometry_of
from anaconda_ros.importers.formats.gis.layers import Layer
from anaconda_ros.importers.formats.records import Records
from anaconda_ros.importers.formats.source import Source, listed, named, printable, quoted
from anaconda_ros.importers.formats.table import HeaderTest

_SRID = re.compile(r"srid ?= ?(?P<code>\d{1,9}) ?; ?", re.IGNORECASE)
_KIND_OF_SHAPE = r"((multi)?(polygon|linestring)|geometrycollection) ?z?m? ?\("
_SHAPE = re.compile(f"({_SRID.pattern})?{_KIND_OF_SHAPE}", re.IGNORECASE)
_POINT = re.compile(rf"({_SRID.pattern})?point ?z?m? ?\(", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"[(\[](?P<text>[^)\]]{1,20})[)\]]")
_COLUMN_NAME = re.compile(r"wkt|geom|^(shape|polygon|outline|footprint|boundary)$", re.IGNORECASE)


def names_geometry(header: Sequence[str]) -> bool:
    """Whether these cells can be the header of a table of shapes."""
    return any(_COLUMN_NAME.search(name) and not _SHAPE.match(name) for name in header)


def mentions_shapes(text: str) -> bool:
    return bool(re.search(_KIND_OF_SHAPE, text, re.IGNORECASE))


def has_only_shapes(cells: Sequence[str]) -> bool:
    """Whether there are lines or polygons among the cells, and no points."""
    return any(map(_SHAPE.match, cells)) and not any(map(_POINT.match, cells))


def wkt_layer(source: Source, name: str, records: Records) -> Layer:
    """A feature for each row, with its other cells as properties. No features, if no column has lines or polygons."""
    if any(map(_SHAPE.match, records.header)):
        raise source.error(records.where, "the shapes need a header above them, with a column such as 'wkt'")
    columns = _columns_with(_SHAPE, records)
    if not columns:
        return Layer(name, [], None)
    if len(columns) > 1:
        names = listed([quoted(records.header[column]) for column in columns])
        raise source.error(records.where, f"each of the columns {names} holds shapes; keep one")
    [column] = columns
    records = _without_srids(source, records, column)

    features = []
    for row in records.rows:
        try:
            if len(row.cells) > len(records.header):
                raise ValueError(row.fault)
            geometry = _geometry(row.cells.get(column, ""))
        except ValueError as error:
            raise source.error(row.where, str(error)) from None
        properties = {printable(records.header[n]): cell for n, cell in row.cells.items() if cell and n != column}
        features.append(Feature(where=named(row.where), id=None, properties=properties, geometry=geometry))
    unit = _IN_BRACKETS.search(records.header[column])
    return Layer(name, features, records.crs or (local_grid(unit["text"]) if unit else None))


def camera_rows(source: Source, records: Records, is_header: HeaderTest) -> Records:
    """If a column of points gives the positions: with the system that it names, and without its other shapes."""
    for column in _columns_with(_POINT, records):
        if is_header([name for n, name in enumerate(records.header) if n != column]):
            continue  # the positions are in other columns
        shapes = [named(row.where) for row in records.rows if _SHAPE.match(row.cells.get(column, ""))]
        if shapes:
            source.note(f"left out, since lines and polygons are no cameras: {listed(shapes)}")
        rows = [row for row in records.rows if not _SHAPE.match(row.cells.get(column, ""))]
        return _without_srids(source, replace(records, rows=rows), column)
    return records


def _columns_with(pattern: re.Pattern[str], records: Records) -> list[int]:
    found = {column for row in records.rows for column, cell in row.cells.items() if pattern.match(cell)}
    return sorted(column for column in found if column < len(records.header))


def _without_srids(source: Source, records: Records, column: int) -> Records:
    """With the one system that the column's cells name as `crs`."""
    crs = None
    rows = []
    for row in records.rows:
        cell = row.cells.get(column, "")
        srid = _SRID.match(cell)
        if srid:
            own = f"EPSG:{srid['code']}" if int(srid["code"]) else crs  # 0 is "unknown"
            if crs not in (None, own):
                raise source.error(row.where, f"is in {own}, and the rows above in {crs}; save them in one system")
            crs = own
            row = replace(row, cells=row.cells | {column: cell[srid.end() :]})
        rows.append(row)
    return replace(records, rows=rows, crs=crs or records.crs)


def _geometry(cell: str) -> dict[str, Any] | None:
    """Raises ValueError, with the cause."""
    if not cell:
        return None
    depths = accumulate(1 if bracket == "(" else -1 for bracket in re.findall("[()]", cell))
    if max(depths, default=0) > MAX_NESTING:  # measured first, since the parser recurses
        raise ValueError(f"its geometry is nested deeper than the limit of {MAX_NESTING} levels")
    try:
        with np.errstate(all="ignore"):
            return geometry_of(shapely.from_wkt(printable(cell)))
    except (shapely.errors.GEOSException, NotImplementedError) as error:
        raise ValueError(f"{quoted(cell)} is not WKT of points, lines or polygons: {str(error).strip():.100}") from None
