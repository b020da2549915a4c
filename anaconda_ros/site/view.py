"""What one camera sees now, and what counts as a move."""

from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Bools, Ints
from anaconda_ros.site.footprint import NO_GROUND, Footprint
from anaconda_ros.site.fov import Aim

NO_ACTION = -1


class View(NamedTuple):
    """The state of one camera in one round: where it is, and what it sees. By default it sees nothing.

    Attributes:
        position: Its x and y, in metres.
        action: The index of its action, or -1 if it points at none of its actions.
        aim: Its pan, tilt and zoom, or None if they are not known.
        footprint: The ground that it sees.
        heard: The ids of the neighbours whose actions reached it in this round.
    """

    position: tuple[float, float]
    action: int = NO_ACTION
    aim: Aim | None = None
    footprint: Footprint = NO_GROUND
    heard: tuple[str, ...] = ()


def is_move(before: Ints | int, after: Ints | int) -> Bools:
    """Return whether a change of action counts as a move. A change from or to `NO_ACTION` does not."""
    return np.not_equal(before, after) & (np.minimum(before, after) > NO_ACTION)
