"""What the four ways to move have in common: a goal, a watch on the position, and an outcome."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from anaconda_ros.ptz.driver import Driver, NoAnswer, Position
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.travel import Travel, change, turned
from anaconda_ros.ptz.motion.view_status import ViewStatus

REST = 1.5  # [s] without motion, after which a motor that has moved has also finished

_LARGEST_NOISE = 0.5  # [deg]


class Goal(NamedTuple):
    """Where to go. `preset` names one of the device's that is said to lie there."""

    position: Position | None  # None: wherever the preset lies
    preset: str = ""
    preset_only: bool = False  # no angle will do, since the zoom is not known in the device's terms


class Outcome(NamedTuple):
    """How a move ended."""

    view_status: ViewStatus
    remark: str = ""  # why it is contradicted, or what else the owner should know
    failed: bool = False  # it did not get there; otherwise another try would end in the same place
    by_preset: bool = False


def is_placeholder(position: Position) -> bool:
    """Whether this is what most devices report that do not know their position."""
    return position.pan == position.tilt == 0


class Failed(Exception):
    """One way to move did not work. The text follows its name, as in "absolute: …"."""


class NoMotion(Failed):
    """The device took the command, and its position stayed."""


class Runaway(Failed):
    """The device confirmed a stop, and turned on."""


@dataclass
class Rig:
    """One connected device, and what is known of its position."""

    driver: Driver
    travel: Travel
    limits: Limits
    clock: Callable[[], float]
    sleep: Callable[[float], object]
    blind_time: float  # [s] that a move is given by a device that cannot tell its position
    # Some devices report one position for ever. So a position is evidence only once it has been seen to change.
    position_is_live: bool = False
    first_position: Position | None = None
    position_is_doubted: bool = False  # a move has ended that should have changed it
    ignored_a_move: bool = False  # that was an absolute one, which it had accepted
    may_be_running: bool = False  # a continuous move has begun, and no stop has been confirmed

    @property
    def noise(self) -> float:
        """A change of position up to this many degrees is no motion."""
        return min(self.limits.tolerance / 2, _LARGEST_NOISE)

    @property
    def believes_position(self) -> bool:
        """Unless it has sat through a move, and has never changed."""
        return self.position_is_live or not self.position_is_doubted

    @property
    def view_status(self) -> ViewStatus:
        """In a view that the position agrees with."""
        return "confirmed" if self.position_is_live else "assumed"

    def observe(self, position: Position | None) -> None:
        """Take in every reading."""
        if position is None:
            return
        if self.first_position is None:
            self.first_position = position
        # Not the zoom: for a device that does not report it, drivers repeat what was commanded.
        if turned(position, self.first_position) > self.noise:
            self.position_is_live = True


class Watch:
    """Whether, and when, the position last changed."""

    def __init__(self, rig: Rig, start: Position | None) -> None:
        self.distance = 0.0  # [deg] travelled
        self.last_step = math.inf  # [deg] between the latest two readings
        self.longest_pause = 0.0  # [s] that was followed by more motion
        self._rig = rig
        self._previous = start
        self._anchor = start  # kept through small changes, so that slow motion adds up
        self._began = self._last_motion = rig.clock()

    @property
    def moved(self) -> bool:
        """By more than noise."""
        return self.distance > 0

    @property
    def still_for(self) -> float:
        """Seconds since the last motion, or since the watch began."""
        return self._rig.clock() - self._last_motion

    @property
    def moved_for(self) -> float:
        """Seconds from the start of the watch to the last motion."""
        return self._last_motion - self._began

    def see(self, position: Position) -> None:
        """Take in a reading."""
        self.last_step = change(position, self._previous) if self._previous else math.inf
        self._previous = position
        if self._anchor is None:
            self._anchor = position
        elif change(position, self._anchor) > self._rig.noise:
            self.distance += change(position, self._anchor)
            self.longest_pause = max(self.longest_pause, self.still_for)
            self._anchor = position
            self._last_motion = self._rig.clock()


class Attempt(ABC):
    """One way to one goal. Its methods raise `Failed`, or the device's `Refused`, if that way does not work."""

    def __init__(self, rig: Rig, start: Position | None) -> None:
        self.rig = rig
        self.watch = Watch(rig, start)
        self.unanswered = False

    @property
    def moved(self) -> bool:
        """Whether the position has changed at all."""
        return self.watch.moved

    @abstractmethod
    def begin(self) -> None:
        """Send the first command."""

    @abstractmethod
    def step(self, position: Position | None) -> Outcome | None:
        """Take in a reading, several times a second, until there is an outcome."""

    def no_motion(self) -> NoMotion:
        """The failure of a device that did not even start."""
        return NoMotion(f"{'no answer' if self.unanswered else 'accepted'}, but the position did not change")

    def send(self, command: Callable[[], None]) -> None:
        """Some devices answer only when the move has ended, or never. The position tells whether they obeyed."""
        try:
            command()
        except NoAnswer:
            self.unanswered = True
