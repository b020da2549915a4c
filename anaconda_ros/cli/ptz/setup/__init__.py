"""`anaconda-ros ptz setup`: try a device with small moves, and print its entry for the site file."""

import argparse
from typing import Any

from anaconda_ros.cli.common import print_notes
from anaconda_ros.cli.ptz.connection import DeviceAccess, entry_lines
from anaconda_ros.cli.ptz.output import ActionOutput, channel_lines, device_lines
from anaconda_ros.cli.ptz.setup.calibrate import calibrate
from anaconda_ros.cli.ptz.setup.dialog import Dialog
from anaconda_ros.cli.ptz.setup.presets import gather_presets
from anaconda_ros.cli.ptz.setup.trials import ModeTrials
from anaconda_ros.errors import InputError, RunError
from anaconda_ros.ptz import Capabilities
from anaconda_ros.ptz.driver import Channel

SUMMARY = "try a device with small moves, and print its entry for the site file"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--yes", action="store_true", help="allow the moves and ask no questions; no preset is stored")


def execute(access: DeviceAccess, arguments: argparse.Namespace) -> ActionOutput:
    dialog = Dialog(is_interactive=not arguments.yes, on_stderr=arguments.json)
    device = _show_device(access, dialog, arguments.json)
    if len({channel.head for channel in device.channels}) > 1:  # a recorder
        channel = _choose_channel(device, dialog)
        access = access.with_option(channel.option)
        if not channel.chosen:
            device = _show_device(access, dialog, arguments.json)
    if not arguments.yes and not dialog.agrees("Turn it by a few degrees and back, to try each mode of moving?"):
        raise InputError("nothing was moved; to allow that without being asked, give --yes")

    trials = ModeTrials(access, device, dialog)
    try:
        trials.run()
        entry, notes = _make_entry(access, trials)
    except (KeyboardInterrupt, RunError):
        if trials.start:
            back = f"ptz goto URL --pan {trials.start.pan:.1f} --tilt {trials.start.tilt:.1f}"
            print_notes([f"the camera may have been left off its aim; `{back}` brings it back"])
        raise

    if not arguments.json:
        print_notes(notes)
    data = {
        "channels": [channel._asdict() for channel in device.channels],
        "trials": trials.results,
        "mode": trials.best_mode,
        "notes": [*device.notes, *notes],
        "entry": entry,
    }
    return ActionOutput(data, ["", *entry_lines(entry)])


def _make_entry(access: DeviceAccess, trials: ModeTrials) -> tuple[dict[str, Any], list[str]]:
    """Return the site entry for the best mode, with its presets or its calibration, and notes on it."""
    mode = trials.best_mode
    if mode != "absolute":
        access = access.with_option(f"mode={mode}")
    if trials.position_is_false:
        access = access.with_option("position=false")
    entry = access.site_entry()

    notes = [*trials.notes, *access.entry_notes()]
    if mode != "presets":
        entry["device"] |= calibrate(trials, notes)
    elif presets := gather_presets(access, trials.dialog, notes):
        entry["fov"] = {"model": "ptz", "presets": presets}
    return entry, notes


def _show_device(access: DeviceAccess, dialog: Dialog, as_json: bool) -> Capabilities:
    with access.connected() as (driver, device):
        lines = device_lines(device, driver.position())
    if len(device.channels) == 1:  # `device_lines` lists channels only if there are several
        lines += channel_lines(device)
    dialog.tell(*lines)
    if not as_json:
        print_notes(device.notes)
    return device


def _choose_channel(device: Capabilities, dialog: Dialog) -> Channel:
    in_use = next((channel for channel in device.channels if channel.chosen), device.channels[0])
    count = len(device.channels)
    number = dialog.number(f"Which channel, from 1 to {count}? Enter keeps the one in use.", 1, count, whole=True)
    return in_use if number is None else device.channels[int(number) - 1]
