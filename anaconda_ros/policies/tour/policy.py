"""The policy `tour`. It maximises the paper's objective, with a weight that grows while ground goes unseen."""

from anaconda_ros.arrays import Floats
from anaconda_ros.policies.dwell import DEFAULT_DWELL, DwellTime, dwell_within_limits
from anaconda_ros.policies.shared.touring.planner import TourPlanner
from anaconda_ros.policies.shared.touring.policy import PlannerPolicy
from anaconda_ros.policies.team import Team
from anaconda_ros.site import Device


class Tour(PlannerPolicy[TourPlanner]):
    """Our policy `tour`. The cameras keep moving and agree on each next view, so that no ground goes unseen for long.

    Args:
        dwell: The fewest rounds on a view.
        relay: How many other cameras' reports a message passes on, at most 16.
    """

    def __init__(self, team: Team, horizon: int | None = None, dwell: int = DEFAULT_DWELL, relay: int = 8) -> None:
        super().__init__(team, horizon, "tour", dwell, relay)

    def dwell_time(self, device: Device | None) -> DwellTime:
        return dwell_within_limits(self._dwell, device, self.team.rate)

    def _new_planner(self, row: int, tie_break: Floats) -> TourPlanner:
        return TourPlanner(self.team, row, self.dwell_time(self.team.devices[row]).rounds, tie_break)
