"""Our baselines: `anaconda` with a fixed rule in place of Algorithm 3."""

from anaconda_ros.policies.interface import Choice, Inbox, Policy
from anaconda_ros.policies.paper.action_coordination import ActionCoordination
from anaconda_ros.policies.shared.neighbor_rules import nearest_neighbors, random_neighbors
from anaconda_ros.policies.team import Team


class _WithoutNeighborSelection(Policy):
    def __init__(self, team: Team, horizon: int | None = None) -> None:
        super().__init__(team, horizon)
        self.coordination = ActionCoordination(team, horizon)

    def learn(self, inbox: Inbox) -> None:
        self.coordination.update(inbox.footprints)


class AnacondaRandom(_WithoutNeighborSelection):
    """The policy `anaconda-random`, which hears random candidates."""

    def choose(self, round: int) -> Choice:
        return Choice(self.coordination.draw(round), random_neighbors(self.team, round))


class AnacondaNearest(_WithoutNeighborSelection):
    """The policy `anaconda-nearest`, which hears the nearest candidates."""

    def choose(self, round: int) -> Choice:
        return Choice(self.coordination.draw(round), nearest_neighbors(self.team))
