"""`anaconda-ros ptz probe`. It moves nothing."""

import argparse
import dataclasses

from anaconda_ros.cli.common import print_notes
from anaconda_ros.cli.ptz.connection import connected, entry_lines, entry_notes, site_entry
from anaconda_ros.cli.ptz.output import ActionOutput, device_lines, position_output
from anaconda_ros.ptz.text import printable

SUMMARY = "show what a device can do and where it points, and a site entry for it"


def execute(arguments: argparse.Namespace) -> ActionOutput:
    with connected(arguments, arguments.url) as (driver, device):
        position = driver.position()
    entry = site_entry(arguments, arguments.url)
    notes = [*device.notes, *entry_notes(arguments)]
    if not arguments.json:
        print_notes(notes)

    # The position's zoom takes the key "zoom", so whether there is one needs another.
    data = dataclasses.asdict(device) | position_output(position).data
    data |= {
        "has_zoom": device.zoom,
        "channels": [channel._asdict() for channel in device.channels],
        "notes": notes,
        "entry": entry,
    }
    lines = [*device_lines(device, position), "", *entry_lines(entry)]
    return ActionOutput(data, "\n".join(map(printable, lines)))
