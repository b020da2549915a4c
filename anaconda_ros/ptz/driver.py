"""The one interface behind which every protocol stands."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

from anaconda_ros.errors import RunError

Range = tuple[float, float]  # the lowest and the highest value

FULL_PAN: Range = (-180.0, 180.0)  # [deg] assumed where a device gives no limits
FULL_TILT: Range = (-90.0, 90.0)
ZOOM_RANGE: Range = (0.0, 1.0)


class DeviceError(RunError):
    """The device is unreachable, refused, or made no sense. The text says which, and holds no password."""


class LoginError(DeviceError):
    """The device did not accept the login. Many lock an account after a few of these."""


def no_such_preset(name: str) -> DeviceError:
    """The error for a name that is not among `Capabilities.presets`."""
    return DeviceError(f"the device has no preset {name!r}")


class Position(NamedTuple):
    """In the device's own degrees, right and up positive. Zoom runs from 0, the widest, to 1."""

    pan: float
    tilt: float
    zoom: float = 0.0


@dataclass(frozen=True)
class Capabilities:
    """What a device can do, in its own degrees."""

    model: str
    pan_limits: Range
    tilt_limits: Range
    zoom: bool = True
    absolute: bool = True  # whether it can `move`; if not, it has only its presets
    presets: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # what an installer should know, such as ranges that are only assumed


class Driver(ABC):
    """One device. Making a driver does no I/O; `connect` comes first, and again after `close`.

    Every call returns, or raises DeviceError, within a small multiple of the timeout. One thread uses a driver.
    """

    @abstractmethod
    def connect(self) -> Capabilities:
        """Reach the device and learn about it, without moving it."""

    @abstractmethod
    def position(self) -> Position | None:
        """Where it points now, or None if it is alive but cannot tell."""

    @abstractmethod
    def move(self, position: Position) -> None:
        """Start a move, and return once the device has accepted it. Arrival is judged by `position`."""

    def go_to_preset(self, name: str) -> None:
        """Start a move to one of `Capabilities.presets`."""
        raise no_such_preset(name)

    @abstractmethod
    def stop(self) -> None:
        """Stop all motion."""

    def close(self) -> None:  # noqa: B027
        """Let go of the connection. It never raises, and may be called at any time."""
