"""What a team knows, and its random numbers."""

import numpy as np

from anaconda_ros.coverage import Coverage
from anaconda_ros.policies import Team

from support.scenes import row


def test_random_numbers_are_uniform_and_a_cameras_own():
    site = row(0, 1)
    both = Team(site.cameras, [{}, {}], Coverage(site).gains(site.actions), 5)
    alone = Team(site.cameras[1:], [{}], Coverage(site).gains(site.actions[1:]), 5)
    assert (both.random(3, 4)[1] == alone.random(3, 4)[0]).all()
    numbers = np.array([both.random(t, 2) for t in range(4000)]).reshape(4000, 4)
    assert abs(np.histogram(numbers, 10, (0, 1))[0] / 1600 - 1).max() < 0.1
    assert abs(np.corrcoef(np.hstack([numbers[1:], numbers[:-1]]).T) - np.eye(8)).max() < 0.06
