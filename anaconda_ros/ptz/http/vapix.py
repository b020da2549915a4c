"""Axis cameras, through VAPIX.

Each request is a GET of ptz.cgi with a few arguments, and each reply is plain text in lines of `key=value`.
The reply to `info=1` lists the commands that a camera has, and that list decides what we send it.
"""

import contextlib
import re
from urllib.parse import quote, urlencode

from anaconda_ros.ptz.address import MOTION_OPTIONS, Address
from anaconda_ros.ptz.driver import (
    FULL_PAN,
    FULL_TILT,
    UNTIMED_RUNS,
    ZOOM_RANGE,
    Capabilities,
    Channel,
    DeviceError,
    NoAnswer,
    Position,
    Range,
    Refused,
)
from anaconda_ros.ptz.http import vapix_text
from anaconda_ros.ptz.http.driver import HttpDriver
from anaconda_ros.ptz.http.request import HttpReply
from anaconda_ros.ptz.http.tls import TLS_OPTIONS
from anaconda_ros.ptz.http.vapix_text import parse_fields, parse_number, parse_range
from anaconda_ros.ptz.reach import clamp, rescale

_PARAMETERS = ("Brand.ProdShortName", "ImageSource.*.Name", "PTZ.Various", "GuardTour")
_MOVE_COMMANDS = {"move", "pan", "rpan", "gotoserverpresetno", "continuouspantiltmove"}
_LENS_FIELDS = {"zoom", "focus", "iris", "autofocus", "autoiris"}

_TOP_SPEED = 100  # of a continuous move
_FIRST_ZOOM_STEP = 1.0
_LAST_OPTICAL_STEP = 9999.0  # those above are digital zoom

# Larger numbers in a reply are rejected as implausible.
_LARGEST_ANGLE = 360
_LARGEST_STEP = 99_999


