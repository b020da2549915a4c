"""`anaconda-ros ptz probe`. It moves nothing."""

import argparse
import dataclasses

from anaconda_ros.cli.common import print_notes
from anaconda_ros.cli.ptz.connection import DeviceAccess, entry_lines
from anaconda_ros.cli.ptz.output import ActionOutput, device_lines, position_output

SUMMARY = "show what a device can do and where it points, and a site entry for it"


def execute(access: DeviceAccess, arguments: argparse.Namespace) -> ActionOutput:
    with access.connected() as (driver, device):
        position = driver.position()
    entry = access.site_entry()
    notes = [*device.notes, *access.entry_notes()]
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
    return ActionOutput(data, [*device_lines(device, position), "", *entry_lines(entry)])
