"""Algorithm 1 of the paper: Anaconda. The line numbers in the comments are the paper's.

The loop of line 2 belongs to whoever drives the policy, the simulator or a node: each round they call `choose`, deliver
the chosen neighbours' actions, and call `learn`.
"""

from anaconda_ros.policies.interface import Choice, Inbox, Policy
from anaconda_ros.policies.paper.action_coordination import ActionCoordination
from anaconda_ros.policies.paper.neighbor_selection import NeighborSelection
from anaconda_ros.policies.team import Team


class Anaconda(Policy):
    """The paper's algorithm. Each camera learns its action and its neighbours at the same time. It has no settings."""

    def __init__(self, team: Team, horizon: int | None = None) -> None:
        super().__init__(team, horizon)
        self.coordination = ActionCoordination(team, horizon)
        self.selection = NeighborSelection(team, horizon)

    def choose(self, round: int) -> Choice:
        self._actions = self.coordination.draw(round)  # line 3: a_{i,t}
        neighbors = self.selection.draw(round)  # line 4: N_{i,t}
        return Choice(self._actions, neighbors)

    def learn(self, inbox: Inbox) -> None:
        neighbors_actions = inbox.footprints  # line 5: receive {a_{j,t}}, and update both
        self.coordination.update(neighbors_actions)
        self.selection.update(self._actions, neighbors_actions)

    # Ours: in the paper, the candidates and the bandwidth never change.

    def candidate_changed(self, row: int, column: int, new: bool) -> None:
        self.selection.refit(newcomer=(row, column) if new else None)

    def camera_changed(self, row: int) -> None:
        self.selection.refit()
