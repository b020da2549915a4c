"""Where a device points, from its readings and from how our latest move ended."""

from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.motion.attempt import Goal, MoveResult, is_placeholder
from anaconda_ros.ptz.motion.steering import Steering


class PositionEstimate:
    """The best knowledge of one device's position. Its `Motor` keeps the four fields up to date."""

    def __init__(self, steering: Steering, last_sent: Goal | None) -> None:
        self.last_sent = last_sent  # unless that move failed or was stopped; it outlasts outages and restarts
        self.reading: Position | None = None  # the latest reported position
        self.completed_goal: Goal | None = None  # the latest move's, unless that failed or the camera has moved since
        self.result: MoveResult | None = None  # the latest move's
        self._steering, self._context = steering, steering.context

    @property
    def reached(self) -> Goal | None:
        """The goal that the device rests at."""
        return self.completed_goal if self.result and self.result.view_status != "contradicted" else None

    @property
    def preset(self) -> str:
        """The name of the preset that took it there, or "" if it went by angles."""
        return self.reached.preset if self.reached and self.result and self.result.by_preset else ""

    @property
    def position(self) -> Position | None:
        """Where the device reports itself to be, or else is assumed to be. None if nothing tells."""
        return self._credible_reading() or (self.reached.position if self.reached else None)

    def is_at(self, goal: Goal) -> bool:
        """Return whether the readings show that the device is at this goal."""
        position = self._credible_reading()
        if position is None or goal.position is None or goal.preset_only:
            return False
        # A position that has never changed may be false. Where that is likely, the move is sent anyway.
        may_be_false = is_placeholder(position) or self._steering.angles_fail
        if may_be_false and not self._context.position_is_live:
            return False
        return self._context.travel.apart(position, goal.position) <= self._context.limits.tolerance

    def forget_move(self) -> None:
        """Stop assuming that the device is where our latest move took it."""
        self.completed_goal = self.result = None

    def _credible_reading(self) -> Position | None:
        return self.reading if self._context.believes_position else None
