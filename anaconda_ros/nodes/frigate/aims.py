"""Where a steerable camera pointed lately, from its actions and the times at which they came.

An action has no stamp, and says nothing of what happens until the next. So an aim is known only between two actions
that agree on it.
"""

import math
from collections import deque
from dataclasses import dataclass

from anaconda_ros.site.fov import Aim, wrap

SILENCE = 5.0  # [s] after which a camera's last action no longer tells its aim
_SAME_ANGLE = 0.2  # [deg] a resting device's reports may flicker by this much
_SAME_ZOOM = 0.01  # as a ratio
_RESTS_KEPT = 256


@dataclass
class Rest:
    """A run of actions with one aim."""

    aim: Aim | None  # None while it is moving, or does not know
    since: float
    until: float

    @property
    def seconds(self) -> float:
        """For how long it is known to have lasted."""
        return self.until - self.since


class AimHistory:
    """Times are seconds on any steady clock."""

    def __init__(self) -> None:
        self._rests: deque[Rest] = deque(maxlen=_RESTS_KEPT)

    @property
    def last_heard(self) -> float:
        """When the latest action came."""
        return self._rests[-1].until if self._rests else -math.inf

    def add(self, aim: Aim | None, now: float) -> None:
        """Note an action."""
        # Against the rest's first aim, and not the last action's, so that a slow drift adds up.
        if now - self.last_heard <= SILENCE and is_same_aim(self._rests[-1].aim, aim):
            self._rests[-1].until = now
        else:
            self._rests.append(Rest(aim, since=now, until=now))

    def throughout(self, start: float, end: float) -> Aim | None:
        """The aim, if it is known to have been the same all that time."""
        for rest in reversed(self._rests):
            if rest.since <= start:
                return rest.aim if end <= rest.until else None
        return None

    def present(self, now: float) -> Rest | None:
        """The latest rest, if it has an aim and the camera still reports."""
        if now - self.last_heard > SILENCE:
            return None
        rest = self._rests[-1]
        return rest if rest.aim else None


def is_same_aim(one: Aim | None, other: Aim | None) -> bool:
    """Whether they differ by no more than a resting device's reports do."""
    if one is None or other is None:
        return one is other
    turn = max(abs(wrap(one.pan - other.pan)), abs(one.tilt - other.tilt))
    return turn <= _SAME_ANGLE and math.isclose(one.zoom, other.zoom, rel_tol=_SAME_ZOOM)
