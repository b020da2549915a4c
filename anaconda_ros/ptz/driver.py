"""The interface that every camera protocol implements, and the errors that it raises."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from anaconda_ros.errors import RunError

Range = tuple[float, float]  # the lowest and the highest value

FULL_PAN: Range = (-180.0, 180.0)  # [deg] assumed where a device gives no limits
FULL_TILT: Range = (-90.0, 90.0)
ZOOM_RANGE: Range = (0.0, 1.0)

# The modes of moving a device, the best first. In the first two, the device finds the goal by itself.
Mode = Literal["absolute", "presets", "relative", "continuous"]
MODES: tuple[Mode, ...] = get_args(Mode)
ANGLE_MODES: tuple[Mode, ...] = ("absolute", "relative", "continuous")

LONGEST_RUN = 1.5  # [s] from `Driver.run` to the `stop` that follows it
UNTIMED_RUNS = "its protocol has no timeout for a continuous move: if the network fails during one, it keeps turning"


class DeviceError(RunError):
    """An error for a device that is unreachable, rejects a request, or sends an invalid reply.

    The message says which, and never contains a password.
    """


class LoginError(DeviceError):
    """A rejected login. It is retried rarely, since many devices lock an account after a few."""


class Refused(DeviceError):
    """A request that the device rejected, or answered with something unusable. Another mode may still work."""


class NoAnswer(DeviceError):
    """A request that got no answer. The device may have carried it out, and may answer other requests."""


def no_such_preset(name: str) -> DeviceError:
    """Return the error for a name that is not among `Capabilities.presets`."""
    return Refused(f"the device has no preset {name!r}")


class Position(NamedTuple):
    """A pan, tilt and zoom in a device's own coordinates, before the site's calibration is applied.

    Attributes:
        pan: Degrees, positive to the right.
        tilt: Degrees, positive upwards.
        zoom: The fraction of the lens's travel, from 0 (widest) to 1. It is not a magnification.
    """

    pan: float
    tilt: float
    zoom: float = 0.0


class Channel(NamedTuple):
    """One of the things that can be steered at an address: a recorder's camera, or a camera's profile."""

    name: str
    option: str  # the URL option that selects it, such as `profile=main`
    head: int  # the number of its pan-tilt head, from 1; channels with the same head move the same motors
    chosen: bool = False  # whether the driver uses this one


@dataclass(frozen=True)
class Capabilities:
    """A description of what a device can do, as returned by `Driver.connect`.

    Attributes:
        model: The make and model, for display.
        pan_limits: The lowest and the highest pan, in the device's degrees.
        tilt_limits: The lowest and the highest tilt, in the device's degrees.
        zoom: Whether the zoom can be controlled.
        absolute: Whether `Driver.move` works.
        presets: The names that `Driver.go_to_preset` accepts.
        notes: Remarks for the installer, such as limits that had to be assumed.
        relative: Whether `Driver.move_by` works.
        continuous: Whether `Driver.run` works.
        mode: The only mode to use, if the URL names one with `?mode=`.
        nominal: Whether the device's degrees are only a scale for a travel of unknown size, and need calibrating.
        steps_in_degrees: Whether `Driver.move_by` takes real degrees, even if positions are nominal.
        lists_presets: Whether `presets` are known to be stored. False if the device cannot list them.
        channels: The cameras or profiles at this address. Each has a `name`, the URL `option` that selects it,
            the number of its pan-tilt `head`, and `chosen`, which is true for the one in use.
    """

    model: str
    pan_limits: Range
    tilt_limits: Range
    zoom: bool = True
    absolute: bool = True
    presets: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    relative: bool = False
    continuous: bool = False
    mode: Mode | None = None
    nominal: bool = False
    steps_in_degrees: bool = False
    lists_presets: bool = True
    channels: tuple[Channel, ...] = ()

    @property
    def modes(self) -> tuple[Mode, ...]:
        """The modes that the device has, in order of preference: `absolute`, `presets`, `relative`, `continuous`."""
        if self.mode:
            return (self.mode,)
        supported = (self.absolute, self.presets, self.relative, self.continuous)
        return tuple(mode for mode, is_supported in zip(MODES, supported, strict=True) if is_supported)


class Driver(ABC):
    """A connection to one pan-tilt-zoom device, in the device's own degrees.

    Get one from `open_driver`, and call `connect` first. Use it from one thread at a time. A driver sends each
    command at once: it applies no calibration, move budget or private zone.

    A new driver must implement `connect`, `position`, `move` and `stop`. The other methods are optional. Its
    constructor does no I/O, and each method returns or raises `DeviceError` within a few times the URL's `timeout`.
    Three subclasses of that error, in `anaconda_ros.ptz.driver`, tell a camera node what to do next: after `Refused`
    it tries another mode, after `NoAnswer` it checks whether the device moved, and after `LoginError` it waits for
    minutes. After any other `DeviceError` it reconnects.
    """

    @abstractmethod
    def connect(self) -> Capabilities:
        """Connect to the device, without moving it. Call this again after `close` or a lost connection.

        Returns:
            What the device can do.

        Raises:
            DeviceError: The device is unreachable, or rejects the login.
        """

    @abstractmethod
    def position(self) -> Position | None:
        """Read where the device points now.

        Returns:
            The measured position, never the last command. None if the device answers but cannot report it.

        Raises:
            DeviceError: The device does not answer, or its reply is invalid.
        """

    @abstractmethod
    def move(self, position: Position) -> None:
        """Start an absolute move, and return once the device has accepted it. Poll `position` to see it arrive.

        Args:
            position: The goal, within the limits in `Capabilities`.

        Raises:
            DeviceError: The device does not accept the move. Network cameras also raise it for a goal out of range.
        """

    def move_by(self, step: Position) -> None:
        """Start a relative move. Its size and sign may be wrong, since a camera node measures and corrects them.

        Args:
            step: The change of pan and tilt in degrees, and of zoom as a fraction of its travel.

        Raises:
            DeviceError: The device has no relative moves, or does not accept this one.
        """
        raise Refused("the device has no relative moves")

    def run(self, velocity: Position) -> None:
        """Start a continuous move. The caller must call `stop` within 1.5 seconds: some devices never stop otherwise.

        Args:
            velocity: The speed of each axis as a fraction of its top speed, from -1 to 1.

        Raises:
            DeviceError: The device has no continuous moves, or does not accept this one.
        """
        raise Refused("the device has no continuous moves")

    def store_preset(self, name: str) -> None:
        """Store the current position as a preset. The next `connect` lists it.

        Args:
            name: The preset's name, or for VISCA its number. An existing preset of that name is overwritten.

        Raises:
            DeviceError: The device cannot store presets, or this user may not.
        """
        raise Refused("the device cannot store presets")

    def go_to_preset(self, name: str) -> None:
        """Start a move to a preset, and return once the device has accepted it.

        Args:
            name: One of `Capabilities.presets`.

        Raises:
            DeviceError: There is no such preset, or the device does not accept the move.
        """
        raise no_such_preset(name)

    @abstractmethod
    def stop(self) -> None:
        """Stop pan, tilt and zoom.

        Raises:
            DeviceError: The device did not confirm the stop, and may still be moving.
        """

    def close(self) -> None:  # noqa: B027
        """Close the connection, without stopping a move. This never raises, and may be called at any time."""
