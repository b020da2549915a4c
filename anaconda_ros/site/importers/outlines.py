"""Polygons around the blocked cells of a grid."""

import numpy as np
import shapely

from anaconda_ros.site.footprint import Array, Shape, polygons_of

EXACT_CORNERS = 6000  # a map with more is simplified
_MAX_BOXES = 30_000  # a map with more is read in coarser cells


def outlines(blocked: Array) -> tuple[list[Shape], float]:
    """Polygons that cover every blocked cell, and how far they may go beyond. In cells; x is the column, y the row.

    Simplifying only ever adds to a wall, so it opens no gap.
    """
    if not blocked.any():
        return [], 0.0
    frame = shapely.box(0, 0, *blocked.shape[::-1])
    scale = 1
    while (boxes := _boxes(blocked)) is None:
        padded = np.pad(blocked, [(0, length % 2) for length in blocked.shape])
        blocked, scale = padded[::2, ::2] | padded[1::2, ::2] | padded[::2, 1::2] | padded[1::2, 1::2], 2 * scale
    shapes = shapely.simplify(polygons_of(shapely.union_all(shapely.box(*(scale * boxes).T))), 0)
    margin = 0.0
    if shapely.get_num_coordinates(shapes).sum() > EXACT_CORNERS:
        margin = 0.75 * scale  # just over the depth of a staircase
        shapes = _simplified(shapes, margin)
    parts = [part for shape in shapely.intersection(shapes, frame) for part in polygons_of(shape)]
    return parts, 2**0.5 * (scale - 1 + margin) + margin


def _simplified(shapes: Array, margin: float) -> list[Shape]:
    """Shapes with fewer corners that cover these. Cells that touch at a corner join into one wall."""
    grown = polygons_of(shapely.union_all(shapely.buffer(shapes, margin, join_style="mitre")))
    simple = shapely.make_valid(shapely.simplify(grown, 0.99 * margin))
    covered = shapely.STRtree(shapes).query(simple, "covers")[1]
    return [*simple, *np.delete(shapes, covered)]


def _boxes(blocked: Array) -> Array | None:
    """Rows of (x0, y0, x1, y1): each row's runs, joined to the same run in the next. None if they are too many."""
    edges = np.diff(blocked, axis=1, prepend=False, append=False)
    if np.count_nonzero(edges) > 100 * _MAX_BOXES:
        return None
    rows, columns = np.nonzero(edges)
    runs = np.column_stack([columns[::2], columns[1::2], rows[::2]])
    runs = runs[np.lexsort(runs.T[::-1])]
    first = np.ones(len(runs), dtype=bool)
    first[1:] = (np.diff(runs, axis=0) != (0, 0, 1)).any(axis=1)
    if first.sum() > _MAX_BOXES:
        return None
    return np.column_stack([runs[first, 0], runs[first, 2], runs[first, 1], runs[np.roll(first, -1), 2] + 1])
