"""GeoPackage, which is an SQLite database.

A database can hold programs: views, virtual tables and computed columns, which may read other files or never end.
None is run. Only the stored columns of plain tables are read, from a copy.
"""

import re
import sqlite3
import struct
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import shapely

from anaconda_ros.errors import listed
from anaconda_ros.importers.formats.features import MAX_FEATURES, MAX_NESTING, Feature, Geometry, Layer, from_shapely
from anaconda_ros.importers.input_file import MAX_BYTES, SIZE_LIMIT, InputFile, quoted

_PLAIN_TABLE = re.compile(r"create\s+table\b", re.IGNORECASE)
_ALLOWED = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_PRAGMA)  # and so no function
_ROW_NUMBERS = ("fid", "ogc_fid")  # the key that GIS programs add

# A geometry is a header, an envelope, and well-known binary (WKB).
_HEADER_SIZE = 8  # [bytes]
_ENVELOPE_SIZES = (0, 32, 48, 48, 64)  # [bytes] by the code in the header's flags
_POINT, _LINE, _POLYGON, _LAST_COLLECTION = 1, 2, 3, 7
_COORDINATES = (2, 3, 3, 4)  # of a point, by the thousands of its type: plain, Z, M and both


def read_geopackage(source: InputFile) -> list[Layer]:
    """Return a layer for each plain table of features or attributes."""
    journal = Path(f"{source.path}-wal")
    if journal.is_file() and journal.stat().st_size:
        source.note(f"edits that are only in {journal.name} were not read; close the program that has the file open")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.gpkg")
        copy.write_bytes(source.data)
        try:
            with closing(sqlite3.connect(f"{copy.as_uri()}?mode=ro&immutable=1", uri=True)) as connection:
                return _layers(source, _PlainTables(source, connection))
        except (sqlite3.Error, UnicodeError) as error:
            raise source.error("", f"a damaged GeoPackage: {error!s:.100}") from None
        except KeyError as error:
            raise source.error("", f"a damaged GeoPackage: the column {error!s:.60} is missing") from None


class _PlainTables:
    """A reader of a database's plain tables, within limits."""

    def __init__(self, source: InputFile, connection: sqlite3.Connection) -> None:
        self._source = source
        self._connection = connection
        self._bytes_left = MAX_BYTES  # a column's default is stored once, and read in every row
        connection.text_factory = lambda text: text.decode("utf-8", "surrogateescape")
        connection.execute("PRAGMA trusted_schema = OFF")
        connection.execute("PRAGMA cell_size_check = ON")
        connection.set_authorizer(lambda action, *_: sqlite3.SQLITE_OK if action in _ALLOWED else sqlite3.SQLITE_DENY)
        schema = connection.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'")
        self.names = {str(name).lower() for name, sql in schema if _PLAIN_TABLE.match(str(sql))}

    def rows(self, table: str) -> Iterator[dict[str, Any]]:
        """Yield the table's rows, or none if it is not a plain table."""
        if table.lower() not in self.names:
            return
        stored = self._connection.execute(f"PRAGMA table_info({_identifier(table)})")  # it omits computed columns
        columns = [name for _, name, *_ in stored]
        query = f"SELECT {', '.join(map(_identifier, columns))} FROM {_identifier(table)}"
        for count, values in enumerate(self._connection.execute(query), start=1):
            self._bytes_left -= sum(1 + len(value) if isinstance(value, str | bytes) else 1 for value in values)
            if count > MAX_FEATURES or self._bytes_left < 0:
                raise self._source.error(quoted(table), f"more than the limit of {MAX_FEATURES:,} rows or {SIZE_LIMIT}")
            yield dict(zip(columns, values, strict=True))


