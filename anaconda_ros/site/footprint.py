"""The ground that one action sees."""

import math
from collections.abc import Iterable
from typing import Any

import shapely
from numpy.typing import NDArray

MAX_VERTICES = 4096  # of a footprint in a message

Array = NDArray[Any]
Shape = Any  # a shapely geometry


class Footprint:
    """An action as other cameras and the objective know it: `shape`, a shapely (multi)polygon.

    Footprints compare by identity, which makes them cheap keys for caches.
    """

    __slots__ = ("_edges", "shape")

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self._edges: Array | None = None


NO_GROUND = Footprint(shapely.Polygon())


def polygons_of(shape: Shape) -> list[Shape]:
    """The polygons within any geometry, without its points and lines."""
    if shape.geom_type == "Polygon":
        return [] if shape.is_empty else [shape]
    return [polygon for part in getattr(shape, "geoms", ()) for polygon in polygons_of(part)]


def join(polygons: Iterable[Shape]) -> Shape:
    """Disjoint polygons as one geometry."""
    parts = list(polygons)
    return parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)


def snap_step(reach: float) -> float:
    """The grid for vertices within `reach` of a camera, in metres.

    Offsets on this grid are exact as float32, so a footprint survives a message bit for bit, and
    the nodes compute the very same gains as the simulator.
    """
    return float(2.0 ** (math.ceil(math.log2(max(reach, 1.0))) - 20))


def snap(shape: Shape, step: float) -> Shape:
    """A valid shape with no holes and every vertex on the grid."""
    shape, tolerance = join(polygons_of(shape)), step
    while shapely.get_num_coordinates(shape) > MAX_VERTICES // 2:  # the shadows of a very ragged map
        shape = join(part for part in polygons_of(shape.simplify(tolerance)) if part.area > tolerance**2)
        tolerance *= 2
    parts = polygons_of(shapely.set_precision(shape, step))
    filled = join(shapely.Polygon(part.exterior) for part in parts)
    return filled if filled.is_valid else shapely.union_all(shapely.get_parts(filled))
