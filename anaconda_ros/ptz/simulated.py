"""Drivers that move no hardware: a simulated camera with realistic slew times, and a dry run of a real one."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import ANGLE_MODES, FULL_PAN, FULL_TILT, Capabilities, Driver, Position
from anaconda_ros.ptz.motion.steering import goes_to_angles

_ZOOM_SPEED = 0.4  # of the whole travel, per second
_HOME = Position(0.0, 0.0)


class Mechanism:
    """A simulated head whose axes travel at constant speeds. `speed` is for pan and tilt, in degrees a second."""

    def __init__(self, speed: float = 60.0, clock: Callable[[], float] = time.monotonic) -> None:
        self._speed = speed
        self._clock = clock
        self.place(_HOME)

    def place(self, position: Position) -> None:
        """Jump to a position, and rest there."""
        # The start, the end and the start time are one tuple, so that another thread never reads half of a move.
        self._move = (position, position, self._clock())

    def move(self, position: Position) -> None:
        self._move = (self.position(), position, self._clock())

    def position(self) -> Position:
        start, end, started_at = self._move
        seconds = self._clock() - started_at
        return Position(
            _advance(start.pan, end.pan, self._speed * seconds),
            _advance(start.tilt, end.tilt, self._speed * seconds),
            _advance(start.zoom, end.zoom, _ZOOM_SPEED * seconds),
        )

    def stop(self) -> None:
        self.place(self.position())


def _advance(start: float, end: float, distance: float) -> float:
    """Return the value `distance` from `start` towards `end`, but not beyond `end`."""
    if abs(end - start) <= distance:
        return end
    return start + math.copysign(distance, end - start)


class SimulatedDriver(Driver):
    """The driver for `sim://?speed=60&pan_limits=-180,180&tilt_limits=-90,90`, in degrees a second and degrees."""

    def __init__(self, address: Address) -> None:
        address.allow(["speed", "pan_limits", "tilt_limits", "mode", "zoom"])
        self.mechanism = Mechanism(address.number("speed", default=60, low=0.1, high=10_000))
        self._capabilities = Capabilities(
            model="simulated camera",
            pan_limits=address.limits("pan_limits", FULL_PAN),
            tilt_limits=address.limits("tilt_limits", FULL_TILT),
            zoom=address.flag("zoom", True),
            mode=address.mode,
        )

    def connect(self) -> Capabilities:
        return self._capabilities

    def position(self) -> Position:
        return self.mechanism.position()

    def move(self, position: Position) -> None:
        self.mechanism.move(position)

    def stop(self) -> None:
        self.mechanism.stop()


class DryRun(Driver):
    """A driver that reads a real device's capabilities and position once, and then only simulates its moves."""

    def __init__(self, real: Driver) -> None:
        self.real_position: Position | None = None  # as read when it connected
        self._real = real
        self._mechanism = Mechanism()
        self._has_position = False
        self._is_at_a_preset = False  # where a preset lies is not known

    def connect(self) -> Capabilities:
        try:
            capabilities = self._real.connect()
            position = self.real_position = self._real.position()
        finally:
            self._real.close()
        self._mechanism.place(position or _HOME)
        # Relative and continuous moves are simulated as absolute ones.
        absolute = goes_to_angles(capabilities, reports_position=position is not None)
        self._has_position = position is not None and absolute
        self._is_at_a_preset = False
        mode = "absolute" if capabilities.mode in ANGLE_MODES and absolute else capabilities.mode
        return replace(capabilities, absolute=absolute, relative=False, continuous=False, mode=mode)

    def position(self) -> Position | None:
        return self._mechanism.position() if self._has_position and not self._is_at_a_preset else None

    def move(self, position: Position) -> None:
        self._is_at_a_preset = False
        self._mechanism.move(position)

    def go_to_preset(self, name: str) -> None:
        self._is_at_a_preset = True

    def stop(self) -> None:
        self._mechanism.stop()
