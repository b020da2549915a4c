"""Axis cameras, through VAPIX."""

import contextlib
import math
import re
from urllib.parse import quote, urlencode

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, LoginError, Position
from anaconda_ros.ptz.http.web import OPTIONS, Web, printable
from anaconda_ros.ptz.reach import within_reach

_OPTICAL = 1.0, 9999.0  # zoom steps; those above are digital


class _Declined(DeviceError):
    """The device answered, and the answer is no."""


def parse_fields(body: str) -> dict[str, str]:
    """The `key=value` lines of a reply."""
    lines = (line.partition("=") for line in body.split("\n"))
    return {key.strip(): value.strip() for key, equals, value in lines if equals}


def parse_number(fields: dict[str, str], key: str, largest: float) -> float:
    """A field that must be there, and be a number."""
    try:
        value = float(fields.get(key, ""))
    except ValueError:
        value = math.nan
    if not abs(value) <= largest:
        raise DeviceError(f"its {key} is missing, or is not a plausible number")
    return value


def parse_range(fields: dict[str, str], axis: str, largest: float) -> tuple[float, float] | None:
    """An axis's limits in the answer to `query=limits`, if it has any."""
    if f"Min{axis}" not in fields and f"Max{axis}" not in fields:
        return None
    low, high = (parse_number(fields, end + axis, largest) for end in ("Min", "Max"))
    if low > high:
        raise DeviceError(f"its Min{axis} is above its Max{axis}")
    return low, high


class VapixDriver(Driver):
    """`vapix://root@192.0.2.1?camera=1`, or `vapixs://` for TLS."""

    def __init__(self, address: Address) -> None:
        address.allow(["camera", *OPTIONS])
        self._camera = address.query.get("camera", "1")
        if not re.fullmatch(r"[1-9][0-9]{0,2}", self._camera):
            raise address.error("camera must be a whole number from 1 to 999")
        self._web = Web(address, secure=address.scheme != "vapix", allow_basic=True)
        self._root = quote(address.path.rstrip("/"))
        self._device: Capabilities | None = None
        self._commands: dict[str, str] = {}
        self._presets: dict[str, str] = {}  # numbers by name
        self._steps = _OPTICAL
        self._zoom = 0.0  # as last commanded, for a device that does not report it

    def connect(self) -> Capabilities:
        self._device, self._presets = None, {}
        limits, model = {}, ""
        with self._web.call():
            self._commands = parse_fields(self._ptz(info="1"))
            if not self._commands.keys() & {"move", "pan", "gotoserverpresetno", "continuouspantiltmove"}:
                raise DeviceError(f"it lists no PTZ commands for camera {self._camera}; is PTZ enabled?")
            if self._answers("limits"):
                limits = parse_fields(self._ptz(query="limits"))
            with contextlib.suppress(_Declined):
                for key, name in parse_fields(self._ptz(query="presetposcam")).items():
                    if match := re.fullmatch(r"presetposno([0-9]{1,9})", key):
                        self._presets.setdefault(printable(name) or match[1], match[1])
            with contextlib.suppress(_Declined):  # an account for PTZ need not be allowed to read parameters
                brand = parse_fields(self._get("param.cgi", action="list", group="Brand.ProdShortName"))
                model = self._web.quote(next(iter(brand.values()), ""))
        pan, tilt = parse_range(limits, "Pan", 360), parse_range(limits, "Tilt", 360)
        low, high = parse_range(limits, "Zoom", 99_999) or _OPTICAL
        self._steps = low, min(high, _OPTICAL[1])
        zoom = "zoom" in self._commands and self._steps[1] - low >= 1
        absolute = "pan" in self._commands and "tilt" in self._commands
        notes = []
        if not absolute:
            notes.append("it lists no absolute pan and tilt, so it has only its presets")
        if not (pan and tilt):
            notes.append("where it gives no limits, pan ±180° and tilt ±90° are assumed")
        if zoom and high > _OPTICAL[1]:
            notes.append("its digital zoom is not used")
        reach = pan or (-180.0, 180.0), tilt or (-90.0, 90.0)
        self._device = Capabilities(model or "Axis camera", *reach, zoom, absolute, (*self._presets,), (*notes,))
        return self._device

    def position(self) -> Position | None:
        device = self._connected()
        try:
            fields = parse_fields(self._ptz(query="position"))
        except _Declined:
            if self._answers("position"):
                raise
            self._ptz(info="1")  # it never could tell; but is it still well?
            return None
        if "pan" not in fields and "tilt" not in fields:
            if self._answers("position") and not fields.keys() & {"zoom", "focus", "iris", "autofocus", "autoiris"}:
                raise DeviceError("the reply is no answer to query=position")
            return None
        zoom, (low, high) = self._zoom, self._steps
        if device.zoom and "zoom" in fields:
            zoom = min(max((parse_number(fields, "zoom", 99_999) - low) / (high - low), 0.0), 1.0)
        return Position(parse_number(fields, "pan", 360), parse_number(fields, "tilt", 360), zoom)

    def move(self, position: Position) -> None:
        device, (low, high) = self._connected(), self._steps
        pan, tilt, zoom = within_reach(position, device)
        lens = {"zoom": str(round(low + zoom * (high - low)))} if device.zoom else {}
        self._command(pan=f"{pan:.4f}", tilt=f"{tilt:.4f}", **lens)
        self._zoom = zoom if device.zoom else 0.0

    def go_to_preset(self, name: str) -> None:
        self._connected()
        if name not in self._presets:
            super().go_to_preset(name)
        self._command(gotoserverpresetno=self._presets[name])  # by number: the encoding of names is a setting

    def stop(self) -> None:
        self._connected()
        try:
            if "stop" in self._commands.get("move", "") or "continuouspantiltmove" not in self._commands:
                self._command(move="stop")
            else:
                self._command(continuouspantiltmove="0,0")
        finally:
            if "continuouszoommove" in self._commands:  # neither of those stops the lens
                self._command(continuouszoommove="0")

    def close(self) -> None:
        self._device = None

    def _connected(self) -> Capabilities:
        if self._device is None:
            raise DeviceError("not connected")
        return self._device

    def _answers(self, query: str) -> bool:
        return query in self._commands.get("query", "")

    def _command(self, **arguments: str) -> None:
        if self._ptz(**arguments).strip().upper() not in ("", "OK"):
            raise DeviceError("the reply is no answer to the command")

    def _ptz(self, **arguments: str) -> str:
        return self._get("com/ptz.cgi", camera=self._camera, **arguments)

    def _get(self, script: str, **arguments: str) -> str:
        reply = self._web.request(f"{self._root}/axis-cgi/{script}?{urlencode(arguments, safe=',')}")
        if reply.status == 401 and script == "com/ptz.cgi":
            raise LoginError(self._web.complaint(reply.status))
        if reply.status not in (200, 204):
            raise _Declined(self._web.complaint(reply.status))
        try:
            body = reply.body.decode()
        except UnicodeDecodeError:
            body = reply.body.decode("latin-1")
        if error := re.match(r"[\s#]*Error\b:?", body, re.IGNORECASE):  # which comes with status 200
            raise _Declined(f"it reports an error: {self._web.quote(body[error.end() :])}")
        return body
