"""The ground that one action sees, and the rounding that lets it travel in a message unchanged."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from anaconda_ros.arrays import Floats

MAX_VERTICES = 4096  # of a footprint in a message

_SLIT = 4  # [grid steps] the width of a cut from a hole to the outside; wide enough that rounding cannot close it
SLIT_DIRECTION = np.array([1.0, 0.0618])  # not along an axis, where round numbers put both corners and targets
_GRID_BITS = 20  # a float32 has 24 significant bits, so this leaves some to spare

Shape = Any  # a shapely geometry


class Footprint:
    """The ground that a camera sees with one action.

    Footprints compare by identity, not by shape, which makes them cheap keys for caches.

    Attributes:
        shape: That ground, as a shapely polygon or multipolygon in the site's metres.
    """

    __slots__ = ("_edges", "shape")

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self._edges: Floats | None = None  # the coverage package keeps the shape's edges here once it needs them


NO_GROUND = Footprint(shapely.Polygon())  # the footprint of a camera that sees nothing
EXCLUDED = Footprint(shapely.Polygon())  # the footprint of an aim that a private zone excludes


def is_same(one: Footprint, other: Footprint | None) -> bool:
    """Return whether two footprints have the same shape. A node may have decoded one footprint into two objects."""
    if one is other or other is None:
        return one is other
    return bool(one.shape.equals_exact(other.shape, 0) or (one.shape.is_empty and other.shape.is_empty))


def polygons_of(shape: Shape) -> list[Shape]:
    """Return the polygons within any geometry, without its points and lines."""
    if shape.geom_type == "Polygon":
        return [] if shape.is_empty else [shape]
    parts = getattr(shape, "geoms", ())
    return [polygon for part in parts for polygon in polygons_of(part)]


def join(polygons: Iterable[Shape]) -> Shape:
    """Combine disjoint polygons into one geometry."""
    parts = list(polygons)
    return parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)


def snap_step(reach: float) -> float:
    """Return the grid step for vertices within `reach` metres of a camera: a power of two, about a millionth of that.

    Offsets on this grid are exact as float32, so a footprint survives a message bit for bit, and
    the nodes compute the very same gains as the simulator.
    """
    exponent = math.ceil(math.log2(max(reach, 1.0)))
    return float(2.0 ** (exponent - _GRID_BITS))


def snap(shape: Shape, step: float) -> Shape:
    """Make a shape fit for a message: valid, without holes, and with few enough vertices, all on the grid."""
    most_vertices = MAX_VERTICES // 2  # rounding to the grid may add some again
    while True:
        simple = _with_few_vertices(join(polygons_of(shape)), step, most_vertices)
        parts = polygons_of(_with_holes_opened(shapely.set_precision(simple, step), step))
        if shapely.get_num_coordinates(parts).sum() <= MAX_VERTICES:
            break
        most_vertices //= 2
    filled = join(shapely.Polygon(part.exterior) for part in parts)
    if filled.is_valid:
        return filled
    return shapely.union_all(shapely.get_parts(filled))  # one part lay in another's hole


def _with_holes_opened(shape: Shape, step: float) -> Shape:
    """Cut a thin slit from each hole to the outside. A shadow can make a hole, but a message cannot carry one."""
    holes = [hole for polygon in polygons_of(shape) for hole in _holes_of(polygon)]
    holes = [hole for hole in holes if hole.area > _SLIT * step * hole.length]  # the others are left by rounding
    if not holes:
        return shape
    slits = shapely.union_all([_slit(hole, shape, step) for hole in holes], grid_size=step)
    return shapely.difference(shape, slits, grid_size=step)


def _holes_of(polygon: Shape) -> list[Shape]:
    return [shapely.Polygon(ring) for ring in polygon.interiors]


def _slit(hole: Shape, shape: Shape, step: float) -> Shape:
    """Return a thin strip from the hole to the next edge in `SLIT_DIRECTION`: the outline, or another hole."""
    corners = shapely.get_coordinates(hole)
    start = corners[(corners @ SLIT_DIRECTION).argmax()]
    west, _, east, _ = shape.bounds
    ray = shapely.LineString([start + step * SLIT_DIRECTION, start + (east - west + 1) * SLIT_DIRECTION])
    crossings = shapely.get_coordinates(ray.intersection(shape.boundary))
    end = crossings[crossings[:, 0].argmin()] if len(crossings) else start
    overlap = 4 * _SLIT * step * SLIT_DIRECTION
    return shapely.LineString([start - overlap, end + overlap]).buffer(_SLIT * step / 2, cap_style="flat")


def _with_few_vertices(shape: Shape, tolerance: float, most_vertices: int) -> Shape:
    """Simplify the shape more and more until it is within the limit. Only a very ragged map needs this."""
    while shapely.get_num_coordinates(shape) > most_vertices:
        parts = polygons_of(shape.simplify(tolerance))
        shape = join(_without_tiny_holes(part, tolerance**2) for part in parts if part.area > tolerance**2)
        tolerance *= 2
    return shape


def _without_tiny_holes(polygon: Shape, least_area: float) -> Shape:
    return shapely.Polygon(polygon.exterior, [hole.exterior for hole in _holes_of(polygon) if hole.area > least_area])
