"""`anaconda-ros ptz status`."""

import argparse

from anaconda_ros.cli.ptz.connection import DeviceAccess
from anaconda_ros.cli.ptz.output import ActionOutput, position_output

SUMMARY = "show where a device points"


def execute(access: DeviceAccess, arguments: argparse.Namespace) -> ActionOutput:
    with access.connected() as (driver, _):
        return position_output(driver.position())
