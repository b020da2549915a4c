"""The one interface behind which every protocol stands."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from anaconda_ros.errors import RunError

Range = tuple[float, float]  # the lowest and the highest value

FULL_PAN: Range = (-180.0, 180.0)  # [deg] assumed where a device gives no limits
FULL_TILT: Range = (-90.0, 90.0)
ZOOM_RANGE: Range = (0.0, 1.0)

# The ways to move, the best first: in the first two, the device finds the goal by itself.
Mode = Literal["absolute", "presets", "relative", "continuous"]
MODES: tuple[Mode, ...] = get_args(Mode)
ANGLE_MODES: tuple[Mode, ...] = ("absolute", "relative", "continuous")

LONGEST_RUN = 1.5  # [s] from `Driver.run` to the `stop` that follows it
UNTIMED_RUNS = "its protocol has no timeout for a continuous move: if the network fails during one, it turns on"


class DeviceError(RunError):
    """The device is unreachable, refused, or made no sense. The text says which, and holds no password."""


class LoginError(DeviceError):
    """The device did not accept the login. Many lock an account after a few of these."""


class Refused(DeviceError):
    """The device answered, and the answer is no, or is of no use."""


class NoAnswer(DeviceError):
    """The request went out, and no answer came. The device may have obeyed it, and may answer others."""


def no_such_preset(name: str) -> DeviceError:
    """The error for a name that is not among `Capabilities.presets`."""
    return Refused(f"the device has no preset {name!r}")


class Position(NamedTuple):
    """In the device's own degrees, right and up positive. Zoom runs from 0, the widest, to 1."""

    pan: float
    tilt: float
    zoom: float = 0.0


class Channel(NamedTuple):
    """One of the things that an address can steer: a recorder's camera, or a camera's profile."""

    name: str
    option: str  # of the URL, that chooses it; such as `profile=main`
    head: int  # from 1; the channels of one head move the same motors
    chosen: bool = False


@dataclass(frozen=True)
class Capabilities:
    """What a device can do, in its own degrees."""

    model: str
    pan_limits: Range
    tilt_limits: Range
    zoom: bool = True
    absolute: bool = True  # whether it can `move`
    presets: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # what an installer should know, such as ranges that are only assumed
    relative: bool = False  # whether it can `move_by`
    continuous: bool = False  # whether it can `run`
    mode: Mode | None = None  # the one way to move it, if the URL names one
    nominal: bool = False  # whether its degrees only stand for a travel whose real size it does not tell
    steps_in_degrees: bool = False  # whether `move_by` takes real degrees, even so
    lists_presets: bool = True  # whether `presets` are just those that are stored
    channels: tuple[Channel, ...] = ()

    @property
    def modes(self) -> tuple[Mode, ...]:
        """The ways to move it, the best first."""
        if self.mode:
            return (self.mode,)
        has = {
            "absolute": self.absolute,
            "presets": bool(self.presets),
            "relative": self.relative,
            "continuous": self.continuous,
        }
        return tuple(mode for mode in MODES if has[mode])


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

    def move_by(self, step: Position) -> None:
        """Start a move by about that much. The caller learns how far it really goes, and which way."""
        raise Refused("it has no relative moves")

    def run(self, velocity: Position) -> None:
        """Start each axis at that share of its top speed, from -1 to 1. A `stop` follows within LONGEST_RUN."""
        raise Refused("it has no continuous moves")

    def store_preset(self, name: str) -> None:
        """Store where it points, in place of any preset of that name. The next `connect` lists it."""
        raise Refused("it cannot store presets")

    def go_to_preset(self, name: str) -> None:
        """Start a move to one of `Capabilities.presets`."""
        raise no_such_preset(name)

    @abstractmethod
    def stop(self) -> None:
        """Stop all motion."""

    def close(self) -> None:  # noqa: B027
        """Let go of the connection. It never raises, and may be called at any time."""
