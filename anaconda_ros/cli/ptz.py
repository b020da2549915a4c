"""`anaconda-ros ptz`: one device, in its own degrees."""

import argparse
import contextlib
import dataclasses
import json
import math
import os
import re
import signal
import threading
import time
from collections.abc import Iterator
from typing import Any, NoReturn

import yaml

from anaconda_ros.cli.common import bounded, print_notes
from anaconda_ros.errors import InputError, RunError
from anaconda_ros.ptz import Capabilities, DeviceError, Driver, Position, open_driver
from anaconda_ros.ptz.address import PASSWORD_VARIABLE, find_password, parse_address
from anaconda_ros.ptz.motor import Limits, apart

_POLL = 0.1  # [s]
_STILL = 0.1  # [deg] less than this is noise
_PRESET_REST = 1.5  # [s] without motion, after which it is at its preset
_ACTIONS = {
    "probe": "show what a device can do and where it points, and a site entry for it",
    "status": "show where a device points",
    "goto": "point a device, and wait until it is there",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _keep_secrets(parser)
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
    for name, text in _ACTIONS.items():
        action = actions.add_parser(name, help=text, description=f"{text.capitalize()}.", allow_abbrev=False)
        _keep_secrets(action)
        action.add_argument("url", metavar="URL", help="such as onvif://HOST, vapix://HOST or visca+tcp://HOST")
        action.add_argument("--username", default="", metavar="NAME", help="to log in as")
        password = action.add_mutually_exclusive_group()
        password.add_argument(
            "--password-env", default="", metavar="NAME", help=f"the variable with the password ({PASSWORD_VARIABLE})"
        )
        password.add_argument("--password-file", default="", metavar="FILE", help="its first line is the password")
        action.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    goto, angle = actions.choices["goto"], bounded(float, -360, 360)
    goto.add_argument("--pan", type=angle, metavar="DEG", help="right is positive")
    goto.add_argument("--tilt", type=angle, metavar="DEG", help="up is positive")
    goto.add_argument("--zoom", type=bounded(float, 0, 1), metavar="Z", help="from 0, the widest, to 1 (as it is)")
    goto.add_argument("--preset", metavar="NAME", help="one of the device's presets, instead of angles")
    goto.add_argument(
        "--tolerance", type=bounded(float, 0.01, 90), default=Limits.tolerance, metavar="DEG", help="near enough (1)"
    )
    goto.add_argument("--wait", type=bounded(float, 0, 3600), default=60.0, metavar="S", help="for it to arrive (60)")


def execute(arguments: argparse.Namespace) -> int:
    if arguments.action == "goto":
        _check_aim(arguments)
    password = find_password(arguments.password_env, arguments.password_file)
    with contextlib.closing(open_driver(arguments.url, arguments.username, password)) as driver:
        action = {"probe": _probe, "status": _status, "goto": _goto}[arguments.action]
        result, text = action(arguments, driver, driver.connect())
    print(json.dumps(result) if arguments.json else text)
    return 0


def _keep_secrets(parser: argparse.ArgumentParser) -> None:
    """argparse repeats the arguments that it rejects, and any of them may hold a password."""
    parse, complain = parser.parse_known_args, parser.error

    def error(message: str) -> NoReturn:
        message = re.sub(r"(?s)(['\"]).*@", r"\1…@", message)
        complain(re.sub(r"(?is)[?&](pass|pwd).*", "…", message))

    def parse_all(*args: Any, **keywords: Any) -> tuple[argparse.Namespace, list[str]]:
        known, rest = parse(*args, **keywords)
        if rest:
            names = [match[1] for word in rest if (match := re.fullmatch(r"(?s)(--[a-z-]+)(=.*)?", word))]
            error(f"unknown option {names[0]}" if names else "too many arguments")
        return known, rest

    vars(parser).update(error=error, parse_known_args=parse_all)


def _probe(arguments: argparse.Namespace, driver: Driver, can: Capabilities) -> tuple[dict[str, Any], str]:
    position, entry = driver.position(), _site_entry(arguments)
    notes = list(can.notes)
    if parse_address(arguments.url).password and not (arguments.password_env or arguments.password_file):
        notes.append(f"a site holds no password: set {PASSWORD_VARIABLE}, or add password_env or password_file")
    if not arguments.json:
        print_notes(notes)
    presets = can.presets if len(can.presets) <= 12 else (*can.presets[:10], "…", can.presets[-1])
    lines = [
        f"model     {can.model}",
        f"pan       {can.pan_limits[0]:g}° to {can.pan_limits[1]:g}°",
        f"tilt      {can.tilt_limits[0]:g}° to {can.tilt_limits[1]:g}°",
        f"zoom      {'yes' if can.zoom else 'no'}",
        f"moves     {'to any angle' if can.absolute else 'only to presets'}",
        f"presets   {', '.join(presets) or 'none'}",
        f"position  {_words(position)}",
        "",
        "Paste this under `cameras:` in the site file, and set its id and position:",
        f"  - {yaml.safe_dump(entry, default_flow_style=True, sort_keys=False, width=2**31).strip()}",
    ]
    # Names come from the device, and must not steer the terminal.
    text = "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)
    more = {"has_zoom": can.zoom, "notes": notes, "entry": entry}
    return dataclasses.asdict(can) | _numbers(position) | more, text


def _site_entry(arguments: argparse.Namespace) -> dict[str, Any]:
    device = {
        "url": parse_address(arguments.url).url,
        "username": arguments.username,
        "password_env": arguments.password_env,
        "password_file": arguments.password_file and os.path.abspath(os.path.expanduser(arguments.password_file)),
    }
    return {"id": "camera_1", "position": [0, 0], "device": {key: value for key, value in device.items() if value}}


def _status(arguments: argparse.Namespace, driver: Driver, can: Capabilities) -> tuple[dict[str, Any], str]:
    position = driver.position()
    return _numbers(position), _words(position)


def _check_aim(arguments: argparse.Namespace) -> None:
    if arguments.preset is None:
        if arguments.pan is None or arguments.tilt is None:
            raise InputError("goto needs both --pan and --tilt, or --preset")
    elif (arguments.pan, arguments.tilt, arguments.zoom) != (None, None, None):
        raise InputError("--preset cannot go with --pan, --tilt or --zoom")


def _goto(arguments: argparse.Namespace, driver: Driver, can: Capabilities) -> tuple[dict[str, Any], str]:
    goal = _goal(arguments, can, driver.position()) if arguments.preset is None else None
    if goal is None and arguments.preset not in can.presets:
        raise InputError("the device has no preset of that name; `ptz probe` lists those that it has")
    with _stopping_on_failure(driver):
        if goal is None:
            driver.go_to_preset(arguments.preset)
        else:
            driver.move(goal)
        position = _await(driver, goal, can.zoom, arguments.tolerance, arguments.wait)
    if position is None:
        print_notes(["the device accepted the move, but cannot tell whether it arrived"])
    return _numbers(position), _words(position)


def _goal(arguments: argparse.Namespace, can: Capabilities, now: Position | None) -> Position:
    if not can.absolute:
        raise InputError("the device cannot move to an angle; use --preset")
    for axis, (low, high) in (("pan", can.pan_limits), ("tilt", can.tilt_limits)):
        if not low <= (angle := getattr(arguments, axis)) <= high:
            raise InputError(f"--{axis} {angle:g} is beyond the device's limits, {low:g}° to {high:g}°")
    if arguments.zoom and not can.zoom:
        raise InputError("the device has no zoom; leave out --zoom")
    if arguments.zoom is not None:
        return Position(arguments.pan, arguments.tilt, arguments.zoom)
    if now is None and can.zoom:
        raise InputError("the device cannot tell its position, so its zoom cannot be kept; give --zoom")
    return Position(arguments.pan, arguments.tilt, now.zoom if now else 0.0)


@contextlib.contextmanager
def _stopping_on_failure(driver: Driver) -> Iterator[None]:
    """Whatever cuts a move short, Ctrl-C and SIGTERM included, the motors are told to stop."""
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, signal.default_int_handler))
        try:
            yield
        except BaseException as cause:
            try:
                _stop(driver)
            except DeviceError:
                if isinstance(cause, RunError):
                    raise RunError(f"{cause}; it did not confirm a stop, and may still be moving") from None
                print_notes(["the device did not confirm a stop, and may still be moving"])
            raise


