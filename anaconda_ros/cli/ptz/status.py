"""`anaconda-ros ptz status`."""

import argparse

from anaconda_ros.cli.ptz.connection import connected
from anaconda_ros.cli.ptz.output import ActionOutput, position_output

SUMMARY = "show where a device points"


def execute(arguments: argparse.Namespace) -> ActionOutput:
    with connected(arguments, arguments.url) as (driver, _):
        return position_output(driver.position())
