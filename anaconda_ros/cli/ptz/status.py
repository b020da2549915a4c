"""`anaconda-ros ptz status`."""

import argparse

from anaconda_ros.cli.ptz.output import Output, position_output
from anaconda_ros.ptz import Capabilities, Driver

SUMMARY = "show where a device points"


def execute(arguments: argparse.Namespace, driver: Driver, device: Capabilities) -> Output:
    return position_output(driver.position())
