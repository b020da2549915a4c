"""Axis cameras, through VAPIX.

Each request is a GET of ptz.cgi with a few arguments, and each reply is plain text in lines of `key=value`.
The reply to `info=1` lists the commands that a camera has, and that list decides what we send it.
"""

import contextlib
import math
import re
from urllib.parse import quote, urlencode

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import (
    FULL_PAN,
    FULL_TILT,
    ZOOM_RANGE,
    Capabilities,
    DeviceError,
    LoginError,
    Position,
    Range,
)
from anaconda_ros.ptz.http.driver import HttpDriver
from anaconda_ros.ptz.http.web import TLS_OPTIONS, Web
from anaconda_ros.ptz.reach import clamp, within_reach
from anaconda_ros.ptz.text import short_line

_PTZ_SCRIPT = "com/ptz.cgi"
_MOVE_COMMANDS = {"move", "pan", "gotoserverpresetno", "continuouspantiltmove"}
_LENS_FIELDS = {"zoom", "focus", "iris", "autofocus", "autoiris"}

_FIRST_ZOOM_STEP = 1.0
_LAST_OPTICAL_STEP = 9999.0  # those above are digital zoom

# A number beyond these is not believed.
_LARGEST_ANGLE = 360
_LARGEST_STEP = 99_999


class _Declined(DeviceError):
    """The device answered, and the answer is no."""


def parse_fields(body: str) -> dict[str, str]:
    """The `key=value` lines of a reply."""
    fields = {}
    for line in body.split("\n"):
        key, equals, value = line.partition("=")
        if equals:
            fields[key.strip()] = value.strip()
    return fields


def parse_number(fields: dict[str, str], key: str, largest: float) -> float:
    """A field that must be there, and be a number."""
    try:
        value = float(fields.get(key, ""))
    except ValueError:
        value = math.nan
    if not abs(value) <= largest:
        raise DeviceError(f"its {key} is missing, or is not a plausible number")
    return value


def parse_range(fields: dict[str, str], axis: str, largest: float) -> Range | None:
    """An axis's limits in the answer to `query=limits`, if it has any."""
    if f"Min{axis}" not in fields and f"Max{axis}" not in fields:
        return None
    low = parse_number(fields, f"Min{axis}", largest)
    high = parse_number(fields, f"Max{axis}", largest)
    if low > high:
        raise DeviceError(f"its Min{axis} is above its Max{axis}")
    return low, high


