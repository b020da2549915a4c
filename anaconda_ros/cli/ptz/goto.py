"""`anaconda-ros ptz goto`."""

import argparse

from anaconda_ros.cli.common import bounded, print_notes
from anaconda_ros.cli.ptz.connection import connected
from anaconda_ros.cli.ptz.moving import go, steering_for
from anaconda_ros.cli.ptz.output import Output, position_output
from anaconda_ros.errors import InputError, RunError
from anaconda_ros.ptz import Capabilities, Position
from anaconda_ros.ptz.driver import Range
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motion.steering import goes_to_angles

SUMMARY = "point a device, and wait until it is there"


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


def _check_arguments(arguments: argparse.Namespace) -> None:
    """Refuse what is wrong whatever the device."""
    if arguments.preset is None:
        if arguments.pan is None or arguments.tilt is None:
            raise InputError("goto needs both --pan and --tilt, or --preset")
    elif (arguments.pan, arguments.tilt, arguments.zoom) != (None, None, None):
        raise InputError("--preset cannot go with --pan, --tilt or --zoom")


def execute(arguments: argparse.Namespace) -> Output:
    _check_arguments(arguments)  # before the wait for a connection
    with connected(arguments, arguments.url) as (driver, device):
        if arguments.preset is None:
            goal = Goal(_position(arguments, device, driver.position()))
        elif arguments.preset in device.presets:
            goal = Goal(None, arguments.preset)
        else:
            raise InputError("the device has no preset of that name; `ptz probe` lists those that it has")
        steering = steering_for(driver, device, arguments.tolerance)
        outcome, position = go(steering, goal, arguments.wait)

    if outcome.view_status == "contradicted":
        has_presets_left = goal.position and device.presets and device.lists_presets
        advice = "; or use --preset" if has_presets_left else ""
        raise RunError(f"the device did not arrive: {outcome.remark}{advice}")
    notes = [note for note in (steering.fallback, outcome.remark) if note]
    if position is None:
        notes.insert(0, "the device accepted the move, but cannot tell whether it arrived")
    elif outcome.view_status == "assumed":
        notes.append("its position did not change: it was there already, or it does not report it truly")
    print_notes(notes)
    return position_output(position)


def _position(arguments: argparse.Namespace, device: Capabilities, current: Position | None) -> Position:
    if not goes_to_angles(device, tells_position=current is not None):
        why = ", since it reports no position to steer by" if goes_to_angles(device, tells_position=True) else ""
        raise InputError(f"the device cannot move to an angle{why}; use --preset, or see `ptz setup`")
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
