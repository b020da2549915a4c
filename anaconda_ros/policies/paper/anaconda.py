"""Algorithm 1 of the paper."""

from anaconda_ros.policies.interface import Choice, Inbox, Policy
from anaconda_ros.policies.paper.learners import ActionCoordination, NeighborSelection
from anaconda_ros.policies.team import Team


class Anaconda(Policy):
    """Alternates ActionCoordination and NeighborSelection."""

    def __init__(self, team: Team, horizon: int | None = None) -> None:
        super().__init__(team, horizon)
        self.coordination = ActionCoordination(team, horizon)
        self.selection = NeighborSelection(team, horizon)

    def choose(self, round: int) -> Choice:
        self._actions = self.coordination.draw(round)
        return Choice(self._actions, self.selection.draw(round))

    def learn(self, inbox: Inbox) -> None:
        self.coordination.update(inbox.footprints)
        self.selection.update(self._actions, inbox.footprints)

    def candidate_changed(self, row: int, column: int, new: bool) -> None:
        self.selection.refit((row, column) if new else None)

    def camera_changed(self, row: int) -> None:
        self.selection.refit()
