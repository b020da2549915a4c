"""Cutting polygons into spans along parallel lines.

The lines are tilted by an odd angle, so that walls and footprints which follow the axes never run along them.
Everything here works element by element: a polygon's spans do not depend on what else is in the call.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from anaconda_ros.site.footprint import Array, Footprint

_COS, _SIN = math.cos(0.3217), math.sin(0.3217)


class Spans(NamedTuple):
    """The pieces of scan lines that lie within shapes, sorted by shape, line and x."""

    shape: Array
    line: Array
    start: Array
    end: Array


def tilt(points: Array) -> tuple[Array, Array]:
    """Coordinates along and across the scan lines."""
    x, y = points.T
    return x * _COS + y * _SIN, y * _COS - x * _SIN


def edges_of(shapes: Array) -> tuple[Array, Array]:
    """The edges of all polygons, tilted: the shape of each, and rows (y0, y1, x0, dx/dy) with y0 < y1."""
    parts, shape = shapely.get_parts(shapes, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    x, y = tilt(points)
    first = np.flatnonzero((ring[1:] == ring[:-1]) & (y[1:] != y[:-1]))
    falls = y[first] > y[first + 1]
    low, high = first + falls, first + ~falls
    slope = (x[high] - x[low]) / (y[high] - y[low])
    return shape[part[ring[first]]], np.column_stack([y[low], y[high], x[low], slope])


def footprint_edges(footprints: list[Footprint]) -> list[Array]:
    """`edges_of` each footprint, which keeps them for the next camera that hears it."""
    new = [footprint for footprint in dict.fromkeys(footprints) if footprint._edges is None]
    if new:
        shape, edges = edges_of(np.array([footprint.shape for footprint in new], dtype=object))
        bounds = np.searchsorted(shape, np.arange(len(new) + 1)).tolist()
        for n, footprint in enumerate(new):
            footprint._edges = edges[bounds[n] : bounds[n + 1]]
    return [footprint._edges for footprint in footprints if footprint._edges is not None]


def ranges(start: Array, end: Array) -> tuple[Array, Array]:
    """Every integer of every range [start, end): the index of its range, and the integer."""
    counts = end - start
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + np.repeat(end - np.cumsum(counts), counts)


def spans(shape: Array, edges: Array, origin: Array, spacing: Array) -> Spans:
    """Where shape s meets the lines y = origin[s] + line · spacing[s]."""
    y0, y1, x0, slope = edges.T
    origin, spacing = origin[shape], spacing[shape]
    edge, line = ranges(*(np.ceil((y - origin) / spacing).astype(np.int64) for y in (y0, y1)))
    y = np.clip(origin[edge] + line * spacing[edge], y0[edge], y1[edge])
    x, shape = x0[edge] + (y - y0[edge]) * slope[edge], shape[edge]
    order = np.lexsort((x, line, shape))
    enter, leave = order[0::2], order[1::2]
    return Spans(shape[enter], line[enter], x[enter], x[leave])