def _identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _layers(source: InputFile, tables: _PlainTables) -> list[Layer]:
    if "gpkg_contents" not in tables.names:
        raise source.error("", "is an SQLite database, but not a GeoPackage; export it as one, or as CSV")
    systems = {row["srs_id"]: _crs(row) for row in tables.rows("gpkg_spatial_ref_sys")}
    geometry_columns = {str(row["table_name"]).lower(): row for row in tables.rows("gpkg_geometry_columns")}
    kinds = {str(row["table_name"]): row["data_type"] for row in tables.rows("gpkg_contents")}

    layers = []
    not_read = []
    for name, kind in kinds.items():
        if name.lower() not in tables.names or kind not in ("features", "attributes"):
            not_read.append(quoted(name))
            continue
        column = geometry_columns.get(name.lower())
        geometry_name = str(column["column_name"]).lower() if column else None
        rows = enumerate(tables.rows(name), start=1)
        features = [_feature(source, f"{quoted(name)} row {n}", row, geometry_name) for n, row in rows]
        crs = systems.get(column["srs_id"]) if column else None
        caveat = f"{quoted(name)} declares no coordinate system, so it is a guess unless an option names it"
        layers.append(Layer(features, crs, name, caveat if column and not crs else ""))
    cause = "views, virtual tables and rasters are not read"
    if not_read and not layers:
        raise source.error("", f"{cause}: {listed(not_read)}; export them as plain layers")
    source.note_list(cause, not_read)
    return layers


def _crs(row: dict[str, Any]) -> str | None:
    organization = str(row["organization"]).upper()
    if organization in ("EPSG", "ESRI"):
        return f"{organization}:{row['organization_coordsys_id']}"
    definitions = (str(row.get(column) or "undefined") for column in ("definition_12_063", "definition"))
    return next((text for text in definitions if "undefined" not in text[:40].lower()), None)


def _feature(source: InputFile, where: str, row: dict[str, Any], geometry_name: str | None) -> Feature:
    geometry = None
    properties = {}
    for name, value in row.items():
        if name.lower() == geometry_name:
            try:
                geometry = None if value is None else _parse_geometry(value)
            except ValueError as error:
                raise source.error(where, str(error)) from None
        elif name.lower() not in _ROW_NUMBERS:
            properties[name] = f"({len(value):,} bytes)" if isinstance(value, bytes) else value
    return Feature(where=where, properties=properties, geometry=geometry)


def _parse_geometry(blob: Any) -> Geometry | None:
    if not isinstance(blob, bytes) or not blob.startswith(b"GP"):
        raise ValueError("its geometry is not a GeoPackage's")
    try:
        envelope_code = blob[3] >> 1 & 0b111
        wkb = blob[_HEADER_SIZE + _ENVELOPE_SIZES[envelope_code] :]
        _check_nesting(wkb, 0, depth=0)  # GEOS recurses without a limit, and would crash the process
        return from_shapely(shapely.from_wkb(wkb))
    except (LookupError, struct.error, shapely.errors.GEOSException):
        raise ValueError("its geometry is damaged") from None


def _check_nesting(wkb: bytes, start: int, depth: int) -> int:
    """Step over one geometry, check its depth, and return the offset of its end."""
    if depth > MAX_NESTING:
        raise ValueError(f"its geometry is nested deeper than the limit of {MAX_NESTING} levels")
    integer = {0: ">I", 1: "<I"}[wkb[start]]  # the first byte gives the byte order
    dimensions, kind = divmod(struct.unpack_from(integer, wkb, start + 1)[0], 1000)
    point_size = 8 * _COORDINATES[dimensions]
    if not _POINT <= kind <= _LAST_COLLECTION:
        raise ValueError("its geometry has curves or surfaces; export straight ones, as ogr2ogr -nlt CONVERT_TO_LINEAR")
    if kind == _POINT:
        return start + 5 + point_size
    (count,) = struct.unpack_from(integer, wkb, start + 5)
    offset = start + 9
    if kind == _LINE:
        return offset + count * point_size
    for _ in range(count):
        if kind == _POLYGON:
            (corners,) = struct.unpack_from(integer, wkb, offset)
            offset += 4 + corners * point_size
        else:
            offset = _check_nesting(wkb, offset, depth + 1)
    return offset
