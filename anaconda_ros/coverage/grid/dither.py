"""Expected coverage in the time of one evaluation: each sample point draws its own action for every other camera.

For each other camera, a point has a random number from 0 to 63. An action that takes the shares from 20 to 36 is drawn
at the points whose number lies in that range, so it covers `mask & (below[36] ^ below[20])`. The 64 points of a word
have each number once, so one camera's probabilities come out exactly wherever its footprints cover whole words.
"""

from functools import cache

import numpy as np

from anaconda_ros.arrays import Bits
from anaconda_ros.coverage.grid.bits import POINTS_PER_WORD

DRAWS = 256  # independent sets of numbers; a camera that knows of more cameras reuses them
_WORDS = 16  # after which the numbers repeat


@cache
def points_below(words: int) -> Bits:
    """Return masks of the points whose number in each draw is below 0, 1, … 64, as (draws, 65, words)."""
    in_order = np.broadcast_to(np.arange(POINTS_PER_WORD, dtype=np.uint64), (DRAWS, _WORDS, POINTS_PER_WORD))
    holders = np.random.default_rng(0).permuted(in_order, axis=2)  # the point that has each number
    up_to = np.bitwise_or.accumulate(np.uint64(1) << holders, axis=2)
    below = np.pad(up_to, ((0, 0), (0, 0), (1, 0))).swapaxes(1, 2)
    return np.ascontiguousarray(below[:, :, np.arange(words) % _WORDS])
