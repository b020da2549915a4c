"""GeoPackage, which is an SQLite database.

A database can hold programs: views, virtual tables and computed columns, which may reach other files or never end.
None is run. Only the stored columns of plain tables are read, from a copy.
"""

import re
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from anaconda_ros.importers.formats.geojson import MAX_FEATURES, Feature
from anaconda_ros.importers.formats.gis.layers import Layer
from anaconda_ros.importers.formats.gis.wkb import read_geometry
from anaconda_ros.importers.formats.source import MAX_BYTES, Source, listed, quoted

_PLAIN_TABLE = re.compile(r"create\s+table\b", re.IGNORECASE)
_ALLOWED = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_PRAGMA)  # and so no function
_ROW_NUMBERS = ("fid", "ogc_fid")  # the key that GIS programs add

_Row = dict[str, Any]


def read_geopackage(source: Source) -> list[Layer]:
    journal = Path(f"{source.path}-wal")
    if journal.is_file() and journal.stat().st_size:
        source.note(f"edits that are only in {journal.name} were not read; close the program that has the file open")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.gpkg")
        copy.write_bytes(source.data)
        try:
            with closing(sqlite3.connect(f"{copy.as_uri()}?mode=ro&immutable=1", uri=True)) as connection:
                return _layers(source, _Tables(source, connection))
        except (sqlite3.Error, UnicodeError) as error:
            raise source.error("", f"a damaged GeoPackage: {error!s:.100}") from None
        except KeyError as error:
            raise source.error("", f"a damaged GeoPackage: the column {error!s:.60} is missing") from None


class _Tables:
    """The plain tables of a database."""

    def __init__(self, source: Source, connection: sqlite3.Connection) -> None:
        self._source = source
        self._connection = connection
        self._room = MAX_BYTES  # a column's default is stored once, and read in every row
        connection.text_factory = lambda text: text.decode("utf-8", "surrogateescape")
        connection.execute("PRAGMA trusted_schema = OFF")
        connection.execute("PRAGMA cell_size_check = ON")
        connection.set_authorizer(lambda action, *_: sqlite3.SQLITE_OK if action in _ALLOWED else sqlite3.SQLITE_DENY)
        schema = connection.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'")
        self._names = {str(name).lower() for name, sql in schema if _PLAIN_TABLE.match(str(sql))}

    def __contains__(self, table: str) -> bool:
        return table.lower() in self._names

    def rows(self, table: str) -> Iterator[_Row]:
        """None of what is not a plain table."""
        if table not in self:
            return
        stored = self._connection.execute(f"PRAGMA table_info({_identifier(table)})")  # it omits computed columns
        columns = [name for _, name, *_ in stored]
        query = f"SELECT {', '.join(map(_identifier, columns))} FROM {_identifier(table)}"
        for count, values in enumerate(self._connection.execute(query), start=1):
            self._room -= sum(1 + len(value) if isinstance(value, str | bytes) else 1 for value in values)
            if count > MAX_FEATURES or self._room < 0:
                limits = f"{MAX_FEATURES:,} rows or {MAX_BYTES / 2**20:g} MiB"
                raise self._source.error(quoted(table), f"more than the limit of {limits}")
            yield dict(zip(columns, values, strict=True))


def _layers(source: Source, tables: _Tables) -> list[Layer]:
    if "gpkg_contents" not in tables:
        raise source.error("", "is an SQLite database, and no GeoPackage; export it as one, or as CSV")
    systems = {row["srs_id"]: _system(row) for row in tables.rows("gpkg_spatial_ref_sys")}
    geometry_columns = {str(row["table_name"]).lower(): row for row in tables.rows("gpkg_geometry_columns")}
    kinds = {str(row["table_name"]): row["data_type"] for row in tables.rows("gpkg_contents")}

    layers = []
    not_read = []
    for name, kind in kinds.items():
        if name not in tables or kind not in ("features", "attributes"):
            not_read.append(quoted(name))
            continue
        column = geometry_columns.get(name.lower())
        geometry_name = str(column["column_name"]).lower() if column else None
        features = [_feature(source, name, n, row, geometry_name) for n, row in enumerate(tables.rows(name), start=1)]
        crs = systems.get(column["srs_id"]) if column else None
        doubt = f"{quoted(name)} declares no coordinate system, so it is a guess unless an option names it"
        layers.append(Layer(name, features, crs, doubt if column and not crs else ""))
    if not_read:
        cause = f"views, virtual tables and rasters are not read: {listed(not_read)}"
        if not layers:
            raise source.error("", f"{cause}; export them as plain layers")
        source.note(cause)
    return layers


def _system(row: _Row) -> str | None:
    organization = str(row["organization"]).upper()
    if organization in ("EPSG", "ESRI"):
        return f"{organization}:{row['organization_coordsys_id']}"
    definitions = (str(row.get(column) or "undefined") for column in ("definition_12_063", "definition"))
    return next((text for text in definitions if "undefined" not in text[:40].lower()), None)


def _feature(source: Source, table: str, number: int, row: _Row, geometry_name: str | None) -> Feature:
    where = f"{quoted(table)} row {number}"
    geometry = None
    properties = {}
    for name, value in row.items():
        if name.lower() == geometry_name:
            try:
                geometry = read_geometry(value)
            except ValueError as error:
                raise source.error(where, str(error)) from None
        elif name.lower() not in _ROW_NUMBERS:
            properties[name] = f"({len(value):,} bytes)" if isinstance(value, bytes) else value
    return Feature(where=where, id=None, properties=properties, geometry=geometry)


def _identifier(name: str) -> str:
    escaped = name.replace('"', '""')
    return f'"{escaped}"'
