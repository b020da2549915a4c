"""Polygons around the blocked cells of a grid.

A square for each cell would be far too many shapes to join. So each row's blocked cells are first taken as runs, and
equal runs in rows that follow each other as one box. The outlines are the union of those boxes:

    ###..#        aaa..b
    ###..#   ->   aaa..b
    ######        cccccc

A slanted or ragged wall is a staircase with a corner at every step, and every corner slows the shadows. Two things
bound the work on a large map. With too many boxes, each 2 × 2 cells become one, which is blocked if any of them is.
With too many corners, the outlines are grown by a margin, and then simplified by less than that margin. Both only ever
add to a wall, so neither opens a gap through which a camera could see.
"""

import math

import numpy as np
import shapely

from anaconda_ros.arrays import Bools, Ints, Shapes
from anaconda_ros.site.footprint import Shape, polygons_of

EXACT_CORNERS = 6000  # a map with more is simplified
_MAX_BOXES = 30_000  # a map with more is read in coarser cells
_MARGIN = 0.75  # [cells] just over the depth of a staircase, which is √2 / 2


def outlines(blocked: Bools) -> tuple[list[Shape], float]:
    """Return polygons that cover every blocked cell, and how many cells they may reach beyond those.

    `blocked` is (rows, columns). In the polygons, x is the column and y is the row.
    """
    if not blocked.any():
        return [], 0.0
    rows, columns = blocked.shape
    cell_size = 1
    boxes = _boxes(blocked)
    while boxes is None:
        blocked = _coarser(blocked)
        cell_size *= 2
        boxes = _boxes(blocked)

    union = shapely.union_all(shapely.box(*(cell_size * boxes).T))
    shapes = shapely.simplify(polygons_of(union), 0)  # drops the corners that lie on a straight side
    margin = 0.0
    if shapely.get_num_coordinates(shapes).sum() > EXACT_CORNERS:
        margin = _MARGIN * cell_size
        shapes = _simplified(shapes, margin)

    within_map = shapely.intersection(shapes, shapely.box(0, 0, columns, rows))
    polygons = [polygon for shape in within_map for polygon in polygons_of(shape)]
    # Coarse cells and the margin add most along a diagonal, and simplifying may add the margin once more.
    growth = math.sqrt(2) * (cell_size - 1 + margin) + margin
    return polygons, growth


def _coarser(blocked: Bools) -> Bools:
    """Halve the number of rows and columns. A cell is blocked if any of its four was."""
    rows, columns = blocked.shape
    even = np.pad(blocked, [(0, rows % 2), (0, columns % 2)])
    return even[::2, ::2] | even[1::2, ::2] | even[::2, 1::2] | even[1::2, 1::2]


def _boxes(blocked: Bools) -> Ints | None:
    """Return the boxes as (boxes, 4), each (x0, y0, x1, y1), or None if they are too many."""
    changes = np.diff(blocked, axis=1, prepend=False, append=False)  # (rows, columns + 1): a run starts or ends here
    if np.count_nonzero(changes) > 100 * _MAX_BOXES:  # too many even to sort
        return None
    # Along a row, the changes take turns: a start, an end, a start.
    change_row, change_column = np.nonzero(changes)
    start = change_column[::2]  # (runs,)
    end = change_column[1::2]
    row = change_row[::2]

    # Sorted by start, then end, then row, the runs of one box follow each other.
    order = np.lexsort((row, end, start))
    start, end, row = start[order], end[order], row[order]
    continues = (np.diff(start) == 0) & (np.diff(end) == 0) & (np.diff(row) == 1)  # (runs - 1,)
    opens_box = np.concatenate([[True], ~continues])  # (runs,)
    closes_box = np.concatenate([~continues, [True]])
    if opens_box.sum() > _MAX_BOXES:
        return None
    return np.column_stack([start[opens_box], row[opens_box], end[opens_box], row[closes_box] + 1])


def _simplified(shapes: Shapes, margin: float) -> list[Shape]:
    """Return shapes with fewer corners that cover these. Cells that touch at a corner join into one wall."""
    grown = polygons_of(shapely.union_all(shapely.buffer(shapes, margin, join_style="mitre")))
    simple = shapely.make_valid(shapely.simplify(grown, 0.99 * margin))
    # Simplifying does not promise to stay within its tolerance, so keep any shape that it has uncovered.
    _, covered = shapely.STRtree(shapes).query(simple, "covers")
    return [*simple, *np.delete(shapes, covered)]
