"""The recent aims of a steerable camera, built from its action messages and their times of arrival.

An action has no time stamp, and says nothing about the time until the next one. So the aim is known only between two
consecutive actions that have the same aim.
"""

import math
from collections import deque
from dataclasses import dataclass

from anaconda_ros.site.fov import Aim, wrap

SILENCE = 5.0  # [s] after which a camera's last action is too old to give its aim
_SAME_ANGLE = 0.2  # [deg] a resting device's reports may flicker by this much
_SAME_ZOOM = 0.01  # as a ratio
_RESTS_KEPT = 256


@dataclass
class Rest:
    """A period in which all of a camera's actions had the same aim."""

    aim: Aim | None  # None while the camera moves, or does not know its aim
    since: float
    until: float

    @property
    def seconds(self) -> float:
        return self.until - self.since


class AimHistory:
    """The latest rests of one camera. Times are in seconds, on any steady clock."""

    def __init__(self) -> None:
        self._rests: deque[Rest] = deque(maxlen=_RESTS_KEPT)

    @property
    def last_heard(self) -> float:
        """The time at which the latest action arrived."""
        return self._rests[-1].until if self._rests else -math.inf

    def add(self, aim: Aim | None, now: float) -> None:
        """Record the aim of an action that has just arrived."""
        # Compare with the rest's first aim, not with the previous action, so that a slow drift adds up.
        if now - self.last_heard <= SILENCE and is_same_aim(self._rests[-1].aim, aim):
            self._rests[-1].until = now
        else:
            self._rests.append(Rest(aim, since=now, until=now))

    def throughout(self, start: float, end: float) -> Aim | None:
        """Return the aim, if it is known to have stayed the same from `start` to `end`."""
        for rest in reversed(self._rests):
            if rest.since <= start:
                return rest.aim if end <= rest.until else None
        return None

    def present(self, now: float) -> Rest | None:
        """Return the current rest, if it has an aim and the camera still sends actions."""
        if now - self.last_heard > SILENCE:
            return None
        rest = self._rests[-1]
        return rest if rest.aim else None


def is_same_aim(one: Aim | None, other: Aim | None) -> bool:
    """Return whether two aims differ by no more than the noise of a resting device."""
    if one is None or other is None:
        return one is other
    turn = max(abs(wrap(one.pan - other.pan)), abs(one.tilt - other.tilt))
    return turn <= _SAME_ANGLE and math.isclose(one.zoom, other.zoom, rel_tol=_SAME_ZOOM)
