"""Our policy for people and vehicles. Its messages are a tour's, each with its camera's latest scan."""

from dataclasses import replace

from anaconda_ros.arrays import Floats
from anaconda_ros.policies.follow.follower import Follower
from anaconda_ros.policies.interface import Inclination
from anaconda_ros.policies.team import Team
from anaconda_ros.policies.tour.pace import Stay, stay_of
from anaconda_ros.policies.tour.policy import Tour
from anaconda_ros.ptz.limits import Limits


class Follow(Tour):
    """`dwell` is the fewest rounds on a view. `relay` is how many other cameras' reports a message passes on."""

    name = "follow"
    _tourists: list[Follower]  # type: ignore[assignment]

    def __init__(self, team: Team, horizon: int | None = None, dwell: int = 1, relay: int = 8) -> None:
        super().__init__(team, horizon, dwell, relay)

    @staticmethod
    def stay_of(device: Limits | None, dwell: int, rate: float) -> Stay:
        """The follower spends the hour's moves as it needs them, so only the device's dwell counts here."""
        return stay_of(device and replace(device, moves_per_hour=2**31), dwell, rate)

    def detect(self, row: int, positions: Floats) -> None:
        """After `observe`, and before the next `choose`: (targets, 2), all that one camera's view held."""
        self._tourists[row].detect(positions)

    def warning(self, row: int) -> str:
        device, follower = self.team.devices[row], self._tourists[row]
        if self.team.gains.counts[row] > 1 and not follower.surroundings.points.ground_weights.any():
            return "follows nothing, since no ground in its reach has any weight"
        if device and follower.budget.is_sparing:
            return f"has used half of its budget of {device.moves_per_hour} moves an hour, and spreads the rest evenly"
        return ""

    def _new_tourist(self, row: int, taste: Floats) -> Follower:
        return Follower(self.team, row, self.stays[row].rounds, taste)

    def _take_news(self, row: int, report: Inclination) -> None:
        super()._take_news(row, report)
        if report.scan:
            self._tourists[row].hear_of(report.scan, report.position, self._round - report.age - 1)
