"""The policy `tour-fixed`, the baseline for `tour`. It does what a camera's built-in guard tour does."""

import numpy as np

from anaconda_ros.arrays import Ints
from anaconda_ros.policies.dwell import DEFAULT_DWELL, MAX_DWELL, DwellTime, dwell_within_limits
from anaconda_ros.policies.interface import Choice, Inbox, Observation, Policy
from anaconda_ros.policies.settings import check_range
from anaconda_ros.policies.team import Team
from anaconda_ros.site import Device


class FixedTour(Policy):
    """A policy in which each camera steps through its actions in order, from a random one, and hears nobody."""

    keeps_moving = True
    uses_neighbors = False

    def __init__(self, team: Team, horizon: int | None = None, dwell: int = DEFAULT_DWELL) -> None:
        super().__init__(team, horizon)
        check_range("tour-fixed", "dwell", dwell, 1, MAX_DWELL)
        self._dwell = dwell
        # All three are (cameras,).
        self._rounds_a_view: Ints = np.array([self.dwell_time(device).rounds for device in team.devices])
        self._first_action: Ints = (team.random(0, 1)[:, 0] * team.gains.counts).astype(int)
        self._rounds_at_rest: Ints = np.zeros(len(team), dtype=int)

    def dwell_time(self, device: Device | None) -> DwellTime:
        return dwell_within_limits(self._dwell, device, self.team.rate)

    def choose(self, round: int) -> Choice:
        views_done = self._rounds_at_rest // self._rounds_a_view
        actions = (self._first_action + views_done) % self.team.gains.counts
        return Choice(actions, listen=np.zeros((len(self.team), 0), dtype=int))

    def observe(self, row: int, observation: Observation) -> None:
        self._rounds_at_rest[row] += not observation.is_travelling

    def learn(self, inbox: Inbox) -> None:
        """Do nothing, since it hears nobody."""