class VapixDriver(HttpDriver):
    """`vapix://root@192.0.2.1?camera=1`, or `vapixs://` for TLS."""

    def __init__(self, address: Address) -> None:
        super().__init__()
        address.allow(["camera", *TLS_OPTIONS])
        self._camera = address.query.get("camera", "1")
        if not re.fullmatch(r"[1-9][0-9]{0,2}", self._camera):
            raise address.error("camera must be a whole number from 1 to 999")
        self._web = Web(address, secure=address.scheme != "vapix", allow_basic=True)
        self._root = quote(address.path.rstrip("/"))
        self._commands: dict[str, str] = {}  # each with the values that it takes, such as "move": "{ home | stop }"
        self._zoom_steps: Range = (_FIRST_ZOOM_STEP, _LAST_OPTICAL_STEP)  # at zoom 0 and 1

    def connect(self) -> Capabilities:
        self.close()
        with self._web.one_call():
            self._commands = parse_fields(self._ptz(info="1"))
            if not self._commands.keys() & _MOVE_COMMANDS:
                raise DeviceError(f"it lists no PTZ commands for camera {self._camera}; is PTZ enabled?")
            limits = parse_fields(self._ptz(query="limits")) if self._lists_query("limits") else {}
            self._preset_ids = self._ask_presets()
            model = self._ask_model()

        pan_limits = parse_range(limits, "Pan", _LARGEST_ANGLE)
        tilt_limits = parse_range(limits, "Tilt", _LARGEST_ANGLE)
        widest, narrowest = parse_range(limits, "Zoom", _LARGEST_STEP) or (_FIRST_ZOOM_STEP, _LAST_OPTICAL_STEP)
        narrowest_optical = min(narrowest, _LAST_OPTICAL_STEP)
        self._zoom_steps = (widest, narrowest_optical)
        has_zoom = "zoom" in self._commands and narrowest_optical - widest >= 1
        absolute = "pan" in self._commands and "tilt" in self._commands

        notes = []
        if not absolute:
            notes.append("it lists no absolute pan and tilt, so it has only its presets")
        if not (pan_limits and tilt_limits):
            notes.append("where it gives no limits, pan ±180° and tilt ±90° are assumed")
        if has_zoom and narrowest > _LAST_OPTICAL_STEP:
            notes.append("its digital zoom is not used")
        self._capabilities = Capabilities(
            model=model or "Axis camera",
            pan_limits=pan_limits or FULL_PAN,
            tilt_limits=tilt_limits or FULL_TILT,
            zoom=has_zoom,
            absolute=absolute,
            presets=tuple(self._preset_ids),
            notes=tuple(notes),
        )
        return self._capabilities

    def position(self) -> Position | None:
        device = self._require_connection()
        try:
            fields = parse_fields(self._ptz(query="position"))
        except _Declined:
            if self._lists_query("position"):
                raise
            self._ptz(info="1")  # it never could tell; this raises if it has also stopped working
            return None
        if "pan" not in fields and "tilt" not in fields:
            # A head without sensors still tells of its lens. A reply with neither answers some other question.
            if self._lists_query("position") and not fields.keys() & _LENS_FIELDS:
                raise DeviceError("the reply is no answer to query=position")
            return None

        zoom = self._commanded_zoom
        if device.zoom and "zoom" in fields:
            zoom = self._zoom_at(parse_number(fields, "zoom", _LARGEST_STEP))
        pan = parse_number(fields, "pan", _LARGEST_ANGLE)
        tilt = parse_number(fields, "tilt", _LARGEST_ANGLE)
        return Position(pan, tilt, zoom)

    def move(self, position: Position) -> None:
        device = self._require_connection()
        pan, tilt, zoom = within_reach(position, device)
        arguments = {"pan": f"{pan:.4f}", "tilt": f"{tilt:.4f}"}
        if device.zoom:
            arguments["zoom"] = str(self._step_at(zoom))
        self._command(**arguments)
        self._commanded_zoom = zoom if device.zoom else 0.0

    def go_to_preset(self, name: str) -> None:
        self._command(gotoserverpresetno=self._preset_id(name))  # by number: the encoding of names is a setting

    def stop(self) -> None:
        self._require_connection()
        lists_stop = "stop" in self._commands.get("move", "")
        try:
            if lists_stop or "continuouspantiltmove" not in self._commands:
                self._command(move="stop")
            else:
                self._command(continuouspantiltmove="0,0")
        finally:
            if "continuouszoommove" in self._commands:  # neither of those stops the lens
                self._command(continuouszoommove="0")

    def _ask_presets(self) -> dict[str, str]:
        """Their numbers by name. Of two with one name, the first counts."""
        numbers: dict[str, str] = {}
        with contextlib.suppress(_Declined):
            for key, name in parse_fields(self._ptz(query="presetposcam")).items():
                match = re.fullmatch(r"presetposno(?P<number>[0-9]{1,9})", key)
                if match:
                    numbers.setdefault(short_line(name) or match["number"], match["number"])
        return numbers

    def _ask_model(self) -> str:
        try:
            fields = parse_fields(self._get("param.cgi", action="list", group="Brand.ProdShortName"))
        except _Declined:  # an account for PTZ need not be allowed to read parameters
            return ""
        name = next(iter(fields.values()), "")
        return self._web.quote(name)

    def _zoom_at(self, step: float) -> float:
        widest, narrowest = self._zoom_steps
        return clamp((step - widest) / (narrowest - widest), ZOOM_RANGE)  # digital zoom lies beyond the range

    def _step_at(self, zoom: float) -> int:
        widest, narrowest = self._zoom_steps
        return round(widest + zoom * (narrowest - widest))

    def _lists_query(self, query: str) -> bool:
        return query in self._commands.get("query", "")

    def _command(self, **arguments: str) -> None:
        answer = self._ptz(**arguments).strip().upper()
        if answer not in ("", "OK"):
            raise DeviceError("the reply is no answer to the command")

    def _ptz(self, **arguments: str) -> str:
        return self._get(_PTZ_SCRIPT, camera=self._camera, **arguments)

    def _get(self, script: str, **arguments: str) -> str:
        query = urlencode(arguments, safe=",")
        reply = self._web.request(f"{self._root}/axis-cgi/{script}?{query}")
        if reply.status == 401 and script == _PTZ_SCRIPT:  # another script may only want a higher rank
            raise LoginError(self._web.complaint(reply.status))
        if reply.status not in (200, 204):
            raise _Declined(self._web.complaint(reply.status))
        try:
            body = reply.body.decode()
        except UnicodeDecodeError:
            body = reply.body.decode("latin-1")
        error = re.match(r"[\s#]*Error\b:?(?P<reason>.*)", body, re.IGNORECASE | re.DOTALL)
        if error:  # which comes with status 200
            raise _Declined(f"it reports an error: {self._web.quote(error['reason'])}")
        return body
