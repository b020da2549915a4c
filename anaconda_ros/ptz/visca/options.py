"""Reading the options of a VISCA URL: the camera's model, and how to reach it."""

import time
from collections.abc import Callable
from dataclasses import fields, replace

from anaconda_ros.ptz.address import MOTION_OPTIONS, Address
from anaconda_ros.ptz.driver import Range
from anaconda_ros.ptz.visca.links import Link, open_serial, open_tcp, open_udp
from anaconda_ros.ptz.visca.models import DEFAULT_MODEL, MODELS, ViscaModel

_TCP_PORT = 5678
_RAW_UDP_PORT = 1259
_SONY_PORT = 52381
_LINK_OPTIONS = {"visca+tcp": (), "visca+udp": ("framing", "local_port"), "visca+serial": ("baud",)}


def option_names(scheme: str) -> list[str]:
    """Return the options that a URL with this scheme may have."""
    not_for_all = ("framing", "reserved_presets")  # only UDP has a framing
    overrides = [field.name for field in fields(ViscaModel) if field.name not in not_for_all]
    return ["model", *overrides, "address", *MOTION_OPTIONS, *_LINK_OPTIONS[scheme]]


def read_model(address: Address) -> tuple[str, ViscaModel]:
    """Return the name of the URL's model, and its constants with the URL's overrides applied."""
    name = address.query.get("model", DEFAULT_MODEL).lower().removeprefix("sony-")
    if name not in MODELS:
        raise address.error(f"unknown model; choose {', '.join(MODELS)}, and override what differs")
    row = MODELS[name]
    default_framing = "sony" if address.port == _SONY_PORT else row.framing
    model = ViscaModel(
        pan_steps=address.number("pan_steps", row.pan_steps, low=0.1, high=10_000),
        tilt_steps=address.number("tilt_steps", row.tilt_steps, low=0.1, high=10_000),
        pan_nibbles=address.whole_number("pan_nibbles", row.pan_nibbles, low=4, high=5),
        tilt_nibbles=address.whole_number("tilt_nibbles", row.tilt_nibbles, low=4, high=5),
        pan_sign=_sign(address, "pan_sign", row.pan_sign),
        tilt_sign=_sign(address, "tilt_sign", row.tilt_sign),
        pan_limits=address.limits("pan_limits", row.pan_limits),
        tilt_limits=address.limits("tilt_limits", row.tilt_limits),
        pan_speed=address.whole_number("pan_speed", row.pan_speed, low=1, high=0x7F),
        tilt_speed=address.whole_number("tilt_speed", row.tilt_speed, low=1, high=0x7F),
        one_speed=address.whole_number("one_speed", row.one_speed, low=0, high=1),
        zoom_min=address.whole_number("zoom_min", row.zoom_min, low=0, high=0xFFFF),
        zoom_max=address.whole_number("zoom_max", row.zoom_max, low=0, high=0xFFFF),
        first_preset=address.whole_number("first_preset", row.first_preset, low=0, high=1),
        presets=address.whole_number("presets", row.presets, low=0, high=255),
        framing=address.query.get("framing", default_framing),
        reserved_presets=range(0) if "presets" in address.query else row.reserved_presets,
    )
    if model.framing not in ("sony", "raw"):
        raise address.error("framing must be sony or raw")
    if model.zoom_max < model.zoom_min:
        raise address.error("zoom_max must not be less than zoom_min")
    if not address.flag("zoom", True):
        model = replace(model, zoom_max=model.zoom_min)
    _check_fit(address, "pan", model.pan_limits, model.pan_steps, model.pan_nibbles)
    _check_fit(address, "tilt", model.tilt_limits, model.tilt_steps, model.tilt_nibbles)
    return name, model


def link_opener(address: Address, model: ViscaModel, chain_address: int) -> Callable[[], Link]:
    """Check the URL's address, and return a function that opens the link."""
    if address.scheme == "visca+serial":
        if address.host or not address.path.strip("/") or "\0" in address.path:
            raise address.error("give the port's path after three slashes, as in visca+serial:///dev/ttyUSB0")
        baud = address.whole_number("baud", default=9600, low=300, high=921_600)
        return lambda: open_serial(address.path, baud, chain_address)

    if not address.host or address.path.strip("/") or address.port == 0:
        raise address.error(f"give a host and no path, as in {address.scheme}://192.0.2.1")
    if address.scheme == "visca+tcp":
        port = address.port or _TCP_PORT
        return lambda: open_tcp(address.host, port, time.monotonic() + address.timeout)

    is_sony = model.framing == "sony"
    default_port = _SONY_PORT if is_sony else _RAW_UDP_PORT
    default_local_port = _SONY_PORT if is_sony else 0  # some reply to this port, whatever port sent
    local_port = address.whole_number("local_port", default_local_port, low=0, high=65535)
    return lambda: open_udp(address.host, address.port or default_port, local_port, time.monotonic() + address.timeout)


def _sign(address: Address, key: str, default: int) -> int:
    sign = address.whole_number(key, default, low=-1, high=1)
    if sign == 0:
        raise address.error(f"{key} must be 1 or -1")
    return sign


def _check_fit(address: Address, axis: str, limits: Range, steps: float, nibbles: int) -> None:
    """Reject limits too large for their nibbles: a position would overflow, and turn the camera the other way."""
    farthest = max(abs(limit) for limit in limits)
    first_negative = 16**nibbles // 2
    if round(farthest * steps) >= first_negative:
        raise address.error(f"{axis}_limits at {steps:g} steps a degree do not fit in {nibbles} nibbles")
