"""VISCA over TCP, UDP and serial lines."""

import contextlib
import time
from collections.abc import Callable, Iterator

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, Position
from anaconda_ros.ptz.visca import packets
from anaconda_ros.ptz.visca.channel import Channel, Refused, Unanswered
from anaconda_ros.ptz.visca.links import Link, open_serial, open_tcp, open_udp
from anaconda_ros.ptz.visca.models import MODEL_OPTIONS, SONY_PORT, Model, read_model, whole

_TCP_PORT, _RAW_UDP_PORT = 5678, 1259
_LINK_OPTIONS = {"visca+tcp": (), "visca+udp": ("framing", "local_port"), "visca+serial": ("baud",)}
_SAME_ZOOM = 0.002  # of the whole travel
_ROUNDING = 0.01  # [deg] this far beyond a limit means the limit


class ViscaDriver(Driver):
    """`visca+tcp://HOST?model=ptzoptics`, `visca+udp://HOST?model=srg-x400` or `visca+serial:///dev/ttyUSB0`."""

    def __init__(self, address: Address) -> None:
        address.allow([*(key for key in MODEL_OPTIONS if key != "framing"), "address", *_LINK_OPTIONS[address.scheme]])
        self._address, self._timeout = address, address.timeout
        self._name, self._model = read_model(address)
        self._unit = whole(address, "address", 1, 1, 7)
        self._open_link = _opener(address, self._model, self._unit)
        self._presets = tuple(str(self._model.first_preset + n) for n in range(self._model.presets))
        self._channel: Channel | None = None
        self._zoom: float | None = None  # as last reported; None if it has none that we can use
        self._zooming_to: float | None = None

    def connect(self) -> Capabilities:
        self.close()
        udp, model = self._address.scheme == "visca+udp", self._model
        try:
            with self._explained():
                link = self._open_link()
                self._channel = Channel(link, self._unit, self._timeout, udp, udp and model.framing == "sony")
                notes = self._meet(self._channel)
        except BaseException:
            self.close()
            raise
        limits = model.pan_limits, model.tilt_limits
        return Capabilities(f"VISCA {self._name}", *limits, self._zoom is not None, True, self._presets, tuple(notes))

    def position(self) -> Position | None:
        with self._talking() as channel:
            angles = self._angles(channel)
            self._update_zoom(channel)
            return Position(*angles, self._zoom or 0.0) if angles else None

    def move(self, position: Position) -> None:
        model = self._model
        with self._talking() as channel:
            pan = _within("pan", position.pan, model.pan_limits)
            tilt = _within("tilt", position.tilt, model.tilt_limits)
            zoom = _within("zoom", position.zoom, (0.0, 1.0))
            self._update_zoom(channel)
            speeds = model.pan_speed, 0 if model.one_speed else model.tilt_speed
            channel.command(packets.move(speeds, model.encode(pan, tilt)), urgent=True)
            # A lens on its way to somewhere else may be just passing the zoom that is wanted.
            known = [value for value in (self._zoom, self._zooming_to) if value is not None]
            if any(abs(zoom - value) > _SAME_ZOOM for value in known):
                self._zooming_to = zoom
                channel.command(packets.zoom(round(model.zoom_min + zoom * (model.zoom_max - model.zoom_min))))

    def go_to_preset(self, name: str) -> None:
        with self._talking() as channel:
            if name not in self._presets:
                super().go_to_preset(name)
            channel.command(packets.recall(self._presets.index(name)), urgent=True)

    def stop(self) -> None:
        with self._talking() as channel:
            # Stop is a command like any other: it needs a buffer, and absolute moves may hold both.
            channel.cancel(everyone=True)
            channel.command(packets.stop((self._model.pan_speed, self._model.tilt_speed)))
            if self._zoom is not None:
                with contextlib.suppress(Refused):
                    channel.command(packets.STOP_ZOOM)
            self._zooming_to = None

    def close(self) -> None:
        channel, self._channel, self._zoom, self._zooming_to = self._channel, None, None, None
        if channel:
            channel.link.close()

    def _meet(self, channel: Channel) -> list[str]:
        """Find out what it can tell; the result is the notes for an installer."""
        channel.start()
        try:
            angles = self._angles(channel)
        except Unanswered:
            if self._address.scheme != "visca+serial":
                raise
            channel.link.send(packets.NUMBER_THE_CHAIN)  # after power-up, a chain may have no addresses yet
            time.sleep(min(0.2, self._timeout / 5))
            angles = self._angles(channel)
        notes = [f"degrees and limits come from the table for {self._name}, not the camera: check them against a turn"]
        if "model" not in self._address.query:
            notes.append(f"the URL names no model, so {self._name} is assumed")
        if angles is None:
            notes.append("the camera does not tell its position, so arrival cannot be checked")
        if self._model.zoom_max > self._model.zoom_min:
            try:
                self._zoom = self._ask_zoom(channel)
            except (Refused, Unanswered):
                notes.append("the camera does not tell its zoom, so the zoom is left alone")
        return [*notes, channel.link.warning] if channel.link.warning else notes

    def _angles(self, channel: Channel) -> tuple[float, float] | None:
        model = self._model
        try:
            return model.decode(channel.ask(packets.ASK_POSITION, model.pan_nibbles + model.tilt_nibbles))
        except Refused as refusal:
            if refusal.code != packets.SYNTAX:
                raise
            return None

    def _ask_zoom(self, channel: Channel) -> float:
        steps = packets.from_nibbles(channel.ask(packets.ASK_ZOOM, 4), signed=False)
        share = (steps - self._model.zoom_min) / (self._model.zoom_max - self._model.zoom_min)
        return min(max(share, 0.0), 1.0)  # digital zoom lies beyond the range

    def _update_zoom(self, channel: Channel) -> None:
        if self._zoom is not None:
            with contextlib.suppress(Refused):  # the last reading stands
                self._zoom = self._ask_zoom(channel)
            if self._zooming_to is not None and abs(self._zoom - self._zooming_to) <= _SAME_ZOOM:
                self._zooming_to = None

    @contextlib.contextmanager
    def _talking(self) -> Iterator[Channel]:
        with self._explained():
            if self._channel is None:
                raise DeviceError("not connected")
            yield self._channel

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except DeviceError as error:
            raise DeviceError(f"{self._address.url}: {error}") from None
        except OSError as error:
            raise DeviceError(f"{self._address.url}: cannot reach the camera: {error.strerror or error}") from None


