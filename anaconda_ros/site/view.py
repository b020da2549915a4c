"""What one camera sees now, and what counts as a move."""

from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Bools, Ints
from anaconda_ros.site.footprint import NO_GROUND, Footprint
from anaconda_ros.site.fov import Aim

NO_ACTION = -1


class View(NamedTuple):
    """One camera at one moment, for the simulator, the nodes, rviz and the report. By default it sees nothing."""

    position: tuple[float, float]
    action: int = NO_ACTION  # NO_ACTION also if it sees something, but points at none of its actions
    aim: Aim | None = None  # None if it is not known
    footprint: Footprint = NO_GROUND
    heard: tuple[str, ...] = ()  # the neighbours whose actions reached it in this round


def is_move(before: Ints | int, after: Ints | int) -> Bools:
    """Whether going from one action to the other is a move. A camera's first aim is none, and nor is leaving."""
    return np.not_equal(before, after) & (np.minimum(before, after) > NO_ACTION)
