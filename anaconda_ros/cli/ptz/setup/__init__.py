"""`anaconda-ros ptz setup`: try a device with small moves, and print its entry for the site file."""

import argparse
from typing import Any

from anaconda_ros.cli.common import print_notes
from anaconda_ros.cli.ptz.connection import connected, entry_lines, entry_notes, site_entry
from anaconda_ros.cli.ptz.output import ActionOutput, channel_lines, device_lines
from anaconda_ros.cli.ptz.setup.calibrate import calibrate
from anaconda_ros.cli.ptz.setup.dialog import Dialog
from anaconda_ros.cli.ptz.setup.presets import gather_presets
from anaconda_ros.cli.ptz.setup.trials import ModeTrials
from anaconda_ros.errors import InputError, RunError
from anaconda_ros.ptz import Capabilities
from anaconda_ros.ptz.address import with_option
from anaconda_ros.ptz.driver import Channel
from anaconda_ros.ptz.text import printable

SUMMARY = "try a device with small moves, and print its entry for the site file"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--yes", action="store_true", help="allow the moves and ask no questions; no preset is stored")


def execute(arguments: argparse.Namespace) -> ActionOutput:
    dialog = Dialog(is_interactive=not arguments.yes, on_stderr=arguments.json)
    url, device = _introduce(arguments, dialog)
    if not arguments.yes and not dialog.agrees("Turn it by a few degrees and back, to try each mode of moving?"):
        raise InputError("nothing was moved; to allow that without being asked, give --yes")

    # The lens is left alone, since not every device could tell how to put it back.
    trial_url = with_option(url, "zoom=false")
    trials = ModeTrials(lambda option: connected(arguments, with_option(trial_url, option)), device, dialog)
    try:
        trials.run()
        return _conclude(arguments, url, device, trials, dialog)
    except (KeyboardInterrupt, RunError):
        if trials.start:
            back = f"ptz goto URL --pan {trials.start.pan:.1f} --tilt {trials.start.tilt:.1f}"
            print_notes([f"the camera may have been left off its aim; `{back}` brings it back"])
        raise


def _conclude(
    arguments: argparse.Namespace, url: str, device: Capabilities, trials: ModeTrials, dialog: Dialog
) -> ActionOutput:
    mode = trials.best_mode
    entry_url = url if mode == "absolute" else with_option(url, f"mode={mode}")
    if trials.position_is_false:
        entry_url = with_option(entry_url, "position=false")
    entry = site_entry(arguments, entry_url)

    notes = [*trials.notes, *entry_notes(arguments)]
    if mode == "presets":
        presets = gather_presets(lambda: connected(arguments, entry_url), dialog, notes)
        entry |= {"fov": {"model": "ptz", "presets": presets}} if presets else {}
    else:
        entry["device"] |= calibrate(trials, device, dialog, notes)

    if not arguments.json:
        print_notes(notes)
    data: dict[str, Any] = {
        "channels": [channel._asdict() for channel in device.channels],
        "trials": trials.results,
        "mode": mode,
        "notes": [*device.notes, *notes],
        "entry": entry,
    }
    return ActionOutput(data, "\n".join(map(printable, ["", *entry_lines(entry)])))


def _introduce(arguments: argparse.Namespace, dialog: Dialog) -> tuple[str, Capabilities]:
    """Describe the device, and ask which channel to use if it is a recorder. Return that URL and its capabilities."""
    url = arguments.url
    device = _describe(arguments, url, dialog)
    if len({channel.head for channel in device.channels}) > 1:
        channel = _choose_channel(device, dialog)
        url = with_option(url, channel.option)
        if not channel.chosen:
            device = _describe(arguments, url, dialog)
    return url, device


def _describe(arguments: argparse.Namespace, url: str, dialog: Dialog) -> Capabilities:
    with connected(arguments, url) as (driver, device):
        lines = device_lines(device, driver.position())
    if len(device.channels) == 1:  # `device_lines` lists channels only if there are several
        lines += channel_lines(device)
    dialog.tell(*lines)
    if not arguments.json:
        print_notes(list(device.notes))
    return device


def _choose_channel(device: Capabilities, dialog: Dialog) -> Channel:
    in_use = next((channel for channel in device.channels if channel.chosen), device.channels[0])
    count = len(device.channels)
    number = dialog.number(f"Which channel, from 1 to {count}? Enter keeps the one in use.", 1, count, whole=True)
    return in_use if number is None else device.channels[int(number) - 1]
