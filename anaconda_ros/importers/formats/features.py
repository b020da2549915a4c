"""Features and layers, which every map format is read into. A feature's geometry has the form of GeoJSON."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Floats

MAX_RING = 100_000  # corners
MAX_RINGS = 2000  # of a feature with loose rings, since each hole may have to be tried in each outline
MAX_FEATURES = 200_000  # of a layer in a binary format, where a feature can take very few bytes
MAX_NESTING = 16  # of collections within collections, in WKT and WKB

POINT_TYPES = ("point", "multipoint")
SHAPE_TYPES = ("linestring", "multilinestring", "polygon", "multipolygon", "geometrycollection")

Purpose = Literal["cameras", "obstacles", "area"]  # what a file is read for
Geometry = dict[str, Any]
Ring = list[list[float]]


@dataclass(frozen=True, kw_only=True)
class Feature:
    """One thing on a map, such as a camera or a building."""

    where: str
    properties: dict[str, Any]
    geometry: Any  # as it is in the file, and not yet checked
    id: Any = None

    @property
    def name(self) -> str:
        """What a message calls it."""
        return self.where if self.id is None else f"{self.id!s:.60}"

    @property
    def has_point(self) -> bool:
        return bool(points_of(self.geometry))

    @property
    def is_shape(self) -> bool:
        """Whether it is a line, a polygon or a collection."""
        return type_of(self.geometry) in SHAPE_TYPES


class Layer(NamedTuple):
    """A list of features in one coordinate system."""

    features: list[Feature]
    crs: str | None  # as the file names it
    name: str = ""  # a folder within another is "outer/inner"
    caveat: str = ""  # a note to write if the layer is used


class Part(NamedTuple):
    """One polygon or one line of a geometry, in the file's coordinates."""

    is_polygon: bool
    rings: list[Floats]  # each (corners, 2): a polygon's outline and then its holes, or the one line


def member(value: Any, key: str) -> Any:
    """Return a JSON object's member in any letter case, or None."""
    if not isinstance(value, dict):
        return None
    if key in value:
        return value[key]
    return next((item for name, item in value.items() if name.strip().lower() == key), None)


def type_of(value: Any) -> str:
    """Return a JSON object's `type`, in lower case."""
    name = member(value, "type")
    return name.strip().lower() if isinstance(name, str) else ""


def points_of(geometry: Any) -> list[Any]:
    """Return the unchecked coordinates of each point, also of those in a collection."""
    kind = type_of(geometry)
    coordinates = member(geometry, "coordinates")
    if kind == "geometrycollection":
        inner = member(geometry, "geometries")
        return [point for each in inner for point in points_of(each)] if isinstance(inner, list) else []
    if kind == "multipoint" and isinstance(coordinates, list) and coordinates:
        return coordinates
    return [coordinates] if kind in POINT_TYPES else []


def parts_of(geometry: Any) -> Iterator[Part]:
    """Yield the polygons and lines, or raise ValueError. Unlike shapely's reader, this accepts broken rings."""
    kind = type_of(geometry)
    content = member(geometry, "geometries" if kind == "geometrycollection" else "coordinates")
    if geometry is None or kind in POINT_TYPES or content == []:
        return
    cause = f"not a GeoJSON {kind or 'geometry':.30}, with finite numbers and at most {MAX_RING:,} corners a ring"
    if kind not in SHAPE_TYPES or not isinstance(content, Iterable):
        raise ValueError(cause)
    if kind == "geometrycollection":
        for inner in content:
            yield from parts_of(inner)
        return
    is_polygon = kind.endswith("polygon")
    for part in content if kind.startswith("multi") else [content]:
        try:
            rings = [_checked_ring(ring) for ring in (part if is_polygon else [part]) if ring != []]
        except (TypeError, ValueError):
            raise ValueError(cause) from None
        if rings:
            yield Part(is_polygon, rings)


def from_shapely(shape: shapely.Geometry) -> Geometry | None:
    """Convert a shape to GeoJSON, with lists where shapely gives tuples."""
    return None if shape.is_empty else json.loads(json.dumps(shapely.geometry.mapping(shape)))


def multipolygon(outlines: Sequence[Ring], holes: Sequence[Ring]) -> Geometry:
    """Put each hole in the smallest outline around it, for formats that do not pair them. Raises ValueError."""
    polygons = [[outline] for outline in outlines]
    if holes:
        if len(outlines) + len(holes) > MAX_RINGS:
            raise ValueError(f"more than the limit of {MAX_RINGS:,} rings")
        filled = np.array([_filled(outline) for outline in outlines], dtype=object)  # (outlines,)
        areas = shapely.area(filled)
        for hole in holes:
            inside = _filled(hole)
            around = np.flatnonzero(shapely.contains(filled, inside.representative_point()) & (areas > inside.area))
            if len(around):
                polygons[around[areas[around].argmin()]].append(hole)
            else:  # an outline that was drawn the wrong way round
                polygons.append([hole])
    return {"type": "MultiPolygon", "coordinates": polygons}


def esri_multipolygon(rings: Sequence[Ring]) -> Geometry:
    """Sort the rings of a shapefile or of ArcGIS, where outlines run clockwise and holes do not, into polygons."""
    if len(rings) == 1:
        return multipolygon(rings, [])
    outlines: list[Ring] = []
    holes: list[Ring] = []
    for ring in rings:
        is_hole = _filled(ring).exterior.is_ccw
        (holes if is_hole else outlines).append(ring)
    if not outlines:  # all run the wrong way round, so the direction means nothing
        return multipolygon(holes, [])
    return multipolygon(outlines, holes)


def _checked_ring(points: Any) -> Floats:
    if not all(isinstance(point, list) for point in points) or len(points) > MAX_RING:
        raise ValueError
    ring = np.array([point[:2] for point in points], dtype=float)  # (corners, 2), without any altitude
    if ring.shape[1:] != (2,) or not np.isfinite(ring).all():
        raise ValueError
    return ring


def _filled(ring: Ring) -> shapely.Polygon:
    corners = np.array([point[:2] for point in ring], dtype=float)  # (corners, 2)
    if not np.isfinite(corners).all():
        raise ValueError("a corner is not a finite number")
    return shapely.Polygon(corners) if len(ring) >= 3 else shapely.Polygon()