def _opener(address: Address, model: Model, unit: int) -> Callable[[], Link]:
    """Checks the URL now, and opens the link later."""
    if address.scheme == "visca+serial":
        if address.host or not address.path.strip("/") or "\0" in address.path:
            raise address.error("give the port's path after three slashes, as in visca+serial:///dev/ttyUSB0")
        baud = whole(address, "baud", 9600, 300, 921_600)
        return lambda: open_serial(address.path, baud, unit)
    if not address.host or address.path.strip("/") or address.port == 0:
        raise address.error(f"give a host and no path, as in {address.scheme}://192.0.2.1")
    if address.scheme == "visca+tcp":
        return lambda: open_tcp(address.host, address.port or _TCP_PORT, time.monotonic() + address.timeout)
    sony = model.framing == "sony"
    port = address.port or (SONY_PORT if sony else _RAW_UDP_PORT)
    local_port = whole(address, "local_port", SONY_PORT if sony else 0, 0, 65535)
    return lambda: open_udp(address.host, port, local_port, time.monotonic() + address.timeout)


def _within(axis: str, value: float, limits: tuple[float, float]) -> float:
    low, high = limits
    if not low - _ROUNDING <= value <= high + _ROUNDING:
        raise DeviceError(f"{axis} {value:g} is beyond the limits, {low:g} to {high:g}")
    return min(max(value, low), high)
