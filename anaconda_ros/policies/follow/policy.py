"""The policy `follow`. Its messages are those of a tour, with each camera's latest detections added."""

from anaconda_ros.arrays import Floats
from anaconda_ros.policies.dwell import DwellTime, dwell_within_limits
from anaconda_ros.policies.follow.planner import FollowPlanner
from anaconda_ros.policies.shared.touring.policy import PlannerPolicy
from anaconda_ros.policies.team import Team
from anaconda_ros.site import Device


class Follow(PlannerPolicy[FollowPlanner]):
    """Our policy `follow`. The cameras share out the people or vehicles that they detect, and tour when there are none.

    Args:
        dwell: The fewest rounds on a view.
        relay: How many other cameras' reports a message passes on, at most 16.
    """

    def __init__(self, team: Team, horizon: int | None = None, dwell: int = 1, relay: int = 8) -> None:
        super().__init__(team, horizon, "follow", dwell, relay)

    def dwell_time(self, device: Device | None) -> DwellTime:
        # The planner spends the hour's moves as it needs them: see `MovePacer`.
        return dwell_within_limits(self._dwell, device, self.team.rate, spread_moves=False)

    def detect(self, row: int, positions: Floats) -> None:
        self._planners[row].detect(positions)

    def warning(self, row: int) -> str:
        return self._planners[row].warning()

    def _new_planner(self, row: int, tie_break: Floats) -> FollowPlanner:
        return FollowPlanner(self.team, row, self.dwell_time(self.team.devices[row]).rounds, tie_break)
