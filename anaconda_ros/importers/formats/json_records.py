"""A camera list as JSON records, or as the features of GeoJSON or of any map."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from anaconda_ros.importers.crs import local_grid
from anaconda_ros.importers.formats.geojson import (
    Feature,
    FeatureCollection,
    declared_crs,
    feature_collection,
    is_point,
    is_shape,
    member,
    points_of,
    type_of,
)
from anaconda_ros.importers.formats.gis.arcgis import read_arcgis, spatial_reference
from anaconda_ros.importers.formats.gis.layers import pick
from anaconda_ros.importers.formats.json_text import read_json
from anaconda_ros.importers.formats.records import (
    GEOMETRY_X,
    GEOMETRY_Y,
    MAX_COLUMNS,
    MAX_ROWS,
    Exact,
    Records,
    Row,
)
from anaconda_ros.importers.formats.source import Source, listed


class _Entry(NamedTuple):
    """What will be one row."""

    where: str
    record: Any
    fault: str = ""


def read_json_records(source: Source, list_key: str | None) -> Records:
    """One row for each point or record. Nested keys become columns such as `location.lat`."""
    data = read_json(source)
    layers = read_arcgis(source, data)
    if any(layer.crs for layer in layers):  # with no system, x and y are plain columns, as in any record
        names_the_only_list = len(layers) == 1 and (list_key or "").lower().endswith("features")
        return feature_records(source, pick(source, layers, "cameras", None if names_the_only_list else list_key))
    collection = feature_collection(source, data)
    if collection is not None:
        return feature_records(source, collection)
    entries = _plain_entries(source, data, list_key)
    unit = _declared_unit(source, data)
    code = member(data, "epsg") or member(data, "srid")
    crs = declared_crs(data) or spatial_reference(data) or (f"{code!s:.80}" if code else unit)
    return replace(_records(source, entries, has_geometry=False, crs=crs), unit=unit)


def _declared_unit(source: Source, data: Any) -> str | None:
    name = member(data, "units") or member(data, "unit")
    if name is None:
        return None
    grid = local_grid(name) if isinstance(name, str) else None
    if grid is None:
        source.note(f"its units, {name!r:.60}, are not understood and were not used")
    return grid


def feature_records(source: Source, collection: FeatureCollection) -> Records:
    """One row for each point, with its feature's properties as columns."""
    features = collection.features
    if not any(feature.geometry for feature in features):  # a table, with its positions among the properties
        entries = (_Entry(feature.where, _record_of(feature)) for feature in features)
        return _records(source, entries, has_geometry=False, crs=collection.crs)

    shapes = [feature.name for feature in features if _is_only_shape(feature)]
    if shapes and any(map(is_point, features)):
        source.note(f"left out, since lines and polygons are no cameras: {listed(shapes)}")
        features = [feature for feature in features if not _is_only_shape(feature)]
    entries = (entry for feature in features for entry in _point_entries(feature))
    return _records(source, entries, has_geometry=True, crs=collection.crs)


def _is_only_shape(feature: Feature) -> bool:
    return is_shape(feature) and not is_point(feature)


def _records(source: Source, entries: Iterable[_Entry], *, has_geometry: bool, crs: str | None) -> Records:
    header = [GEOMETRY_X, GEOMETRY_Y] if has_geometry else []
    column_of = {name: column for column, name in enumerate(header)}  # by the name in lower case
    rows: list[Row] = []
    for where, record, fault in entries:
        if not isinstance(record, dict):
            record = {}
            fault = 'not a record such as {"id": "gate", "x": 1, "y": 2}'
        cells = {}
        for name, cell in _cells(record, ""):
            if name.lower() not in column_of:
                column_of[name.lower()] = len(header)
                header.append(name)
            cells[column_of[name.lower()]] = cell
        rows.append(Row(where, cells, fault))
        if len(rows) > MAX_ROWS or len(header) > MAX_COLUMNS:
            raise source.error(where, f"more than the limit of {MAX_ROWS:,} cameras or {MAX_COLUMNS} keys")
    return Records(header=header, rows=rows, has_geometry=has_geometry, crs=crs)


def _record_of(feature: Feature) -> dict[str, Any]:
    """The feature's properties, with its id unless they have their own."""
    if feature.id is None or member(feature.properties, "id") is not None:
        return feature.properties
    # OpenStreetMap's exports repeat the id as "@id", and two columns of ids would be ambiguous.
    others = {key: value for key, value in feature.properties.items() if key.lower() not in ("id", "@id")}
    return others | {"id": feature.id}


def _point_entries(feature: Feature) -> Iterator[_Entry]:
    """An entry for each point of the feature, or one that says why it has none."""
    record = _record_of(feature)
    kind = type_of(feature.geometry)
    points = points_of(feature.geometry)
    if not points:
        what = f"a {kind:.30}" if kind else "missing"
        yield _Entry(feature.where, record, f"its geometry is {what}, not a point")
        return
    for point in points:
        if isinstance(point, list) and len(point) >= 2:
            x, y = point[:2]
            yield _Entry(feature.where, record | {GEOMETRY_X: x, GEOMETRY_Y: y})
        else:
            yield _Entry(feature.where, record, "its point needs two coordinates")


def _plain_entries(source: Source, data: Any, list_key: str | None) -> list[_Entry]:
    """The records of a list at the top or under a key, of a mapping from ids to records, or a lone one."""
    lists = dict(_lists_of_records(data, ""))
    if lists or list_key:
        path = _choose_list(source, list(lists), list_key)
        return [_Entry(f"{path}[{n}]", record) for n, record in enumerate(lists[path])]

    cameras = member(data, "cameras")
    if cameras is None:
        cameras = data
    if isinstance(cameras, list):  # empty, or of things that are no records
        return [_Entry(f"[{n}]", item) for n, item in enumerate(cameras)]
    if isinstance(cameras, dict) and all(isinstance(record, dict) for record in cameras.values()):
        return [_Entry(f"{name:.60}", {"id": name} | record) for name, record in cameras.items()]
    return [_Entry("[0]", cameras)]


def _choose_list(source: Source, paths: list[str], list_key: str | None) -> str:
    """The only list, or else the one whose path or last key is `list_key`, which by default is "cameras"."""
    if len(paths) == 1 and not list_key:
        return paths[0]
    wanted = (list_key or "cameras").lower()
    matches = [path for path in paths if wanted in (path.lower(), path.lower().split(".")[-1])]
    if len(matches) != 1:
        raise source.error("", f"say with --records which list holds the cameras: {listed(paths) or 'none'}")
    return matches[0]


def _lists_of_records(value: Any, path: str) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        yield path, value
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _lists_of_records(item, _below(path, key))


def _cells(value: Any, path: str) -> Iterator[tuple[str, str]]:
    """The column's name and the text of each value within a record. A null is no cell."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _cells(item, _below(path, key.strip()))
    elif isinstance(value, list):  # perhaps a position; four items are enough to tell that it is not
        yield path, Exact(", ".join(str(item) for item in value[:4]))
    elif isinstance(value, str):
        yield path, value.strip()
    elif value is not None:
        yield path, Exact(value)


def _below(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key