def _stop(driver: Driver) -> None:
    try:
        driver.stop()
    except DeviceError:  # the connection may be what failed
        driver.close()
        driver.connect()
        driver.stop()


def _await(driver: Driver, goal: Position | None, zooms: bool, tolerance: float, wait: float) -> Position | None:
    """Where it came to rest. With no goal it is bound for a preset, and wherever it rests is right."""
    start = last_motion = time.monotonic()
    before = None
    while position := driver.position():
        now = time.monotonic()
        moved = apart(position, before) if before else math.inf
        if moved > _STILL:
            before, last_motion = position, now
        there = goal is not None and apart(position, goal if zooms else goal._replace(zoom=position.zoom)) <= tolerance
        late = now - start > wait
        # A reading that jitters never comes to rest, so half the tolerance counts as still once it is there.
        if (there and (moved <= tolerance / 2 or late)) or (goal is None and now - last_motion > _PRESET_REST):
            return position
        if late or now - last_motion > Limits.stall_time:
            how = f"did not arrive within {wait:g} s" if late else "stopped moving before it arrived"
            raise RunError(f"the device {how}; it is at {_words(position)}")
        time.sleep(_POLL)
    return None


def _numbers(position: Position | None) -> dict[str, Any]:
    if position is None:
        return dict.fromkeys(Position._fields)
    return {axis: round(value, 4) + 0.0 for axis, value in position._asdict().items()}


def _words(position: Position | None) -> str:
    if position is None:
        return "unknown: the device cannot tell where it points"
    return f"pan {position.pan:.1f}°, tilt {position.tilt:.1f}°, zoom {position.zoom:.2f}"
