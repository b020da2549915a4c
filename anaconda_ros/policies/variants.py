"""Anaconda with a fixed rule in place of NeighborSelection: baselines that show what learning them is worth."""

from abc import abstractmethod

import numpy as np

from anaconda_ros.policies.interface import Choice, Inbox, Policy
from anaconda_ros.policies.paper.learners import ActionCoordination
from anaconda_ros.policies.team import Team
from anaconda_ros.site.footprint import Array


class _FixedRule(Policy):
    def __init__(self, team: Team, horizon: int | None = None) -> None:
        super().__init__(team, horizon)
        self.coordination = ActionCoordination(team, horizon)

    @abstractmethod
    def priority(self, round: int) -> Array:
        """How much each camera wants to hear each candidate."""

    def choose(self, round: int) -> Choice:
        return Choice(self.coordination.draw(round), self.team.top(self.priority(round)))

    def learn(self, inbox: Inbox) -> None:
        self.coordination.update(inbox.footprints)


class AnacondaRandom(_FixedRule):
    """Hears α different candidates, drawn afresh each round."""

    def priority(self, round: int) -> Array:
        return self.team.random(round, self.team.present.shape[1], stream=1)


class AnacondaNearest(_FixedRule):
    """Always hears the α nearest candidates."""

    def priority(self, round: int) -> Array:
        return np.negative(self.team.distance)
