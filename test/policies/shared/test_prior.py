"""The position prior."""

import math

import numpy as np
import pytest

from anaconda_ros.policies import Steady
from anaconda_ros.policies.shared.prior import crowding_penalty
from anaconda_ros.site import Disc

from support.rounds import team_of
from support.scenes import guarded, row


def test_the_penalty_by_hand():
    # The discs' centres are 7 m east, north, west and south. A candidate counts up to 21 m from one.
    team = team_of(row(0, fov=Disc(7, 4)), b=(0.0, 7.0), c=(7.0, 0.0))
    beside = (14 - 7 * math.sqrt(2)) / 21
    only_b = crowding_penalty(team, np.array([[True, False]]))[0]
    assert only_b == pytest.approx([0.4 * beside, 0.4 * 14 / 21, 0.4 * beside, 0], abs=1e-4)


def test_steady_opens_away_from_a_crowd_unless_it_has_no_prior():
    # East is the better view by a little, and three candidates stand in it.
    crowd = dict.fromkeys("bcd", (7.0, 0.0))
    first_aims = [Steady(team_of(guarded(), **crowd), prior=prior).choose(0).actions[0] for prior in (True, False)]
    assert first_aims == [1, 0]
