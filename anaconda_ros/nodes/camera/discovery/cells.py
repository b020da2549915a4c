"""The squares of the map that announcements are addressed to. All hosts must agree on them, so they are fixed."""

import math

from anaconda_ros.policies.team import Position

SIZES = (32, 256, 4096)  # [m]
_MOST = 3  # a camera listens on the finest grid in which its range spans at most this many cells


def cell_topic(size: int, position: Position) -> str:
    """The topic of the cell that holds a position."""
    return _topic(size, *(math.floor(value / size) for value in position))


def topics_around(position: Position, reach: float) -> set[str]:
    """The topics of the cells, on one grid, that come within `reach` of a position."""
    size = next((size for size in SIZES if 2 * reach <= _MOST * size), SIZES[-1])
    gaps = [
        {
            n: max(n * size - at, 0, at - (n + 1) * size)
            for n in range(math.floor((at - reach) / size), math.floor((at + reach) / size) + 1)
        }
        for at in position
    ]
    return {_topic(size, x, y) for x, dx in gaps[0].items() for y, dy in gaps[1].items() if math.hypot(dx, dy) <= reach}


def _topic(size: int, x: int, y: int) -> str:
    return f"announcements/s{size}_x{x}_y{y}".replace("-", "m")
