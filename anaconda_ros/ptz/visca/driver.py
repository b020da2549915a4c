"""Cameras that speak VISCA. They tell nothing of themselves, so their degrees and limits come from a table."""

import contextlib
import time
from collections.abc import Iterator

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, Position, no_such_preset
from anaconda_ros.ptz.reach import within_reach
from anaconda_ros.ptz.visca import packets
from anaconda_ros.ptz.visca.channel import Channel, Refused, Unanswered
from anaconda_ros.ptz.visca.options import link_opener, option_names, read_model

_SAME_ZOOM = 0.002  # of the whole travel


class ViscaDriver(Driver):
    """`visca+tcp://HOST?model=ptzoptics`, `visca+udp://HOST?model=srg-x400` or `visca+serial:///dev/ttyUSB0`."""

    _capabilities: Capabilities  # `connect` sets this

    def __init__(self, address: Address) -> None:
        address.allow(option_names(address.scheme))
        self._address = address
        self._timeout = address.timeout
        self._model_name, self._model = read_model(address)
        self._chain_address = address.whole_number("address", default=1, low=1, high=7)
        self._open_link = link_opener(address, self._model, self._chain_address)
        self._channel: Channel | None = None
        self._zoom: float | None = None  # as last reported; None if it has none that we can use
        self._zooming_to: float | None = None

    def connect(self) -> Capabilities:
        self.close()
        try:
            with self._naming_the_camera():
                self._channel = self._open_channel()
                self._channel.start()
                tells_position = self._first_inquiry(self._channel) is not None
                self._zoom = self._first_zoom(self._channel)
        except BaseException:
            self.close()
            raise
        self._capabilities = Capabilities(
            model=f"VISCA {self._model_name}",
            pan_limits=self._model.pan_limits,
            tilt_limits=self._model.tilt_limits,
            zoom=self._zoom is not None,
            presets=self._model.preset_names,
            notes=self._notes(tells_position, self._channel.link.warning),
        )
        return self._capabilities

    def position(self) -> Position | None:
        with self._connection() as channel:
            angles = self._ask_angles(channel)
            self._update_zoom(channel)
        if angles is None:
            return None
        pan, tilt = angles
        return Position(pan, tilt, self._zoom or 0.0)

    def move(self, position: Position) -> None:
        model = self._model
        with self._connection() as channel:
            pan, tilt, zoom = within_reach(position, self._capabilities)
            self._update_zoom(channel)
            tilt_speed = 0 if model.one_speed else model.tilt_speed
            channel.command(packets.move(model.pan_speed, tilt_speed, model.encode(pan, tilt)), urgent=True)
            if self._needs_zoom(zoom):
                self._zooming_to = zoom
                channel.command(packets.zoom(model.zoom_steps(zoom)))

    def go_to_preset(self, name: str) -> None:
        with self._connection() as channel:
            presets = self._capabilities.presets
            if name not in presets:
                raise no_such_preset(name)
            channel.command(packets.recall(presets.index(name)), urgent=True)

    def stop(self) -> None:
        with self._connection() as channel:
            # Stop is a command like any other: it needs a buffer, and absolute moves may hold both.
            channel.cancel(everyone=True)
            channel.command(packets.stop(self._model.pan_speed, self._model.tilt_speed))
            if self._zoom is not None:
                with contextlib.suppress(Refused):
                    channel.command(packets.STOP_ZOOM)
            self._zooming_to = None

    def close(self) -> None:
        channel = self._channel
        self._channel = None
        self._zoom = None
        self._zooming_to = None
        if channel:
            channel.link.close()

    def _open_channel(self) -> Channel:
        udp = self._address.scheme == "visca+udp"
        return Channel(
            link=self._open_link(),
            address=self._chain_address,
            timeout=self._timeout,
            datagrams=udp,
            sony=udp and self._model.framing == "sony",
        )

    def _first_inquiry(self, channel: Channel) -> tuple[float, float] | None:
        try:
            return self._ask_angles(channel)
        except Unanswered:
            if self._address.scheme != "visca+serial":
                raise
        channel.link.send(packets.NUMBER_THE_CHAIN)  # after power-up, a chain may have no addresses yet
        time.sleep(channel.pause)
        return self._ask_angles(channel)

    def _first_zoom(self, channel: Channel) -> float | None:
        if self._model.has_zoom:
            with contextlib.suppress(Refused, Unanswered):
                return self._ask_zoom(channel)
        return None

    def _notes(self, tells_position: bool, link_warning: str) -> tuple[str, ...]:
        name = self._model_name
        notes = [f"degrees and limits come from the table for {name}, not the camera: check them against a turn"]
        if "model" not in self._address.query:
            notes.append(f"the URL names no model, so {name} is assumed")
        if not tells_position:
            notes.append("the camera does not tell its position, so arrival cannot be checked")
        if self._model.has_zoom and self._zoom is None:
            notes.append("the camera does not tell its zoom, so the zoom is left alone")
        if link_warning:
            notes.append(link_warning)
        return tuple(notes)

    def _ask_angles(self, channel: Channel) -> tuple[float, float] | None:
        """Pan and tilt, or None if the camera does not know this inquiry."""
        try:
            answer = channel.ask(packets.ASK_POSITION, self._model.pan_nibbles + self._model.tilt_nibbles)
        except Refused as refusal:
            if refusal.code != packets.SYNTAX:
                raise
            return None
        return self._model.decode(answer)

    def _ask_zoom(self, channel: Channel) -> float:
        answer = channel.ask(packets.ASK_ZOOM, packets.ZOOM_NIBBLES)
        return self._model.zoom_at(packets.from_nibbles(answer, signed=False))

    def _update_zoom(self, channel: Channel) -> None:
        if self._zoom is None:
            return
        with contextlib.suppress(Refused):  # the last reading stands
            self._zoom = self._ask_zoom(channel)
        if self._zooming_to is not None and _same_zoom(self._zoom, self._zooming_to):
            self._zooming_to = None

    def _needs_zoom(self, zoom: float) -> bool:
        if self._zoom is None:
            return False
        # A lens on its way to somewhere else may be just passing the zoom that is wanted.
        bound_elsewhere = self._zooming_to is not None and not _same_zoom(self._zooming_to, zoom)
        return bound_elsewhere or not _same_zoom(self._zoom, zoom)

    @contextlib.contextmanager
    def _connection(self) -> Iterator[Channel]:
        with self._naming_the_camera():
            if self._channel is None:
                raise DeviceError("not connected")
            yield self._channel

    @contextlib.contextmanager
    def _naming_the_camera(self) -> Iterator[None]:
        """Errors of the channel and of the link leave as a DeviceError that starts with the URL."""
        try:
            yield
        except DeviceError as error:
            raise DeviceError(f"{self._address.url}: {error}") from None
        except OSError as error:
            raise DeviceError(f"{self._address.url}: cannot reach the camera: {error.strerror or error}") from None


def _same_zoom(one: float, other: float) -> bool:
    return abs(one - other) <= _SAME_ZOOM
