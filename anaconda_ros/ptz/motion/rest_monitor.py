"""Telling, between our own moves, whether a device rests, settles, or is moved by someone else."""

import math
from typing import Literal

from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.motion.travel import change

Motion = Literal["resting", "settling", "moved"]

_LONGEST_COAST = 5.0  # [deg] after a move that arrived; any further motion is someone else's
_LONGEST_SETTLING = 30.0  # [s] enough to home after a reboot
_LATE_READINGS = 2.0  # [s] after a stop in mid-move; some devices update their position only once a second


class RestMonitor:
    """A judge of the readings between two moves. A device that homes or coasts is settling, and not being moved."""

    def __init__(self, tolerance: float) -> None:
        self.is_settling = False
        self.was_already_turning = False  # it has been turning ever since we connected
        self._tolerance = tolerance
        self._rest_position: Position | None = None  # not updated by small changes, so that a slow drift adds up
        self._cause = ""
        self._since = -math.inf

    def settle(self, cause: Literal["connected", "arrived", "stopped"], position: Position | None, now: float) -> None:
        """Expect the device to settle, from this reading on."""
        self.is_settling, self.was_already_turning = True, False
        self._cause, self._rest_position, self._since = cause, position, now

    def update(self, position: Position | None, now: float) -> Motion:
        """Return what this reading shows."""
        if position is None:  # there are no readings to wait for
            self.is_settling = self.was_already_turning = False
            return "settling"
        if self._rest_position is None:
            self.settle("connected", position, now)
            return "settling"

        degrees = change(position, self._rest_position)
        too_far = self._cause == "arrived" and degrees > _LONGEST_COAST
        too_long = now - self._since > _LONGEST_SETTLING
        if self.is_settling and not too_far and not too_long:
            is_turning = degrees > self._tolerance / 2
            may_be_late = self._cause == "stopped" and now - self._since < _LATE_READINGS
            self._rest_position = position
            self.is_settling = is_turning or may_be_late
            self.was_already_turning = is_turning and self._cause == "connected"
            return "settling"

        self.is_settling = self.was_already_turning = False
        if degrees <= self._tolerance:
            return "resting"
        self._rest_position = position
        return "moved"
