"""`anaconda-ros ptz goto`. A move that does not end well is stopped."""

import argparse
import contextlib
import math
import signal
import threading
import time
from collections.abc import Iterator

from anaconda_ros.cli.common import bounded, print_notes
from anaconda_ros.cli.ptz.output import Output, position_output
from anaconda_ros.errors import InputError, RunError
from anaconda_ros.ptz import Capabilities, DeviceError, Driver, Position
from anaconda_ros.ptz.driver import Range
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motor import STILL, apart, describe

SUMMARY = "point a device, and wait until it is there"

_POLL = 0.1  # [s]
_PRESET_REST = 1.5  # [s] without motion, after which it is at its preset


def add_arguments(parser: argparse.ArgumentParser) -> None:
    angle = bounded(float, -360, 360)
    parser.add_argument("--pan", type=angle, metavar="DEG", help="right is positive")
    parser.add_argument("--tilt", type=angle, metavar="DEG", help="up is positive")
    parser.add_argument("--zoom", type=bounded(float, 0, 1), metavar="Z", help="from 0, the widest, to 1 (as it is)")
    parser.add_argument("--preset", metavar="NAME", help="one of the device's presets, instead of angles")
    parser.add_argument(
        "--tolerance", type=bounded(float, 0.01, 90), default=Limits.tolerance, metavar="DEG", help="near enough (1)"
    )
    parser.add_argument("--wait", type=bounded(float, 0, 3600), default=60.0, metavar="S", help="for it to arrive (60)")


def check_arguments(arguments: argparse.Namespace) -> None:
    """Refuse what is wrong whatever the device."""
    if arguments.preset is None:
        if arguments.pan is None or arguments.tilt is None:
            raise InputError("goto needs both --pan and --tilt, or --preset")
    elif (arguments.pan, arguments.tilt, arguments.zoom) != (None, None, None):
        raise InputError("--preset cannot go with --pan, --tilt or --zoom")


def execute(arguments: argparse.Namespace, driver: Driver, device: Capabilities) -> Output:
    goal = None  # where a preset lies is not known
    if arguments.preset is None:
        goal = _goal(arguments, device, driver.position())
    elif arguments.preset not in device.presets:
        raise InputError("the device has no preset of that name; `ptz probe` lists those that it has")

    with _sigterm_as_interrupt(), _stopping_on_failure(driver):
        if goal is None:
            driver.go_to_preset(arguments.preset)
        else:
            driver.move(goal)
        position = _await_arrival(driver, device, goal, arguments.tolerance, arguments.wait)
    if position is None:
        print_notes(["the device accepted the move, but cannot tell whether it arrived"])
    return position_output(position)


def _goal(arguments: argparse.Namespace, device: Capabilities, current: Position | None) -> Position:
    if not device.absolute:
        raise InputError("the device cannot move to an angle; use --preset")
    _check_angle("--pan", arguments.pan, device.pan_limits)
    _check_angle("--tilt", arguments.tilt, device.tilt_limits)
    if arguments.zoom and not device.zoom:
        raise InputError("the device has no zoom; leave out --zoom")

    if arguments.zoom is not None:
        zoom = arguments.zoom
    elif current is not None:
        zoom = current.zoom
    elif device.zoom:
        raise InputError("the device cannot tell its position, so its zoom cannot be kept; give --zoom")
    else:
        zoom = 0.0
    return Position(arguments.pan, arguments.tilt, zoom)


def _check_angle(flag: str, angle: float, limits: Range) -> None:
    low, high = limits
    if not low <= angle <= high:
        raise InputError(f"{flag} {angle:g} is beyond the device's limits, {low:g}° to {high:g}°")


def _await_arrival(
    driver: Driver, device: Capabilities, goal: Position | None, tolerance: float, wait: float
) -> Position | None:
    """Where it came to rest, or None if it cannot tell. With no goal, wherever it rests is right."""
    started = time.monotonic()
    last_motion = started
    before = None  # where it was at the last motion
    while position := driver.position():
        now = time.monotonic()
        change = math.inf if before is None else apart(position, before)
        if change > STILL:
            before = position
            last_motion = now
        seconds_still = now - last_motion
        late = now - started > wait

        if goal is None:
            arrived = seconds_still > _PRESET_REST
        else:
            # A reading that jitters never comes to rest, so half the tolerance counts as still once it is there.
            settled = change <= tolerance / 2
            arrived = _distance(position, goal, device) <= tolerance and (settled or late)

        if arrived:
            return position
        if late:
            raise RunError(f"the device did not arrive within {wait:g} s; it is at {describe(position)}")
        if seconds_still > Limits.stall_time:
            raise RunError(f"the device stopped moving before it arrived; it is at {describe(position)}")
        time.sleep(_POLL)
    return None


def _distance(position: Position, goal: Position, device: Capabilities) -> float:
    if not device.zoom:
        goal = goal._replace(zoom=position.zoom)  # whatever a fixed lens reports is right
    return apart(position, goal)


@contextlib.contextmanager
def _sigterm_as_interrupt() -> Iterator[None]:
    """SIGTERM raises KeyboardInterrupt, where it would end the process with the motors running."""
    if threading.current_thread() is not threading.main_thread():  # only that one may set a handler
        yield
        return
    previous_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous_handler)


@contextlib.contextmanager
def _stopping_on_failure(driver: Driver) -> Iterator[None]:
    """Whatever cuts a move short, Ctrl-C included, the motors are told to stop."""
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
