"""What a camera learns of its motor."""

from itertools import pairwise

import numpy as np
import pytest

from anaconda_ros.policies.tour.travel import TravelTimes

PANS = np.arange(0, 360, 45)
CENTRES = np.column_stack([np.cos(np.radians(PANS)), np.sin(np.radians(PANS))])
ROUTE = [3, 4, 2, 5, 4, 0, 7, 1, 6, 3]


def after_the_route(rounds_of):
    times = TravelTimes(CENTRES)
    for start, end in pairwise(ROUTE):
        times.learn(start, end, rounds_of(start, end))
    return times


@pytest.mark.parametrize("first", [0, 3, 5])
def test_it_finds_the_end_stop_that_makes_a_motor_go_the_long_way_round(first):
    """The travel begins at the `first` action, and each step along it takes three rounds."""
    steps = (np.arange(8) - first) % 8
    times = after_the_route(lambda start, end: 3 * abs(steps[end] - steps[start]))
    for start in range(8):
        assert times.rounds_from(start) == pytest.approx(3 * abs(steps - steps[start]), abs=1)


def test_it_takes_no_end_stop_for_the_cause_of_a_move_that_is_a_round_late():
    def rounds_of(start, end):
        return 3 * min((end - start) % 8, (start - end) % 8) + start % 2

    times = after_the_route(rounds_of)
    assert max(times.rounds_from(start)[(start + 1) % 8] for start in range(8)) <= 4
