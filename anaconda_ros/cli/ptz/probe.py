"""`anaconda-ros ptz probe`. It moves nothing."""

import argparse
import dataclasses
import os
from typing import Any

import yaml

from anaconda_ros.cli.common import print_notes
from anaconda_ros.cli.ptz.output import Output, position_output
from anaconda_ros.ptz import Capabilities, Driver
from anaconda_ros.ptz.address import PASSWORD_VARIABLE, parse_address
from anaconda_ros.ptz.driver import Range
from anaconda_ros.ptz.text import printable

SUMMARY = "show what a device can do and where it points, and a site entry for it"

_MOST_PRESETS_SHOWN = 12


def execute(arguments: argparse.Namespace, driver: Driver, device: Capabilities) -> Output:
    position = position_output(driver.position())
    entry = _site_entry(arguments)

    notes = list(device.notes)
    names_a_password_source = arguments.password_env or arguments.password_file
    if parse_address(arguments.url).password and not names_a_password_source:
        notes.append(f"a site holds no password: set {PASSWORD_VARIABLE}, or add password_env or password_file")
    if not arguments.json:
        print_notes(notes)

    # The position's zoom takes the key "zoom", so whether there is one needs another.
    data = dataclasses.asdict(device) | position.data | {"has_zoom": device.zoom, "notes": notes, "entry": entry}
    return Output(data, _text(device, position.text, entry))


def _site_entry(arguments: argparse.Namespace) -> dict[str, Any]:
    device = {"url": parse_address(arguments.url).url}
    if arguments.username:
        device["username"] = arguments.username
    if arguments.password_env:
        device["password_env"] = arguments.password_env
    if arguments.password_file:  # a site would read a relative path from its own folder
        device["password_file"] = os.path.abspath(os.path.expanduser(arguments.password_file))
    return {"id": "camera_1", "position": [0, 0], "device": device}


def _text(device: Capabilities, position: str, entry: dict[str, Any]) -> str:
    entry_on_one_line = yaml.safe_dump(entry, default_flow_style=True, sort_keys=False, width=2**31).strip()
    lines = [
        f"model     {device.model}",
        f"pan       {_degrees(device.pan_limits)}",
        f"tilt      {_degrees(device.tilt_limits)}",
        f"zoom      {'yes' if device.zoom else 'no'}",
        f"moves     {'to any angle' if device.absolute else 'only to presets'}",
        f"presets   {_preset_list(device.presets)}",
        f"position  {position}",
        "",
        "Paste this under `cameras:` in the site file, and set its id and position:",
        f"  - {entry_on_one_line}",
    ]
    return "\n".join(printable(line) for line in lines)


def _degrees(limits: Range) -> str:
    low, high = limits
    return f"{low:g}° to {high:g}°"


def _preset_list(names: tuple[str, ...]) -> str:
    if len(names) > _MOST_PRESETS_SHOWN:
        names = (*names[: _MOST_PRESETS_SHOWN - 2], "…", names[-1])
    return ", ".join(names) or "none"
