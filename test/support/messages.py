"""Messages that a peer should never send."""

import math
from array import array

import numpy as np

from anaconda_ros.msg import Footprint


def outline(*values, sizes=None):
    return Footprint(offsets=array("f", values), sizes=[len(values) // 2] if sizes is None else sizes)


BAD_FOOTPRINTS = [
    outline(0, 0, 1, 0, math.nan, 1),
    outline(0, 0, 1e30, 0, 0, 1),
    outline(0, 0, 4, 4, 4, 0, 0, 4),
    outline(0, 0, 1, 1),
    outline(0, 0, 1, 0, 0, 1, sizes=[7]),
    outline(*np.random.default_rng(0).random(20_000)),
]
