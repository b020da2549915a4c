"""Telling a camera's own habits from a person's hand.

A *park action* sends a camera to one place after some idle seconds, and a *guard tour* steps it through several. Either
looks like a hand the first time. But a hand is irregular, and a habit repeats: so we keep when the camera was taken
from us, and where it then came to rest.
"""

from collections import deque
from dataclasses import dataclass
from typing import Literal, NamedTuple

from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.motion.travel import change

_SAME_PLACE = 2.0  # [deg]
_SAME_TIME = 2.0  # [s] or a fifth of the time, if that is more
_STOP = 0.9  # [s] of stillness; a shorter one is a pause within a move
_LONGEST_TOUR = 32  # stops
_SOON = 60.0  # [s] after our move
_TIMES_TAKEN_SOON = 4  # in a row; whoever that is, the camera is not ours


class Habit(NamedTuple):
    """`state` is the motor's while it leaves the camera to the habit."""

    state: Literal["parked", "touring"]
    description: str


class _Stop(NamedTuple):
    place: Position
    time: float  # [s] at which it got there


@dataclass
class _Takeover:
    idle: float  # [s] since our move ended
    place: Position | None = None  # of the first stop


class Habits:
    """Is told what happens to one camera."""

    def __init__(self) -> None:
        self._ours_since: float | None = None  # None while it is not where we left it
        self._last_motion: float | None = None  # by someone else, that has not yet ended in a stop
        self._takeovers: deque[_Takeover] = deque(maxlen=_TIMES_TAKEN_SOON)
        self._stops: deque[_Stop] = deque(maxlen=2 * _LONGEST_TOUR)  # since our last move

    @property
    def is_in_motion(self) -> bool:
        """Whether someone else's move has yet to end in a stop."""
        return self._last_motion is not None

    def moved_by_us(self, now: float) -> None:
        """A move of ours has ended."""
        self._ours_since = now
        self._last_motion = None
        self._stops.clear()

    def moved_by_another(self, now: float) -> None:
        """Its position has changed with no move of ours."""
        self._last_motion = now
        if self._ours_since is not None:
            self._takeovers.append(_Takeover(idle=now - self._ours_since))
            self._ours_since = None

    def rests(self, place: Position, now: float) -> Habit | None:
        """Its position has not changed. Returns the habit, if a stop here shows one."""
        if self._last_motion is None or now - self._last_motion < _STOP:
            return None
        self._stops.append(_Stop(place, self._last_motion))
        self._last_motion = None
        if self._takeovers and self._takeovers[-1].place is None:
            self._takeovers[-1].place = place
            return self._habit_of_taking_it_back()
        return self._tour()

    def _habit_of_taking_it_back(self) -> Habit | None:
        *earlier, latest = self._takeovers
        if not earlier:
            return None
        previous = earlier[-1]
        if _same_time(previous.idle, latest.idle) and _same_place(previous.place, latest.place):
            when = f"after about {latest.idle:.0f} idle seconds"
            return Habit("parked", f"its own park action, or a guard tour, takes it back to one place {when}")
        like_clockwork = len(earlier) >= 2 and all(_same_time(other.idle, latest.idle) for other in earlier[-2:])
        soon = [takeover for takeover in self._takeovers if takeover.idle < _SOON]
        if like_clockwork or len(soon) == _TIMES_TAKEN_SOON:
            return Habit("touring", "its own guard tour, or a tracker, takes it away soon after each of our moves")
        return None

    def _tour(self) -> Habit | None:
        """The same stops twice over, at the same pace."""
        stops = list(self._stops)
        for length in range(2, len(stops) // 2 + 1):
            pairs = list(zip(stops[-2 * length : -length], stops[-length:], strict=True))
            laps = [second.time - first.time for first, second in pairs]
            same_places = all(_same_place(first.place, second.place) for first, second in pairs)
            if same_places and _same_time(min(laps), max(laps)):
                return Habit("touring", f"it runs a guard tour of its own, with {length} stops")
        return None


def _same_time(one: float, other: float) -> bool:
    return abs(one - other) <= max(_SAME_TIME, min(one, other) / 5)


def _same_place(one: Position | None, other: Position | None) -> bool:
    return one is not None and other is not None and change(one, other) <= _SAME_PLACE
