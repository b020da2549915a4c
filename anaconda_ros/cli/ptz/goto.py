"""`anaconda-ros ptz goto`."""

import argparse

from anaconda_ros.cli.common import bounded, print_notes
from anaconda_ros.cli.ptz.connection import DeviceAccess
from anaconda_ros.cli.ptz.moving import move_and_wait, steering_for
from anaconda_ros.cli.ptz.output import ActionOutput, position_output
from anaconda_ros.errors import InputError, RunError
from anaconda_ros.ptz import Capabilities, Position
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motion.steering import goes_to_angles

SUMMARY = "point a device, and wait until it is there"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    angle = bounded(float, -360, 360)
    add("--pan", type=angle, metavar="DEG", help="the pan in the device's degrees; right is positive")
    add("--tilt", type=angle, metavar="DEG", help="the tilt in the device's degrees; up is positive")
    text = "the zoom, from 0 (widest) to 1 (default: unchanged)"
    add("--zoom", type=bounded(float, 0, 1), metavar="Z", help=text)
    add("--preset", metavar="NAME", help="go to one of the device's presets, instead of to angles")
    text = "how far from the goal still counts as arrived (default: 1)"
    add("--tolerance", type=bounded(float, 0.01, 90), default=Limits.tolerance, metavar="DEG", help=text)
    text = "seconds to wait for it (default: 60)"
    add("--wait", type=bounded(float, 0, 3600), default=60.0, metavar="S", help=text)


def _check_arguments(arguments: argparse.Namespace) -> None:
    """Reject combinations of flags that are wrong for any device."""
    if arguments.preset is None:
        if arguments.pan is None or arguments.tilt is None:
            raise InputError("goto needs both --pan and --tilt, or --preset")
    elif (arguments.pan, arguments.tilt, arguments.zoom) != (None, None, None):
        raise InputError("--preset cannot go with --pan, --tilt or --zoom")


def execute(access: DeviceAccess, arguments: argparse.Namespace) -> ActionOutput:
    _check_arguments(arguments)  # before the wait for a connection
    with access.connected() as (driver, device):
        if arguments.preset is None:
            goal = Goal(_position(arguments, device, driver.position()))
        elif arguments.preset in device.presets:
            goal = Goal(None, arguments.preset)
        else:
            raise InputError("the device has no preset of that name; `ptz probe` lists those that it has")
        steering = steering_for(driver, device, arguments.tolerance)
        result, position = move_and_wait(steering, goal, arguments.wait)

    if result.view_status == "contradicted":
        has_presets_left = goal.position and device.presets and device.lists_presets
        advice = "; or use --preset" if has_presets_left else ""
        raise RunError(f"the device did not arrive: {result.remark}{advice}")
    notes = [note for note in (steering.fallback, result.remark) if note]
    if position is None:
        notes.insert(0, "the device accepted the move, but cannot tell whether it arrived")
    elif result.view_status == "assumed":
        notes.append("its position did not change: it was there already, or it reports a false position")
    print_notes(notes)
    return position_output(position)


def _position(arguments: argparse.Namespace, device: Capabilities, current: Position | None) -> Position:
    if not goes_to_angles(device, reports_position=current is not None):
        why = ", since it reports no position to steer by" if goes_to_angles(device, reports_position=True) else ""
        raise InputError(f"the device cannot move to an angle{why}; use --preset, or see `ptz setup`")
    for axis, (low, high) in (("pan", device.pan_limits), ("tilt", device.tilt_limits)):
        angle = getattr(arguments, axis)
        if not low <= angle <= high:
            raise InputError(f"--{axis} {angle:g} is beyond the device's limits, {low:g}° to {high:g}°")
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
