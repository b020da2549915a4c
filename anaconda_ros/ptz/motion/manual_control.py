"""Leaving a camera alone while an operator, or its own firmware, steers it.

A *park action* sends a camera to one place after some idle seconds, and a *guard tour* steps it through several. The
first time, either looks like an operator. But an operator is irregular, and firmware repeats itself. So we record each
*takeover*: how long after our move the camera was moved by something else, and where it then stopped.
"""

import math
from collections import deque
from dataclasses import dataclass
from typing import Literal, NamedTuple

from anaconda_ros.ptz.backoff import Backoff
from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.motion.travel import change

_AFTER_BUILT_IN = Backoff(first=3600.0, longest=86_400.0)  # by then, the owner may have turned it off
_SAME_PLACE = 2.0  # [deg]
_SAME_TIME = 2.0  # [s] or a fifth of the time, if that is more
_STOP = 0.9  # [s] of stillness; a shorter one is a pause within a move
_LONGEST_TOUR = 32  # stops
_SOON = 60.0  # [s] after our move
_TIMES_TAKEN_SOON = 4  # this many quick takeovers in a row count as a tour, however irregular


class BuiltInBehavior(NamedTuple):
    """A park action or guard tour that was detected. `state` is what the motor then reports."""

    state: Literal["parked", "touring"]
    description: str


class _Stop(NamedTuple):
    place: Position
    time: float  # [s] at which it got there


@dataclass
class _Takeover:
    idle: float  # [s] since our move ended
    place: Position | None = None  # of the first stop


class ManualControl:
    """A timer that keeps us from moving a camera that someone else has moved.

    It runs for `manual_hold` seconds, or for hours if the moves turn out to be a park action or a guard tour.
    """

    def __init__(self, manual_hold: float, operator_until: float = -math.inf) -> None:
        self.operator_until = operator_until  # the end of `manual_hold`, which a built-in behaviour does not extend
        self.behavior: BuiltInBehavior | None = None  # set while the timer runs because of one
        self._manual_hold = manual_hold
        self._behaviors_seen = 0
        self._until = operator_until

        # The history in which a built-in behaviour is detected.
        self._ours_since: float | None = None  # when our last move ended; None after a takeover
        self._last_motion: float | None = None  # when someone else last moved it; None once it has stopped
        self._takeovers: deque[_Takeover] = deque(maxlen=_TIMES_TAKEN_SOON)
        self._stops: deque[_Stop] = deque(maxlen=2 * _LONGEST_TOUR)  # since our last move

    @property
    def is_in_motion(self) -> bool:
        """Whether someone else's move has yet to end in a stop."""
        return self._last_motion is not None

    def is_active(self, now: float) -> bool:
        """Return whether the camera must be left alone."""
        return now < self._until

    def note_our_move(self, now: float) -> None:
        """Record that a move of ours has ended."""
        self._ours_since = now
        self._last_motion = None
        self._stops.clear()

    def take_over(self) -> None:
        """End the timer, because we have stopped someone else's move."""
        self._until = self.operator_until = -math.inf
        self._last_motion = None

    def note_motion(self, now: float) -> None:
        """Restart the timer, because the camera has moved without our command."""
        self.operator_until = now + self._manual_hold
        self._until = max(self._until, self.operator_until)
        self._last_motion = now
        if self._ours_since is not None:
            self._takeovers.append(_Takeover(idle=now - self._ours_since))
            self._ours_since = None

    def note_rest(self, place: Position, now: float) -> None:
        """Record that the position is unchanged. Extend the timer if a stop here reveals a built-in behaviour."""
        if self._last_motion is None or now - self._last_motion < _STOP:
            return
        self._stops.append(_Stop(place, self._last_motion))
        self._last_motion = None
        if self._takeovers and self._takeovers[-1].place is None:
            self._takeovers[-1].place = place
            behavior = self._detect_repeated_takeover()
        else:
            behavior = self._detect_tour()
        if behavior and not self.behavior:
            self.behavior = behavior
            self._until = max(self._until, now + _AFTER_BUILT_IN.wait(self._behaviors_seen))
            self._behaviors_seen += 1

    def expire_behavior(self, now: float, held: bool) -> None:
        """Forget a built-in behaviour once its time is up. A hold ends that time early."""
        if self.behavior and (held or not self.is_active(now)):
            self.behavior = None
            self._until = min(self._until, now)

    def _detect_repeated_takeover(self) -> BuiltInBehavior | None:
        *earlier, latest = self._takeovers
        if not earlier:
            return None
        previous = earlier[-1]
        if _same_time(previous.idle, latest.idle) and _same_place(previous.place, latest.place):
            when = f"after about {latest.idle:.0f} idle seconds"
            return BuiltInBehavior("parked", f"its own park action, or a guard tour, takes it back to one place {when}")
        is_regular = len(earlier) >= 2 and all(_same_time(other.idle, latest.idle) for other in earlier[-2:])
        soon = [takeover for takeover in self._takeovers if takeover.idle < _SOON]
        if is_regular or len(soon) == _TIMES_TAKEN_SOON:
            return BuiltInBehavior("touring", "its own guard tour, or a tracker, moves it soon after each of our moves")
        return None

    def _detect_tour(self) -> BuiltInBehavior | None:
        """Return a guard tour if the camera has visited the same stops twice, at the same pace."""
        stops = list(self._stops)
        for length in range(2, len(stops) // 2 + 1):
            pairs = list(zip(stops[-2 * length : -length], stops[-length:], strict=True))
            laps = [second.time - first.time for first, second in pairs]
            same_places = all(_same_place(first.place, second.place) for first, second in pairs)
            if same_places and _same_time(min(laps), max(laps)):
                return BuiltInBehavior("touring", f"it runs a guard tour of its own, with {length} stops")
        return None


def _same_time(one: float, other: float) -> bool:
    return abs(one - other) <= max(_SAME_TIME, min(one, other) / 5)


def _same_place(one: Position | None, other: Position | None) -> bool:
    return one is not None and other is not None and change(one, other) <= _SAME_PLACE
