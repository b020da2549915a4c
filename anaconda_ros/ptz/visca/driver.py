"""The driver for VISCA cameras. They cannot describe themselves, so their step sizes and limits come from a table."""

import contextlib
import math
import time
from collections.abc import Iterator

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import (
    UNTIMED_RUNS,
    ZOOM_RANGE,
    Capabilities,
    DeviceError,
    Driver,
    NoAnswer,
    Position,
    Range,
    Refused,
    no_such_preset,
)
from anaconda_ros.ptz.position_query import PositionQuery
from anaconda_ros.ptz.reach import clamp, within_reach
from anaconda_ros.ptz.visca import packets
from anaconda_ros.ptz.visca.options import link_opener, option_names, read_model
from anaconda_ros.ptz.visca.session import ErrorReply, ViscaSession

_SAME_ZOOM = 0.002  # of the whole travel


class ViscaDriver(Driver):
    """The driver for `visca+tcp://HOST?model=ptzoptics`, `visca+udp://HOST` and `visca+serial:///dev/ttyUSB0`."""

    _capabilities: Capabilities  # `connect` sets this

    def __init__(self, address: Address) -> None:
        address.allow(option_names(address.scheme))
        self._address = address
        self._timeout = address.timeout
        self._model_name, self._model = read_model(address)
        self._chain_address = address.whole_number("address", default=1, low=1, high=7)
        self._open_link = link_opener(address, self._model, self._chain_address)
        self._session: ViscaSession | None = None
        self._zoom: float | None = None  # as last reported; None if it has none that we can use
        self._zooming_to: float | None = None
        self._mode = address.mode
        self._position = PositionQuery(self._ask_position, self._ping, wanted=address.flag("position", True))
        self._is_running = False  # whether a continuous move may be under way

    def connect(self) -> Capabilities:
        self.close()
        try:
            with self._connection(reopen=True) as session:
                session.start()
                reports_position = self._first_inquiry(session) is not None
                with contextlib.suppress(Refused, NoAnswer):
                    self._zoom = self._ask_zoom(session) if self._model.has_zoom else None
        except BaseException:
            self.close()
            raise
        self._capabilities = Capabilities(
            model=f"VISCA {self._model_name}",
            pan_limits=self._model.pan_limits,
            tilt_limits=self._model.tilt_limits,
            zoom=self._zoom is not None,
            absolute=self._mode in (None, "absolute"),
            presets=tuple(self._model.preset_indices),
            notes=self._notes(reports_position, session),
            relative=True,
            continuous=self._mode == "continuous",  # only on request, since it has no timeout
            mode=self._mode,
            lists_presets=False,
        )
        return self._capabilities

    def position(self) -> Position | None:
        with self._connection() as session:
            position = self._position.read()
            self._update_zoom(session)
        return None if position is None else position._replace(zoom=self._zoom or 0.0)

    def move(self, position: Position) -> None:
        model = self._model
        with self._connection() as session:
            pan, tilt, zoom = within_reach(position, self._capabilities)
            self._update_zoom(session)
            session.command(packets.move(*model.speeds, model.encode(pan, tilt)), urgent=True)
            if self._needs_zoom(zoom):
                self._zooming_to = zoom
                session.command(packets.zoom(model.zoom_steps(zoom)))

    def move_by(self, step: Position) -> None:
        model = self._model
        with self._connection() as session:
            if step.pan or step.tilt:
                pan, tilt = _within_span(step.pan, model.pan_limits), _within_span(step.tilt, model.tilt_limits)
                session.command(packets.move_by(*model.speeds, model.encode(pan, tilt)), urgent=True)
            if step.zoom and self._zoom is not None:  # VISCA has no relative zoom
                session.command(packets.zoom(model.zoom_steps(clamp(self._zoom + step.zoom, ZOOM_RANGE))))

    def run(self, velocity: Position) -> None:
        with self._connection() as session:
            self._is_running = True
            if velocity.pan or velocity.tilt:
                right = _speed_number(velocity.pan, self._model.pan_speed)
                up = _speed_number(velocity.tilt, self._model.tilt_speed)
                session.command(packets.drive(right, up), urgent=True)
            if velocity.zoom:
                session.command(packets.drive_zoom(velocity.zoom))

    def go_to_preset(self, name: str) -> None:
        with self._connection() as session:
            session.command(packets.recall(self._preset_index(name)), urgent=True)

    def store_preset(self, name: str) -> None:
        with self._connection() as session:
            session.command(packets.store(self._preset_index(name)))

    def stop(self) -> None:
        with self._connection() as session:
            # Stop is a command like any other: it needs a buffer, and absolute moves may hold both.
            # A continuous move holds none, and would keep turning while we waited for the cancellations.
            if not self._is_running:
                session.cancel(everyone=True)
            session.command(packets.stop(self._model.pan_speed, self._model.tilt_speed), urgent=True)
            self._is_running = False
            if self._zoom is not None:
                with contextlib.suppress(Refused):
                    session.command(packets.STOP_ZOOM)
            self._zooming_to = None

    def close(self) -> None:
        if self._session:
            self._session.link.close()
        self._session = self._zoom = self._zooming_to = None

    def _open_session(self) -> ViscaSession:
        udp = self._address.scheme == "visca+udp"
        sony = udp and self._model.framing == "sony"
        return ViscaSession(self._open_link(), self._chain_address, self._timeout, datagrams=udp, sony=sony)

    def _preset_index(self, name: str) -> int:
        if name not in self._model.preset_indices:
            raise no_such_preset(name)
        return self._model.preset_indices[name]

    def _first_inquiry(self, session: ViscaSession) -> Position | None:
        try:
            return self._position.first()
        except NoAnswer:
            if self._address.scheme != "visca+serial":
                raise
        session.link.send(packets.NUMBER_THE_CHAIN)  # after power-up, a chain may have no addresses yet
        time.sleep(session.pause)
        return self._position.first()

    def _ping(self) -> None:
        """Check that the camera is alive. Even one with no zoom answers this inquiry, if only with an error."""
        self._ask(packets.ASK_ZOOM, packets.ZOOM_NIBBLES)

    def _notes(self, reports_position: bool, session: ViscaSession) -> tuple[str, ...]:
        name = self._model_name
        notes = [f"degrees and limits come from the table for {name}, not the camera: check them against a turn"]
        if "model" not in self._address.query:
            notes.append(f"the URL names no model, so {name} is assumed")
        if not reports_position:
            notes.append("the camera does not report its position, so arrival cannot be checked")
        if self._model.has_zoom and self._zoom is None:
            notes.append("the camera does not report its zoom, so the zoom is left alone")
        if self._mode == "continuous":
            notes.append(UNTIMED_RUNS)
        if session.reply_address != self._chain_address:
            notes.append(
                f"the replies come from address {session.reply_address}, not {self._chain_address}, "
                "and are taken to be this camera's"
            )
        if session.link.warning:
            notes.append(session.link.warning)
        return tuple(notes)

    def _ask_position(self) -> Position | None:
        """Return pan and tilt, without the zoom."""
        answer = self._ask(packets.ASK_POSITION, self._model.pan_nibbles + self._model.tilt_nibbles)
        return None if answer is None else Position(*self._model.decode(answer))

    def _ask(self, inquiry: bytes, nibbles: int) -> bytes | None:
        """Return the answer, or None if the camera does not know this inquiry."""
        try:
            return self._require_session().ask(inquiry, nibbles)
        except ErrorReply as refusal:
            if refusal.code != packets.SYNTAX:
                raise
            return None

    def _ask_zoom(self, session: ViscaSession) -> float:
        answer = session.ask(packets.ASK_ZOOM, packets.ZOOM_NIBBLES)
        return self._model.zoom_at(packets.from_nibbles(answer, signed=False))

    def _update_zoom(self, session: ViscaSession) -> None:
        if self._zoom is None:
            return
        with contextlib.suppress(Refused):  # the last reading stands
            self._zoom = self._ask_zoom(session)
        if self._zooming_to is not None and _same_zoom(self._zoom, self._zooming_to):
            self._zooming_to = None

    def _needs_zoom(self, zoom: float) -> bool:
        if self._zoom is None:
            return False
        # A lens on its way to somewhere else may be just passing the zoom that is wanted.
        bound_elsewhere = self._zooming_to is not None and not _same_zoom(self._zooming_to, zoom)
        return bound_elsewhere or not _same_zoom(self._zoom, zoom)

    def _require_session(self) -> ViscaSession:
        if self._session is None:
            raise DeviceError("not connected")
        return self._session

    @contextlib.contextmanager
    def _connection(self, reopen: bool = False) -> Iterator[ViscaSession]:
        """Yield the session. Any error of it or of its link becomes a DeviceError that starts with the URL."""
        try:
            if reopen:
                self._session = self._open_session()
            yield self._require_session()
        except NoAnswer as error:
            raise NoAnswer(f"{self._address.url}: {error}{self._address.timeout_advice}") from None
        except Refused as error:
            raise Refused(f"{self._address.url}: {error}") from None
        except DeviceError as error:
            raise DeviceError(f"{self._address.url}: {error}") from None
        except TimeoutError:
            raise DeviceError(f"{self._address.url}: no answer in time{self._address.timeout_advice}") from None
        except OSError as error:
            raise DeviceError(f"{self._address.url}: cannot reach the camera: {error.strerror or error}") from None


def _within_span(step: float, limits: Range) -> float:
    """Clamp a step to the axis's range. A larger one might overflow its nibbles, and turn the other way."""
    farthest = max(abs(limit) for limit in limits)
    return clamp(step, (-farthest, farthest))


def _speed_number(share: float, top_speed: int) -> int:
    """Convert a fraction of the top speed to VISCA's speed number, with its sign. Only 0 gives 0."""
    return int(math.copysign(math.ceil(abs(share) * top_speed), share))


def _same_zoom(one: float, other: float) -> bool:
    return abs(one - other) <= _SAME_ZOOM
