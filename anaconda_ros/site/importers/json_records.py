"""Cameras in GeoJSON, and in JSON lists of records."""

from collections.abc import Iterator
from typing import Any

from anaconda_ros.site.importers.geojson import Feature, crs_of, features_of, kind_of, member
from anaconda_ros.site.importers.json_text import read_json
from anaconda_ros.site.importers.options import ImportOptions
from anaconda_ros.site.importers.records import MAX_COLUMNS, MAX_ROWS, Exact, Records, Row
from anaconda_ros.site.importers.source import Source, listed

GEOMETRY = ("geometry.x", "geometry.y")


def read_records(source: Source, options: ImportOptions) -> Records:
    """One row for each point or record. Nested keys become columns such as `location.lat`."""
    data = read_json(source)
    features = features_of(source, data)
    geojson = features is not None and any(feature.geometry for feature in features)
    if features is None:
        entries = ((where, record, "") for where, record in _records(source, data, options.records))
    else:
        entries = (entry for feature in features for entry in _points(feature, geojson))
    header = {name: k for k, name in enumerate(GEOMETRY if geojson else ())}
    spelling: dict[str, str] = {}
    rows: list[Row] = []
    for where, record, fault in entries:
        if not isinstance(record, dict):
            record, fault = {}, 'not a record such as {"id": "gate", "x": 1, "y": 2}'
        cells = {
            header.setdefault(spelling.setdefault(name.lower(), name), len(header)): cell
            for name, cell in _cells(record, "")
        }
        rows.append(Row(where, cells, fault))
        if len(rows) > MAX_ROWS or len(header) > MAX_COLUMNS:
            raise source.error(where, f"more than the limit of {MAX_ROWS:,} cameras or {MAX_COLUMNS} keys")
    return Records(list(header), rows, geojson=geojson, crs=crs_of(data))


def _points(feature: Feature, geojson: bool) -> Iterator[tuple[str, Any, str]]:
    record = dict(feature.properties)
    if feature.id is not None and member(record, "id") is None:
        record = {key: value for key, value in record.items() if key.lower() not in ("id", "@id")} | {"id": feature.id}
    if not geojson:
        yield feature.where, record, ""
        return
    kind, coordinates = kind_of(feature.geometry), member(feature.geometry, "coordinates")
    for point in (
        coordinates if kind == "multipoint" and isinstance(coordinates, list) and coordinates else [coordinates]
    ):
        if kind not in ("point", "multipoint"):
            yield feature.where, record, f"its geometry is {f'a {kind:.30}' if kind else 'missing'}, not a point"
        elif not isinstance(point, list) or len(point) < 2:
            yield feature.where, record, "its point needs two coordinates"
        else:
            yield feature.where, record | dict(zip(GEOMETRY, point, strict=False)), ""


def _records(source: Source, data: Any, key: str | None) -> list[tuple[str, Any]]:
    """The records of a list at the top or under a key, of a mapping from ids to records, or a lone one."""
    lists = dict(_lists(data, ""))
    wanted = [name for name in lists if (key or "cameras").lower() in (name.lower(), name.lower().split(".")[-1])]
    if (key or len(lists) > 1) and len(wanted) != 1:
        raise source.error("", f"say with --records which list holds the cameras: {listed(list(lists)) or 'none'}")
    if lists:
        name = (wanted or list(lists))[0]
        return [(f"{name}[{n}]", record) for n, record in enumerate(lists[name])]
    data = data if member(data, "cameras") is None else member(data, "cameras")
    if isinstance(data, list):
        return [(f"[{n}]", record) for n, record in enumerate(data)]
    if isinstance(data, dict) and all(isinstance(record, dict) for record in data.values()):
        return [(f"{name:.60}", {"id": name} | record) for name, record in data.items()]
    return [("[0]", data)]


def _lists(value: Any, name: str) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        yield name, value
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _lists(item, f"{name}.{key}" if name else key)


def _cells(value: Any, name: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _cells(item, f"{name}.{key.strip()}" if name else key.strip())
    elif isinstance(value, list):
        yield name, Exact(", ".join(map(str, value[:4])))
    elif value is not None:
        yield name, value.strip() if isinstance(value, str) else Exact(value)
