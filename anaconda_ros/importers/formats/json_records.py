"""Parsing JSON within limits, and turning its records, or the features of any map, into the rows of a camera list."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from anaconda_ros.errors import InputError, listed
from anaconda_ros.files import without_paste_marks
from anaconda_ros.importers.crs import local_grid
from anaconda_ros.importers.formats.features import Feature, Layer, member, points_of, type_of
from anaconda_ros.importers.formats.json_layers import arcgis_crs, arcgis_layers, geojson_crs, geojson_layer
from anaconda_ros.importers.formats.json_tables import ArrayTable, array_tables, has_arrays, lists_in
from anaconda_ros.importers.formats.layers import merge_layers_for
from anaconda_ros.importers.formats.table import GEOMETRY_X, GEOMETRY_Y, MAX_COLUMNS, MAX_ROWS, HeaderTest, Records, Row
from anaconda_ros.importers.input_file import InputFile, quoted
from anaconda_ros.importers.numbers import TypedCell

MAX_DEPTH = 32
_SAMPLE = 100  # records whose keys show what a list holds

# An object that is empty or starts with a key, or a list that is empty or starts with a list or an object.
START_OF_JSON = re.compile(r'[\s\x1e]*(\{\s*["}]|\[\s*[\[\]{])')
_START_OF_VALUE = re.compile(r"[^\s\x1e]")  # \x1e separates the records of a JSON text sequence
# A quote; plain characters and escapes; and the closing quote, which is optional so that no search starts over.
_STRING = re.compile(r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?')
# In Shift JIS and GBK, the second byte of a character can be that of a backslash, and is then no escape.
_BACKSLASH_AFTER_NON_ASCII = re.compile(r"(?<=[^\x00-\x7f])\\")
_UNDECODED_BYTE = "\udc81"  # one that Windows-1252 lacks, so that the text never passes as Western


class _Record(NamedTuple):
    """The values that will become one row."""

    where: str
    values: Any
    fault: str = ""


def json_records(source: InputFile, is_header: HeaderTest, wanted: str | None) -> Records:
    """Make a row of each point or record. Nested keys become columns such as `location.lat`."""
    data = parse_json(source)
    layers = list(arcgis_layers(source, data))
    if any(layer.crs for layer in layers):  # with no system, x and y are plain columns, as in any record
        if len(layers) == 1 and (wanted or "").lower().endswith("features"):  # it names the only list
            wanted = None
        return feature_records(source, merge_layers_for(source, layers, "cameras", wanted))
    if layer := geojson_layer(source, data):
        return feature_records(source, layer)

    records = _plain_records(source, data, is_header, wanted)
    unit_name = member(data, "units") or member(data, "unit")
    unit = local_grid(unit_name) if isinstance(unit_name, str) else None
    if unit_name is not None and unit is None:
        source.note(f"its units, {unit_name!r:.60}, are not understood and were not used")
    code = member(data, "epsg") or member(data, "srid")
    crs = geojson_crs(data) or arcgis_crs(data) or (f"{code!s:.80}" if code else unit)
    return replace(_as_table(source, records, crs, has_geometry=False), unit=unit)


def feature_records(source: InputFile, layer: Layer) -> Records:
    """Make a row of each point, with its feature's properties as columns."""
    if not any(feature.geometry for feature in layer.features):  # the positions are among the properties
        records = [_Record(feature.where, _values_of(feature)) for feature in layer.features]
        return _as_table(source, records, layer.crs, has_geometry=False)

    has_points = any(feature.has_point for feature in layer.features)
    features = []
    for feature in layer.features:
        if has_points and feature.is_shape and not feature.has_point:
            source.note_item("left out, since lines and polygons are not cameras", feature.name)
        else:
            features.append(feature)
    return _as_table(source, _point_records(features), layer.crs, has_geometry=True)


def parse_json(source: InputFile) -> Any:
    """Return the file's value, or a list if it holds several, as JSON Lines does."""
    text = without_paste_marks(source.text)
    try:
        return _parse(source, text)
    except InputError:
        if not _BACKSLASH_AFTER_NON_ASCII.search(text):
            raise
        return _parse(source, _BACKSLASH_AFTER_NON_ASCII.sub(_UNDECODED_BYTE, text))


