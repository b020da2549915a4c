"""Baselines: `steady` with a fixed rule for whom to hear."""

from anaconda_ros.arrays import Ints
from anaconda_ros.policies.shared.neighbor_rules import nearest_neighbors, random_neighbors
from anaconda_ros.policies.steady.policy import Steady


class SteadyRandom(Steady):
    """The policy `steady-random`, which hears random candidates."""

    def neighbors(self, round: int) -> Ints:
        return random_neighbors(self.team, round)


class SteadyNearest(Steady):
    """The policy `steady-nearest`, which hears the nearest candidates."""

    def neighbors(self, round: int) -> Ints:
        return nearest_neighbors(self.team)
