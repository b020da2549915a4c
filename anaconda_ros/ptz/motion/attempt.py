"""What the four modes of moving have in common: a goal, a monitor of the position, and a result."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from anaconda_ros.ptz.driver import Driver, NoAnswer, Position
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.travel import Travel, change, describe, turned
from anaconda_ros.ptz.motion.view_status import ViewStatus

REST = 1.5  # [s] without motion, after which a motor that has moved has also finished

_LARGEST_NOISE = 0.5  # [deg]


class Goal(NamedTuple):
    """The destination of a move. `preset` names a preset that the site file says lies at `position`."""

    position: Position | None  # None: wherever the preset lies
    preset: str = ""
    preset_only: bool = False  # it cannot be reached by angles, since its zoom is not calibrated

    def describe(self) -> str:
        if self.position is None or self.preset_only:
            return f"preset {self.preset}"
        return f"preset {self.preset} at {describe(self.position)}" if self.preset else describe(self.position)


class MoveResult(NamedTuple):
    """The result of a finished move."""

    view_status: ViewStatus
    remark: str = ""  # why it is contradicted, or what else the owner should know
    failed: bool = False  # it did not arrive, and another try might do better
    by_preset: bool = False


def is_placeholder(position: Position) -> bool:
    """Return whether this is pan 0, tilt 0, which most devices report if they do not know their position."""
    return position.pan == position.tilt == 0


class ModeFailed(Exception):
    """The failure of one mode. The message is shown after the mode's name, as in "absolute: …"."""


class NoMotion(ModeFailed):
    """A failure in which the device accepted the command, but its position did not change."""


class Runaway(ModeFailed):
    """A failure in which the device confirmed a stop, but kept turning."""


@dataclass
class MoveContext:
    """What every move of one device shares: its driver, limits and clock, and how reliable its position is."""

    driver: Driver
    travel: Travel
    limits: Limits
    clock: Callable[[], float]
    sleep: Callable[[float], object]
    blind_time: float  # [s] allowed for a move if the device cannot report its position
    # Some devices report one position for ever. So a position is evidence only once it has been seen to change.
    position_is_live: bool = False
    first_position: Position | None = None
    position_is_doubted: bool = False  # a move that should have changed it has ended
    ignored_a_move: bool = False  # it accepted an absolute move, and its position did not change
    may_be_running: bool = False  # a continuous move has begun, and no stop has been confirmed

    @property
    def noise(self) -> float:
        """The largest change of position, in degrees, that does not count as motion."""
        return min(self.limits.tolerance / 2, _LARGEST_NOISE)

    @property
    def believes_position(self) -> bool:
        """False if the position has never changed, although a move should have changed it."""
        return self.position_is_live or not self.position_is_doubted

    @property
    def view_status(self) -> ViewStatus:
        """The status of a view that the position agrees with."""
        return "confirmed" if self.position_is_live else "assumed"

    def observe(self, position: Position | None) -> None:
        """Record a reading. Call this with every one."""
        if position is None:
            return
        if self.first_position is None:
            self.first_position = position
        # The zoom is left out: if a device does not report it, its driver repeats the commanded value.
        if turned(position, self.first_position) > self.noise:
            self.position_is_live = True


class MotionMonitor:
    """A record of how far the position has changed since a starting point, and when it last did."""

    def __init__(self, context: MoveContext, start: Position | None) -> None:
        self.distance = 0.0  # [deg] travelled
        self.last_step = math.inf  # [deg] between the latest two readings
        self.longest_pause = 0.0  # [s] that was followed by more motion
        self._context = context
        self._previous = start
        self._reference = start  # not updated by small changes, so that slow motion adds up
        self._began = self._last_motion = context.clock()

    @property
    def moved(self) -> bool:
        """Whether the position has changed by more than noise."""
        return self.distance > 0

    @property
    def still_for(self) -> float:
        """Seconds since the last motion, or since the start if there was none."""
        return self._context.clock() - self._last_motion

    @property
    def moved_for(self) -> float:
        """Seconds from the start to the last motion."""
        return self._last_motion - self._began

    def update(self, position: Position) -> None:
        self.last_step = change(position, self._previous) if self._previous else math.inf
        self._previous = position
        if self._reference is None:
            self._reference = position
        elif change(position, self._reference) > self._context.noise:
            self.distance += change(position, self._reference)
            self.longest_pause = max(self.longest_pause, self.still_for)
            self._reference = position
            self._last_motion = self._context.clock()


class Attempt(ABC):
    """A try at reaching one goal in one mode. Its methods raise `ModeFailed` or `Refused` if that does not work."""

    def __init__(self, context: MoveContext, start: Position | None) -> None:
        self.context = context
        self.monitor = MotionMonitor(context, start)
        self.unanswered = False

    @property
    def moved(self) -> bool:
        """Whether the position has changed at all."""
        return self.monitor.moved

    @abstractmethod
    def begin(self) -> None:
        """Send the first command."""

    @abstractmethod
    def step(self, position: Position | None) -> MoveResult | None:
        """Process a reading. Call this several times a second, until it returns a result."""

    def no_motion(self) -> NoMotion:
        """Return the error for a device that did not start to move."""
        return NoMotion(f"{'no answer' if self.unanswered else 'accepted'}, but the position did not change")

    def send(self, command: Callable[[], None]) -> None:
        """Send a command, tolerating a missing answer: some devices answer only after the move, or never."""
        try:
            command()
        except NoAnswer:
            self.unanswered = True
