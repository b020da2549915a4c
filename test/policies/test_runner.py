"""What a policy is told, in the simulator and the nodes alike."""

import numpy as np

from anaconda_ros.policies import Choice, Policy
from anaconda_ros.policies.runner import Messages, Runner

from support.rounds import objects, team_of
from support.scenes import row


class Recording(Policy):
    """Listens to its second candidate, and to nobody."""

    def __init__(self, team, horizon):
        super().__init__(team, horizon)
        self.told = []

    def choose(self, round):
        self.told.append(round)
        return Choice(np.array([0]), np.array([[1, -1]]))

    def learn(self, inbox):
        self.told.append((inbox.footprints.tolist(), inbox.extras.tolist()))

    def candidate_changed(self, row, column, new):
        self.told.append((self.team.names[row, column], new))


def new_runner():
    return Runner(Recording, team_of(row(0), b=(3.0, 4.0), c=(1.0, 0.0)), None)


def test_it_counts_rounds_and_delivers_only_what_was_chosen():
    runner = new_runner()
    runner.choose()
    runner.learn(Messages(objects("c", None, "b")[0], objects("c+", None, "b+")[0]), np.array([[2, 0, 1]]))
    runner.choose()
    assert runner._policy.told == [0, ([["c", None]], [["c+", None]]), 1]


def test_it_tells_only_what_has_changed():
    runner = new_runner()
    for in_range, changed, told in [
        ({"b": (3.0, 4.0), "c": (1.0, 0.0)}, (), []),
        ({"b": (3.0, 4.0), "c": (1.0, 0.0)}, {"c"}, [("c", False)]),
        ({"b": (6.0, 8.0), "c": (1.0, 0.0)}, (), [("b", False)]),
        ({"b": (6.0, 8.0), "d": (0.0, 2.0)}, (), [(None, False), ("d", True)]),
    ]:
        runner._policy.told.clear()
        runner.set_candidates(0, in_range, changed)
        assert (runner._policy.told, runner.candidates(0)) == (told, in_range)
    assert runner.team.distance.tolist() == [[10, 2]]  # d took the column that c left


def test_distances_follow_a_camera_that_is_moved():
    runner = new_runner()
    runner.set_gains(runner.team.gains, {0: (3.0, 0.0)})
    assert runner.team.distance.tolist() == [[4, 2]]
