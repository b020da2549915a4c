r"""Cutting polygons into spans along parallel scan lines.

             /\      /\
    line 2  /==\    /==\       A line enters and leaves a polygon by turns. So its crossings with the edges,
           /    \  /    \      sorted along the line, pair up into spans (===). The length of all spans, times
    line 1 |=====\/=====|      the spacing of the lines, is close to the polygon's area.
           |            |
    line 0 |============|
           +------------+

The lines are tilted by an odd angle, so that walls and footprints which follow the axes never run along them.
In this module and those that use it, x runs along the lines and y across them.

Everything here works element by element: a polygon's spans do not depend on what else is in the call.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.arrays import Floats, Ints, Shapes
from anaconda_ros.coverage.indexing import expand_ranges
from anaconda_ros.site.footprint import Footprint

_TILT = 0.3217  # [rad]
_COS, _SIN = math.cos(_TILT), math.sin(_TILT)

# (edges, 4): y_low, y_high, the x at y_low, and the slope dx/dy. One array, so that one `take` gathers whole edges.
# An edge crosses the lines with y_low <= y < y_high: a line through a corner then has an even number of crossings too.
Edges = Floats


class Spans(NamedTuple):
    """The stretches of scan lines that lie within shapes, sorted by shape, line and x. Each column is (spans,)."""

    shape: Ints
    line: Ints
    start: Floats  # x
    end: Floats


def tilt(points: Floats) -> tuple[Floats, Floats]:
    """Rotate (points, 2) from east and north to x along the scan lines and y across them."""
    east, north = points.T
    return east * _COS + north * _SIN, north * _COS - east * _SIN


def edges_of(shapes: Shapes) -> tuple[Ints, Edges]:
    """Return the edges of all shapes and their holes, as two arrays: the index of each edge's shape, and the edges."""
    polygons, shape_of_polygon = shapely.get_parts(shapes, return_index=True)
    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    corners, ring_of_corner = shapely.get_coordinates(rings, return_index=True)
    x, y = tilt(corners)  # (corners,)

    # A ring ends on its first corner again, so an edge runs from each corner to the next of the same ring.
    same_ring = ring_of_corner[1:] == ring_of_corner[:-1]
    crosses_lines = y[1:] != y[:-1]
    tail = np.flatnonzero(same_ring & crosses_lines)  # (edges,)
    head = tail + 1

    falls = y[tail] > y[head]
    low = np.where(falls, head, tail)
    high = np.where(falls, tail, head)
    slope = (x[high] - x[low]) / (y[high] - y[low])
    shape_of_edge = shape_of_polygon[polygon_of_ring[ring_of_corner[tail]]]
    return shape_of_edge, np.column_stack([y[low], y[high], x[low], slope])


def footprint_edges(footprints: list[Footprint]) -> list[Edges]:
    """Return the edges of each footprint. They are cached on the footprint, since several cameras may hear it."""
    new = [footprint for footprint in dict.fromkeys(footprints) if footprint._edges is None]
    if new:
        shape_of_edge, edges = edges_of(np.array([footprint.shape for footprint in new], dtype=object))
        first_edge = np.searchsorted(shape_of_edge, np.arange(len(new) + 1)).tolist()
        for n, footprint in enumerate(new):
            footprint._edges = edges[first_edge[n] : first_edge[n + 1]]
    return [footprint._edges for footprint in footprints if footprint._edges is not None]  # all of them, by now


def spans_of(shape_of_edge: Ints, edges: Edges, origin: Floats, spacing: Floats) -> Spans:
    """Cut each shape s into spans along its own scan lines, y = origin[s] + line · spacing[s]."""
    y_low, y_high, x_low, slope = edges.T  # (edges,)
    origin, spacing = origin[shape_of_edge], spacing[shape_of_edge]
    first_line = np.ceil((y_low - origin) / spacing).astype(np.int64)
    end_line = np.ceil((y_high - origin) / spacing).astype(np.int64)

    edge, line = expand_ranges(first_line, end_line)  # (crossings,)
    y = origin[edge] + line * spacing[edge]
    y = np.clip(y, y_low[edge], y_high[edge])  # a rounding error in y, times a huge slope, would throw x far off
    x = x_low[edge] + (y - y_low[edge]) * slope[edge]
    shape = shape_of_edge[edge]

    order = np.lexsort((x, line, shape))
    enters, leaves = order[0::2], order[1::2]
    return Spans(shape=shape[enters], line=line[enters], start=x[enters], end=x[leaves])