def _parse(source: InputFile, text: str) -> Any:
    if _depth(text) > MAX_DEPTH:  # measured first, since the parser recurses
        raise source.error("", f"nested deeper than the limit of {MAX_DEPTH} levels")

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            [(repeated, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise source.error("", f"the key {repeated!r:.60} is given twice in one object")
        return mapping

    def integer(digits: str) -> float:
        # Python cannot parse an int of thousands of digits. As a float it is infinite, and is rejected later.
        return int(digits) if len(digits) < 100 else float(digits)

    # Not strict: a string may hold a raw tab or line break.
    decoder = json.JSONDecoder(object_pairs_hook=without_repeats, parse_int=integer, strict=False)
    values = []
    end = 0
    try:
        while next_value := _START_OF_VALUE.search(text, end):
            value, end = decoder.raw_decode(text, next_value.start())
            values.append(value)
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, f"not valid JSON at column {error.colno}: {error.msg}") from None
    return values[0] if len(values) == 1 else values


def _depth(text: str) -> int:
    """Measure how deeply the brackets outside strings are nested. A file may have millions, so this uses numpy."""
    characters = np.frombuffer(_STRING.sub("", text).encode("ascii", "ignore"), np.uint8)
    brackets = characters[np.isin(characters, list(b"[]{}"))]
    steps = np.where(np.isin(brackets, list(b"[{")), np.int32(1), np.int32(-1))
    return int(np.cumsum(steps, dtype=np.int32).max(initial=0))


def _plain_records(source: InputFile, data: Any, is_header: HeaderTest, wanted: str | None) -> list[_Record]:
    """Find the records: in a list at the top or under a key, in a mapping from ids to records, or a single one."""
    lists = {path: value for path, value in _leaves(data) if isinstance(value, list)}
    of_objects = {path: items for path, items in lists.items() if any(isinstance(item, dict) for item in items)}
    tables = array_tables(dict(lists_in(data)), is_header)
    all_paths = list(dict.fromkeys([*tables, *of_objects]))

    key = (wanted or "cameras").lower()
    paths = [path for path in all_paths if key in (path.lower(), path.lower().split(".")[-1])]
    if not paths and not wanted:
        paths = _likely_lists(source, of_objects, tables, is_header)
    if not paths and not wanted:
        records = _records_without_a_list(data)
        arrays = [path for path, items in lists.items() if has_arrays(items)]
        if not arrays or _have_positions([record.values for record in records], is_header):
            return records
        paths = [path for path in arrays if path in tables]  # so that the error lists the table's columns
        if not paths:
            width = len(lists[arrays[0]][0])
            cause = f"the rows are arrays of {width} values, and no list has their {width} names"
            raise source.error(arrays[0], f"{cause}; add the names as the first row")
    if len(paths) != 1:
        cause = f"there is no single list {quoted(wanted)}; " if wanted else ""
        hint = f"say with --records which list holds the cameras: {listed(all_paths) or 'none'}"
        raise source.error("", cause + hint)
    [path] = paths
    if path in tables:
        return _array_records(source, path, tables[path])
    return [_Record(f"{path}[{n}]", values) for n, values in enumerate(of_objects[path])]


def _likely_lists(
    source: InputFile, of_objects: dict[str, list[Any]], tables: dict[str, ArrayTable], is_header: HeaderTest
) -> list[str]:
    """Return the lists that may hold the cameras. Lists of objects win, unless only a table has positions."""
    with_positions = [path for path, table in tables.items() if is_header(table.header)]
    if not with_positions:
        return list(of_objects)
    # The description of a column may have a "position" too.
    others = [path for path, items in of_objects.items() if all(items is not t.columns for t in tables.values())]
    if not any(_have_positions(of_objects[path], is_header) for path in others):
        return with_positions
    source.note(f"the cameras were read from {others[0]}, not from {listed(with_positions)}; --records chooses")
    return others


def _have_positions(records: list[Any], is_header: HeaderTest) -> bool:
    names = dict.fromkeys(name for record in records[:_SAMPLE] for name, _ in _leaves(record))
    return is_header(list(names)[:MAX_COLUMNS])


def _records_without_a_list(data: Any) -> list[_Record]:
    cameras = member(data, "cameras")
    if cameras is None:
        cameras = data
    if isinstance(cameras, list):  # empty, or of things that are not records
        return [_Record(f"[{n}]", item) for n, item in enumerate(cameras)]
    if isinstance(cameras, dict) and all(isinstance(values, dict) for values in cameras.values()):
        return [_Record(f"{name:.60}", {"id": name} | values) for name, values in cameras.items()]
    return [_Record("[0]", cameras)]


def _array_records(source: InputFile, path: str, table: ArrayTable) -> list[_Record]:
    width = len(table.columns)
    if width > MAX_COLUMNS or len(table.rows) > MAX_ROWS:
        raise source.error(path, f"more than the limit of {MAX_ROWS:,} cameras or {MAX_COLUMNS} keys")
    names = [name.lower() for name in table.names if name]
    for name, count in Counter(names).items():
        if count > 1:
            raise source.error(path, f"two columns are called {quoted(name)}; rename one")
    if len(names) < width:
        source.note(f"columns that were not used, being unnamed or the server's own: {width - len(names)}")
    records = []
    for n, row in enumerate(table.rows, start=table.first_index):
        # Below a first row of names, as in a spreadsheet, empty cells at the end may be left out.
        fits = isinstance(row, list) and (len(row) <= width if table.first_index else len(row) == width)
        values = table.record(row) if isinstance(row, list) else {}
        records.append(_Record(f"{path}[{n}]", values, "" if fits else f"not a row of {width} values"))
    return records


def _point_records(features: list[Feature]) -> Iterator[_Record]:
    """Yield a record for each point of each feature, or one that says why the feature has none."""
    for feature in features:
        values = _values_of(feature)
        points = points_of(feature.geometry)
        if not points:
            kind = type_of(feature.geometry)
            what = f"a {kind:.30}" if kind else "missing"
            yield _Record(feature.where, values, f"its geometry is {what}, not a point")
        for point in points:
            if isinstance(point, list) and len(point) >= 2:
                yield _Record(feature.where, values | {GEOMETRY_X: point[0], GEOMETRY_Y: point[1]})
            else:
                yield _Record(feature.where, values, "its point needs two coordinates")


def _values_of(feature: Feature) -> dict[str, Any]:
    """Return the feature's properties, with its id unless they have their own."""
    if feature.id is None or member(feature.properties, "id") is not None:
        return feature.properties
    # OpenStreetMap's exports repeat the id as "@id", and two columns of ids would be ambiguous.
    others = {key: value for key, value in feature.properties.items() if key.lower() not in ("id", "@id")}
    return others | {"id": feature.id}


def _as_table(source: InputFile, records: Iterable[_Record], crs: str | None, *, has_geometry: bool) -> Records:
    header = [GEOMETRY_X, GEOMETRY_Y] if has_geometry else []
    column_of = {name: column for column, name in enumerate(header)}  # by the name in lower case
    rows: list[Row] = []
    for where, values, fault in records:
        if not isinstance(values, dict):
            values = {}
            fault = 'not a record such as {"id": "gate", "x": 1, "y": 2}'
        cells = {}
        for name, value in _leaves(values):
            if name.lower() not in column_of:
                column_of[name.lower()] = len(header)
                header.append(name)
            cells[column_of[name.lower()]] = _cell(value)
        rows.append(Row(where, cells, fault))
        if len(rows) > MAX_ROWS or len(header) > MAX_COLUMNS:
            raise source.error(where, f"more than the limit of {MAX_ROWS:,} cameras or {MAX_COLUMNS} keys")
    return Records(header=header, rows=rows, has_geometry=has_geometry, crs=crs)


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each value within nested objects, with a path such as `gps.lat`. Nulls are left out."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(item, f"{path}.{key.strip()}" if path else key.strip())
    elif value is not None:
        yield path, value


def _cell(value: Any) -> str:
    if isinstance(value, list):  # perhaps a position; four items are enough to show that it is not
        return TypedCell(", ".join(str(item) for item in value[:4]))
    return value.strip() if isinstance(value, str) else TypedCell(value)
