"""`anaconda-ros ptz setup`: from a device's URL to its entry in the site file, by trying it."""

import argparse
from typing import Any

from anaconda_ros.cli.common import print_notes
from anaconda_ros.cli.ptz.connection import connected, entry_lines, entry_notes, site_entry
from anaconda_ros.cli.ptz.output import Output, channel_lines, device_lines
from anaconda_ros.cli.ptz.setup.calibrate import calibrate
from anaconda_ros.cli.ptz.setup.owner import Owner
from anaconda_ros.cli.ptz.setup.presets import gather_presets
from anaconda_ros.cli.ptz.setup.trials import Trials
from anaconda_ros.errors import InputError, RunError
from anaconda_ros.ptz import Capabilities
from anaconda_ros.ptz.address import with_option
from anaconda_ros.ptz.driver import Channel
from anaconda_ros.ptz.text import printable

SUMMARY = "try a device with small moves, and print its entry for the site file"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--yes", action="store_true", help="allow the small moves, and ask nothing; stores no preset")


def execute(arguments: argparse.Namespace) -> Output:
    owner = Owner(is_present=not arguments.yes, on_stderr=arguments.json)
    url, device = _introduce(arguments, owner)
    if not arguments.yes and not owner.agrees("Turn it by a few degrees in each way that it may have, and back?"):
        raise InputError("nothing was moved; to allow that without being asked, give --yes")

    # The lens is left alone, since not every device could tell how to put it back.
    trial_url = with_option(url, "zoom=false")
    trials = Trials(lambda option: connected(arguments, with_option(trial_url, option)), device, owner)
    try:
        trials.run()
        return _conclude(arguments, url, device, trials, owner)
    except (KeyboardInterrupt, RunError):
        if trials.start:
            back = f"ptz goto URL --pan {trials.start.pan:.1f} --tilt {trials.start.tilt:.1f}"
            print_notes([f"the camera may have been left off its aim; `{back}` brings it back"])
        raise


def _conclude(arguments: argparse.Namespace, url: str, device: Capabilities, trials: Trials, owner: Owner) -> Output:
    mode = trials.best_mode
    entry_url = url if mode == "absolute" else with_option(url, f"mode={mode}")
    if trials.position_is_made_up:
        entry_url = with_option(entry_url, "position=false")
    entry = site_entry(arguments, entry_url)

    notes = [*trials.notes, *entry_notes(arguments)]
    if mode == "presets":
        presets = gather_presets(lambda: connected(arguments, entry_url), owner, notes)
        entry |= {"fov": {"model": "ptz", "presets": presets}} if presets else {}
    else:
        entry["device"] |= calibrate(trials, device, owner, notes)

    if not arguments.json:
        print_notes(notes)
    data: dict[str, Any] = {
        "channels": [channel._asdict() for channel in device.channels],
        "trials": trials.results,
        "mode": mode,
        "notes": [*device.notes, *notes],
        "entry": entry,
    }
    return Output(data, "\n".join(map(printable, ["", *entry_lines(entry)])))


def _introduce(arguments: argparse.Namespace, owner: Owner) -> tuple[str, Capabilities]:
    """Describe the device. Returns its URL, which for a recorder names the channel."""
    url = arguments.url
    device = _describe(arguments, url, owner)
    if len({channel.head for channel in device.channels}) > 1:
        channel = _choose_channel(device, owner)
        url = with_option(url, channel.option)
        if not channel.chosen:
            device = _describe(arguments, url, owner)
    return url, device


def _describe(arguments: argparse.Namespace, url: str, owner: Owner) -> Capabilities:
    with connected(arguments, url) as (driver, device):
        lines = device_lines(device, driver.position())
    if len(device.channels) == 1:  # `probe` spares its reader this
        lines += channel_lines(device)
    owner.tell(*lines)
    if not arguments.json:
        print_notes(list(device.notes))
    return device


def _choose_channel(device: Capabilities, owner: Owner) -> Channel:
    in_use = next((channel for channel in device.channels if channel.chosen), device.channels[0])
    count = len(device.channels)
    number = owner.number(f"Which channel, from 1 to {count}? Enter keeps the one in use.", 1, count, whole=True)
    return in_use if number is None else device.channels[int(number) - 1]
