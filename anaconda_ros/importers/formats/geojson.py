"""GeoJSON: its features, and the points, lines and polygons of their geometries."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.importers.formats.source import Source

MAX_RING = 100_000  # corners
MAX_FEATURES = 200_000  # of a layer in a binary format, where a feature can take very few bytes
MAX_NESTING = 16  # of collections within collections, in WKT and WKB

_GEOMETRIES = {"point", "multipoint", "linestring", "multilinestring", "polygon", "multipolygon", "geometrycollection"}


@dataclass(frozen=True, kw_only=True)
class Feature:
    where: str
    id: Any
    properties: dict[str, Any]
    geometry: Any  # as it is in the file, and not yet checked

    @property
    def name(self) -> str:
        """What a message calls it."""
        return self.where if self.id is None else f"{self.id!s:.60}"


class FeatureCollection(NamedTuple):
    features: list[Feature]
    crs: str | None  # as the file names it


class Part(NamedTuple):
    """One polygon or one line of a feature, in the file's coordinates."""

    feature: Feature
    is_polygon: bool
    rings: list[Floats]  # each (corners, 2): a polygon's outline and then its holes, or the one line


def member(value: Any, key: str) -> Any:
    """An object's member in any letter case, or None."""
    if not isinstance(value, dict):
        return None
    if key in value:
        return value[key]
    return next((item for name, item in value.items() if name.strip().lower() == key), None)


def type_of(value: Any) -> str:
    """An object's `type`, in lower case."""
    name = member(value, "type")
    return name.strip().lower() if isinstance(name, str) else ""


def feature_collection(source: Source, data: Any) -> FeatureCollection | None:
    """The features of a collection, of a list of them, or of a lone one. None if this is other JSON."""
    if type_of(data) == "featurecollection":
        list_name = "features"
        items = member(data, "features")
        if not isinstance(items, list):
            raise source.error("", "a FeatureCollection needs a list of features")
    else:
        list_name = ""
        items = data if isinstance(data, list) else [data]
        first = items[0] if items else None
        if type_of(first) != "feature" and not _is_geometry(first):
            return None
    features = [_feature(f"{list_name}[{n}]", item) for n, item in enumerate(items)]
    return FeatureCollection(features, declared_crs(data))


def declared_crs(data: Any) -> str | None:
    """The name in the `crs` member that GeoJSON had before RFC 7946, and that GIS programs still write."""
    crs = member(data, "crs")
    if crs is None or isinstance(crs, str):
        return crs
    properties = member(crs, "properties")
    code = member(properties, "code")
    if code:
        return f"EPSG:{code}"
    return str(member(properties, "name") or type_of(crs) or "unnamed")


def parts_of(source: Source, feature: Feature) -> list[Part]:
    """The feature's polygons and lines, without its points."""
    return list(_parts(source, feature, feature.geometry))


def points_of(geometry: Any) -> list[Any]:
    """The coordinates of each point, not yet checked. A pin beside a view's outline is a point too."""
    kind = type_of(geometry)
    coordinates = member(geometry, "coordinates")
    if kind == "geometrycollection":
        inner = member(geometry, "geometries")
        return [point for each in inner for point in points_of(each)] if isinstance(inner, list) else []
    if kind == "multipoint" and isinstance(coordinates, list) and coordinates:
        return coordinates
    return [coordinates] if kind in ("point", "multipoint") else []


def is_point(feature: Feature) -> bool:
    """Whether it has a point."""
    return bool(points_of(feature.geometry))


def is_shape(feature: Feature) -> bool:
    """Whether it is a line, a polygon or a collection."""
    return type_of(feature.geometry) in _GEOMETRIES - {"point", "multipoint"}


def geometry_of(shape: shapely.Geometry) -> dict[str, Any] | None:
    """A shape as a GeoJSON file would have it, with lists where shapely gives tuples."""
    if shape.is_empty:
        return None
    return json.loads(json.dumps(shapely.geometry.mapping(shape)))


def _feature(where: str, item: Any) -> Feature:
    """A feature, or a bare geometry as one."""
    properties = member(item, "properties")
    return Feature(
        where=where,
        id=member(item, "id"),
        properties=properties if isinstance(properties, dict) else {},
        geometry=item if _is_geometry(item) else member(item, "geometry"),
    )


def _is_geometry(value: Any) -> bool:
    content = member(value, "coordinates") or member(value, "geometries")
    return type_of(value) in _GEOMETRIES and content is not None


def _parts(source: Source, feature: Feature, geometry: Any) -> Iterator[Part]:
    kind = type_of(geometry)
    is_collection = kind == "geometrycollection"
    content = member(geometry, "geometries" if is_collection else "coordinates")
    if geometry is None or kind in ("point", "multipoint") or content == []:
        return
    try:
        inner_geometries = list(content) if is_collection else []
        rings_of_parts = [] if is_collection else _rings_of_parts(kind, content)
    except (TypeError, ValueError):
        cause = f"not a GeoJSON {kind or 'geometry':.30}, with finite numbers and at most {MAX_RING:,} corners a ring"
        raise source.error(feature.where, cause) from None
    for inner in inner_geometries:
        yield from _parts(source, feature, inner)
    for rings in rings_of_parts:
        if rings:
            yield Part(feature, kind.endswith("polygon"), rings)


def _rings_of_parts(kind: str, coordinates: Any) -> list[list[Floats]]:
    """The coordinates, nested as a multi-polygon's are. Raises TypeError or ValueError if they do not fit the kind."""
    if kind == "linestring":
        parts = [[coordinates]]
    elif kind == "multilinestring":
        parts = [[line] for line in coordinates]
    elif kind == "polygon":
        parts = [coordinates]
    elif kind == "multipolygon":
        parts = coordinates
    else:
        raise ValueError
    return [[_ring(points) for points in part if points != []] for part in parts]


def _ring(points: Any) -> Floats:
    if not all(isinstance(point, list) for point in points) or len(points) > MAX_RING:
        raise ValueError
    ring = np.array([point[:2] for point in points], dtype=float)  # (corners, 2), without any altitude
    if ring.shape[1:] != (2,) or not np.isfinite(ring).all():
        raise ValueError
    return ring