class VapixDriver(HttpDriver):
    """The driver for `vapix://root@192.0.2.1?camera=1`, or `vapixs://` with TLS."""

    def __init__(self, address: Address) -> None:
        address.allow(["camera", *MOTION_OPTIONS, *TLS_OPTIONS])
        super().__init__(address, basic_without_tls=True)
        self._camera = address.query.get("camera", "1")
        if not re.fullmatch(r"[1-9][0-9]{0,2}", self._camera):
            raise address.error("camera must be a whole number from 1 to 999")
        self._camera_is_chosen = "camera" in address.query
        self._is_running = False  # whether a continuous move may be under way
        self._root = quote(address.path.rstrip("/"))
        self._commands: dict[str, str] = {}  # each with the values that it takes, such as "move": "{ home | stop }"
        self._has_zoom = False
        self._zoom_steps: Range = (_FIRST_ZOOM_STEP, _LAST_OPTICAL_STEP)  # at zoom 0 and 1

    def _ask_capabilities(self) -> Capabilities:
        notes: list[str] = []
        self._commands = self._ask_commands()
        limits = self._optional_query("limits", notes) if self._lists_query("limits") else None
        presets = self._optional_query("presetposcam", notes)
        parameters = self._ask_parameters()
        pan_limits, tilt_limits = self._read_limits(limits or {}, notes)
        self._position.first()
        self._preset_ids = vapix_text.parse_presets(presets or {})

        channels = self._channels(parameters)
        if len(channels) > 1 and not self._camera_is_chosen:
            notes.append(f"it has {len(channels)} cameras, and the first is used; ?camera= chooses another")
        if self._mode == "continuous":
            notes.append(UNTIMED_RUNS)
        is_advertised = "pan" in self._commands and "tilt" in self._commands
        return Capabilities(
            model=self._web.quote(parameters.get("root.Brand.ProdShortName", "")) or "Axis camera",
            pan_limits=pan_limits,
            tilt_limits=tilt_limits,
            zoom=self._has_zoom,
            absolute=self._mode == "absolute" if self._mode else is_advertised,
            presets=tuple(self._preset_ids),
            notes=(*notes, *self._position.notes, *vapix_text.built_in_behavior_notes(parameters, self._camera)),
            relative="rpan" in self._commands and "rtilt" in self._commands,
            continuous=self._mode == "continuous",  # only on request, since it has no timeout
            mode=self._mode,
            lists_presets=presets is not None,
            channels=channels,
        )

    def _send_move(self, pan: float, tilt: float, zoom: float | None) -> None:
        arguments = {"pan": f"{pan:.4f}", "tilt": f"{tilt:.4f}"}
        if zoom is not None:
            arguments["zoom"] = str(round(rescale(zoom, ZOOM_RANGE, self._zoom_steps)))
        self._command(**arguments)

    def move_by(self, step: Position) -> None:
        self._require_connection()
        widest, narrowest = self._zoom_steps
        arguments = {"rpan": f"{step.pan:.4f}", "rtilt": f"{step.tilt:.4f}"} if step.pan or step.tilt else {}
        if step.zoom:
            arguments["rzoom"] = str(round(clamp(step.zoom, (-1, 1)) * (narrowest - widest)))
        self._command(**arguments)

    def run(self, velocity: Position) -> None:
        self._require_connection()
        self._is_running = True
        pan, tilt, zoom = (round(_TOP_SPEED * share) for share in velocity)
        if pan or tilt:
            self._command(continuouspantiltmove=f"{pan},{tilt}")
        if zoom:
            self._command(continuouszoommove=str(zoom))

    def go_to_preset(self, name: str) -> None:
        self._command(gotoserverpresetno=self._preset_id(name))  # by number: the encoding of names is a setting

    def store_preset(self, name: str) -> None:
        self._require_connection()
        target = self._target("com/ptzconfig.cgi", camera=self._camera, setserverpresetname=name)
        reply = self._web.send_answering_a_challenge(target)
        if reply.status in (401, 403):
            raise Refused("only an administrator may store presets")
        self._checked_body(reply)

    def stop(self) -> None:
        self._require_connection()
        lists_stop = "stop" in self._commands.get("move", "")
        try:
            if self._is_running or (not lists_stop and "continuouspantiltmove" in self._commands):
                self._command(continuouspantiltmove="0,0")
            else:
                self._command(move="stop")
        finally:
            if "continuouszoommove" in self._commands:  # neither of those stops the lens
                self._command(continuouszoommove="0")
        self._is_running = False

    def _ping(self) -> None:
        self._ptz(info="1")

    def _ask_commands(self) -> dict[str, str]:
        try:
            commands = parse_fields(self._ptz(info="1"))
            if not commands.keys() & _MOVE_COMMANDS:
                raise Refused(f"it lists no PTZ commands for camera {self._camera}; is PTZ enabled?")
        except Refused as refusal:
            channels = ", ".join(f"{each.name} (?{each.option})" for each in self._channels(self._ask_parameters()))
            raise Refused(f"{refusal}; its cameras are {channels}" if channels else str(refusal)) from None
        return commands

    def _optional_query(self, query: str, notes: list[str]) -> dict[str, str] | None:
        try:
            return parse_fields(self._ptz(query=query))
        except Refused:
            return None
        except NoAnswer as silence:
            notes.append(f"query={query} was skipped: {silence}")
            return None

    def _ask_parameters(self) -> dict[str, str]:
        """Read the parameters one group at a time, since a camera that lacks a group answers with an error."""
        parameters: dict[str, str] = {}
        with contextlib.suppress(NoAnswer):
            for group in _PARAMETERS:
                reply = self._web.send_answering_a_challenge(self._target("param.cgi", action="list", group=group))
                if reply.status != 200:  # an account for PTZ need not be allowed to read them
                    break
                parameters |= parse_fields(_decoded(reply))
        return parameters

    def _channels(self, parameters: dict[str, str]) -> tuple[Channel, ...]:
        return tuple(
            Channel(name=name, option=f"camera={number}", head=number, chosen=str(number) == self._camera)
            for number, name in vapix_text.parse_channel_names(parameters).items()
        )

    def _read_limits(self, limits: dict[str, str], notes: list[str]) -> tuple[Range, Range]:
        """Return the limits of pan and tilt, and store those of the zoom."""
        pan_limits = parse_range(limits, "Pan", _LARGEST_ANGLE)
        tilt_limits = parse_range(limits, "Tilt", _LARGEST_ANGLE)
        widest, narrowest = parse_range(limits, "Zoom", _LARGEST_STEP) or (_FIRST_ZOOM_STEP, _LAST_OPTICAL_STEP)
        self._zoom_steps = (widest, min(narrowest, _LAST_OPTICAL_STEP))
        zoom_command = {"relative": "rzoom", "continuous": "continuouszoommove"}.get(self._mode or "", "zoom")
        self._has_zoom = self._may_zoom and zoom_command in self._commands and self._zoom_steps[1] - widest >= 1

        if not (pan_limits and tilt_limits):
            notes.append("where it gives no limits, pan ±180° and tilt ±90° are assumed")
        if self._has_zoom and narrowest > _LAST_OPTICAL_STEP:
            notes.append("its digital zoom is not used")
        return pan_limits or FULL_PAN, tilt_limits or FULL_TILT

    def _ask_position(self) -> Position | None:
        try:
            fields = parse_fields(self._ptz(query="position"))
        except Refused:
            if self._lists_query("position"):
                raise
            self._ping()  # it has no such query; this raises if the camera has also stopped working
            return None
        if "pan" not in fields and "tilt" not in fields:
            # A head without sensors still reports its lens. A reply with neither answers some other question.
            if self._lists_query("position") and not fields.keys() & _LENS_FIELDS:
                raise Refused("the reply is not an answer to query=position")
            return None

        zoom = self._commanded_zoom
        if self._has_zoom and "zoom" in fields:
            step = parse_number(fields, "zoom", _LARGEST_STEP)
            zoom = clamp(rescale(step, self._zoom_steps, ZOOM_RANGE), ZOOM_RANGE)  # digital zoom lies beyond the range
        pan = parse_number(fields, "pan", _LARGEST_ANGLE)
        tilt = parse_number(fields, "tilt", _LARGEST_ANGLE)
        return Position(pan, tilt, zoom)

    def _lists_query(self, query: str) -> bool:
        return query in self._commands.get("query", "")

    def _command(self, **arguments: str) -> None:
        answer = self._ptz(**arguments).strip().upper()
        if answer not in ("", "OK"):
            raise DeviceError("the reply is not an answer to the command")

    def _ptz(self, **arguments: str) -> str:
        return self._checked_body(self._web.request(self._target("com/ptz.cgi", camera=self._camera, **arguments)))

    def _target(self, script: str, **arguments: str) -> str:
        return f"{self._root}/axis-cgi/{script}?{urlencode(arguments, safe=',*', quote_via=quote)}"

    def _checked_body(self, reply: HttpReply) -> str:
        if reply.status not in (200, 204):
            raise Refused(self._web.explain(reply.status))
        body = _decoded(reply)
        error = re.match(r"[\s#]*Error\b:?(?P<reason>.*)", body, re.IGNORECASE | re.DOTALL)
        if error:  # which comes with status 200
            raise Refused(f"it reports an error: {self._web.quote(error['reason'])}")
        return body


def _decoded(reply: HttpReply) -> str:
    try:
        return reply.body.decode()
    except UnicodeDecodeError:
        return reply.body.decode("latin-1")
