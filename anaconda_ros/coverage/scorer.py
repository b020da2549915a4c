"""Fast scores: f of one action a camera, as the length of the union of their intervals.

The intervals are stored so that a round gathers them without a loop. Each camera has a block of equally long rows:
first an empty one, for "no action", and then one for each action. Short rows are padded with the interval (0, 0).

                 no action    action 0    action 1
    camera 0   | . . .      | a a a     | b b .     |     The row of action k lies k row lengths after that of
    camera 1   | . .        | c .       | d d       |     action 0, and that holds for k = -1 too.
"""

import numpy as np

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.coverage.indexing import expand_ranges
from anaconda_ros.coverage.intervals import Intervals
from anaconda_ros.coverage.objective import Scorer


def interval_scorer(intervals: Intervals) -> Scorer:
    """Return a function that gives f for one action index per camera, with -1 for none."""
    action_counts = np.diff(intervals.first_action)  # (cameras,)
    interval_counts = np.diff(intervals.first_interval)  # (actions,)
    row_length = np.maximum.reduceat(interval_counts, intervals.first_action[:-1])  # (cameras,)
    block_length = row_length * (action_counts + 1)
    block_start = np.cumsum(block_length) - block_length
    row_of_action_0 = block_start + row_length

    camera, action = expand_ranges(np.zeros_like(action_counts), action_counts)  # (actions,)
    row_start = row_of_action_0[camera] + action * row_length[camera]
    _, place = expand_ranges(row_start, row_start + interval_counts)  # (intervals,)
    starts, ends = np.zeros((2, block_length.sum()))
    starts[place] = intervals.start
    ends[place] = intervals.end

    _, places_of_action_0 = expand_ranges(row_of_action_0, row_of_action_0 + row_length)  # one row of each camera

    def score(aims: Ints) -> float:
        places = places_of_action_0 + (aims * row_length).repeat(row_length)
        return _union_length(starts.take(places), ends.take(places))

    return score


def _union_length(start: Floats, end: Floats) -> float:
    """Return the length that the intervals cover. This overwrites both arrays.

    A point is covered if more intervals have started before it than have ended, whichever start goes with which end.
    So the two are sorted separately, which is faster than sorting pairs. No interval then lies within another, and
    each adds only what lies beyond the end of the one before:

        (0, 9) (2, 4) (11, 12)   sorted separately: (0, 4) (2, 9) (11, 12)   without overlaps: (0, 4) (4, 9) (11, 12)
    """
    start.sort()
    end.sort()
    np.maximum(start[1:], end[:-1], out=start[1:])
    return float((end - start).sum())
