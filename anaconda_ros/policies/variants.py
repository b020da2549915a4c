"""Baselines that show what choosing neighbours is worth: `anaconda` and `steady`, each with a fixed rule instead."""

from abc import abstractmethod

from anaconda_ros.arrays import Ints
from anaconda_ros.policies.interface import Choice, Inbox, Policy
from anaconda_ros.policies.paper.action_coordination import ActionCoordination
from anaconda_ros.policies.random_numbers import NEIGHBOR_STREAM
from anaconda_ros.policies.steady.policy import Steady
from anaconda_ros.policies.team import Team


class _RandomNeighbors:
    team: Team

    def neighbors(self, round: int) -> Ints:
        """α different candidates, drawn afresh each round."""
        columns = self.team.present.shape[1]
        return self.team.top(self.team.random(round, columns, stream=NEIGHBOR_STREAM))


class _NearestNeighbors:
    team: Team

    def neighbors(self, round: int) -> Ints:
        """The α nearest candidates."""
        return self.team.top(-self.team.distance)


class _AnacondaWithoutNeighborSelection(Policy):
    def __init__(self, team: Team, horizon: int | None = None) -> None:
        super().__init__(team, horizon)
        self.coordination = ActionCoordination(team, horizon)

    @abstractmethod
    def neighbors(self, round: int) -> Ints:
        """Whom each camera hears in this round."""

    def choose(self, round: int) -> Choice:
        return Choice(self.coordination.draw(round), self.neighbors(round))

    def learn(self, inbox: Inbox) -> None:
        self.coordination.update(inbox.footprints)


class AnacondaRandom(_RandomNeighbors, _AnacondaWithoutNeighborSelection):
    """`anaconda-random`."""


class AnacondaNearest(_NearestNeighbors, _AnacondaWithoutNeighborSelection):
    """`anaconda-nearest`."""


class SteadyRandom(_RandomNeighbors, Steady):
    """`steady-random`."""


class SteadyNearest(_NearestNeighbors, Steady):
    """`steady-nearest`."""
