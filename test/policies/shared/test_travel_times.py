"""What a camera learns of its motor."""

from itertools import pairwise

import numpy as np
import pytest

from anaconda_ros.policies.shared.touring.travel_times import TravelTimes

from support.rounds import team_of
from support.scenes import row

ROUTE = [3, 4, 2, 5, 4, 0, 7, 1, 6, 3]  # of eight actions, 45° apart


def after_the_route(rounds_of, motor_pans=None):
    team = team_of(row(0))
    team.motor_pans = [motor_pans]
    times = TravelTimes(team, 0)
    for start, end in pairwise(ROUTE):
        times.learn(start, end, rounds_of(start, end))
    return times


@pytest.mark.parametrize("first", [0, 3, 5])
def test_an_end_stop_makes_a_motor_go_the_long_way_round(first):
    """The travel begins at the `first` action, and each step along it takes three rounds."""
    steps = (np.arange(8) - first) % 8
    times = after_the_route(lambda start, end: 3 * abs(steps[end] - steps[start]), motor_pans=45.0 * steps - 135)
    for start in range(8):
        assert times.rounds_from(start) == pytest.approx(3 * abs(steps - steps[start]), abs=1)


def test_with_no_end_stop_every_short_turn_is_quick():
    def rounds_of(start, end):
        return 3 * min((end - start) % 8, (start - end) % 8) + start % 2

    times = after_the_route(rounds_of)
    assert max(times.rounds_from(start)[(start + 1) % 8] for start in range(8)) <= 4
