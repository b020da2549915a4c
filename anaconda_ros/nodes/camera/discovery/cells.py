"""The squares of the map that announcements are addressed to. All hosts must agree on them, so they are fixed."""

import math

from anaconda_ros.policies.team import Position

SIZES = (32, 256, 4096)  # [m] of the cells of each grid
_MOST = 3  # a camera listens on the finest grid in which its range spans at most this many cells


def cell_topic(size: int, position: Position) -> str:
    """The topic of the cell that holds a position."""
    x, y = position
    return _topic(size, math.floor(x / size), math.floor(y / size))


def topics_around(position: Position, reach: float) -> set[str]:
    """The topics of the cells, on one grid, that come within `reach` of a position."""
    size = next((size for size in SIZES if 2 * reach <= _MOST * size), SIZES[-1])
    x, y = position
    return {
        _topic(size, column, row)
        for column, east in _gaps(x, reach, size).items()
        for row, north in _gaps(y, reach, size).items()
        if math.hypot(east, north) <= reach
    }


def _gaps(coordinate: float, reach: float, size: int) -> dict[int, float]:
    """Along one axis: the number of each cell within reach, and the distance to its nearer side, or 0 from within."""
    first = math.floor((coordinate - reach) / size)
    last = math.floor((coordinate + reach) / size)
    return {n: max(n * size - coordinate, 0, coordinate - (n + 1) * size) for n in range(first, last + 1)}


def _topic(size: int, column: int, row: int) -> str:
    return f"announcements/s{size}_x{column}_y{row}".replace("-", "m")  # a ROS name can have no minus
