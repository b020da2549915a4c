"""Cameras that are not there: a simulated one with real slew times, and a dry run of a real one."""

import math
import time
from collections.abc import Callable

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import Capabilities, Driver, Position

_ZOOM_SPEED = 0.4  # of the whole travel, a second


class Mechanism:
    """Three axes that each travel at a constant speed."""

    def __init__(self, speed: float = 60.0, clock: Callable[[], float] = time.monotonic) -> None:
        self._speeds, self._clock = (speed, speed, _ZOOM_SPEED), clock
        self.place(Position(0.0, 0.0))

    def place(self, position: Position) -> None:
        """Be there at once, and at rest."""
        self._leg = position, position, self._clock()

    def move(self, position: Position) -> None:
        """Start towards a position."""
        self._leg = self.position(), position, self._clock()

    def position(self) -> Position:
        """Where it is now."""
        start, end, since = self._leg
        axes = zip(start, end, (speed * (self._clock() - since) for speed in self._speeds), strict=True)
        return Position(*(b if abs(b - a) <= far else a + math.copysign(far, b - a) for a, b, far in axes))

    def stop(self) -> None:
        """Rest where it is."""
        self.place(self.position())


class SimulatedDriver(Driver):
    """`sim://?speed=60&pan_limits=-180,180&tilt_limits=-90,90`, in degrees a second and degrees."""

    def __init__(self, address: Address) -> None:
        address.allow(["speed", "pan_limits", "tilt_limits"])
        self.mechanism = Mechanism(address.number("speed", 60, 0.1, 10_000))
        limits = address.limits("pan_limits", (-180, 180)), address.limits("tilt_limits", (-90, 90))
        self._capabilities = Capabilities("simulated camera", *limits)

    def connect(self) -> Capabilities:
        return self._capabilities

    def position(self) -> Position:
        return self.mechanism.position()

    def move(self, position: Position) -> None:
        self.mechanism.move(position)

    def stop(self) -> None:
        self.mechanism.stop()


class DryRun(Driver):
    """Asks a real device what it can do and where it points, and then only pretends to move it."""

    def __init__(self, real: Driver) -> None:
        self._real, self._mechanism = real, Mechanism()
        self._knows = False

    def connect(self) -> Capabilities:
        try:
            capabilities, position = self._real.connect(), self._real.position()
        finally:
            self._real.close()
        self._knows = position is not None and capabilities.absolute
        self._mechanism.place(position or Position(0.0, 0.0))
        return capabilities

    def position(self) -> Position | None:
        return self._mechanism.position() if self._knows else None

    def move(self, position: Position) -> None:
        self._mechanism.move(position)

    def go_to_preset(self, name: str) -> None:
        pass

    def stop(self) -> None:
        self._mechanism.stop()
