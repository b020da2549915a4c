"""The square cells of the map that announcements are addressed to. All hosts must agree, so they are fixed."""

import math
import re

from anaconda_ros.policies.team import Position

FLOOD = 2000  # messages a second on one cell's topic
SIZES = (32, 256, 4096)  # [m] of the cells of each grid
_MOST_CELLS = 3  # a camera listens on the finest grid in which its range spans at most this many cells
_FINEST_TOPIC = re.compile(rf"(?P<fleet>.*)/announcements/s{SIZES[0]}_x(?P<column>m?\d{{1,9}})_y(?P<row>m?\d{{1,9}})")


def cell_topic(size: int, position: Position) -> str:
    """Return the topic of the cell that holds a position."""
    x, y = position
    return _topic(size, math.floor(x / size), math.floor(y / size))


def topics_around(position: Position, reach: float) -> set[str]:
    """Return the topics of the cells, on one grid, that come within `reach` of a position."""
    size = next((size for size in SIZES if 2 * reach <= _MOST_CELLS * size), SIZES[-1])
    x, y = position
    return {
        _topic(size, column, row)
        for column, east in _gaps(x, reach, size).items()
        for row, north in _gaps(y, reach, size).items()
        if math.hypot(east, north) <= reach
    }


def fleet_if_near(topic: str, position: Position, reach: float) -> str | None:
    """Return the topic's fleet if its cell is within `reach` and on the finest grid, where all cameras announce."""
    found = _FINEST_TOPIC.fullmatch(topic)
    if not found:
        return None
    column, row = (int(found[name].replace("m", "-")) for name in ("column", "row"))
    x, y = position
    return found["fleet"] if math.hypot(_gap(x, column, SIZES[0]), _gap(y, row, SIZES[0])) <= reach else None


def _gaps(coordinate: float, reach: float, size: int) -> dict[int, float]:
    """Return the distance to each cell within reach along one axis, by the cell's number."""
    first = math.floor((coordinate - reach) / size)
    last = math.floor((coordinate + reach) / size)
    return {n: _gap(coordinate, n, size) for n in range(first, last + 1)}


def _gap(coordinate: float, n: int, size: int) -> float:
    """Return the distance to the nearer side of cell n, or 0 from within."""
    return max(n * size - coordinate, 0, coordinate - (n + 1) * size)


def _topic(size: int, column: int, row: int) -> str:
    return f"announcements/s{size}_x{column}_y{row}".replace("-", "m")  # a ROS name can have no minus
