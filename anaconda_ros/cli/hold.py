"""`anaconda-ros hold`."""

import argparse

from anaconda_ros.cli.common import add_fleet_arguments, require_ros, wait_of

_USUAL_WAIT = 5.0  # [s]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="the cameras (default: all)")
    parser.add_argument("--release", action="store_true", help="let them go on")
    add_fleet_arguments(parser, wait_help="how long to look (5, or 17 on a network)")


def execute(arguments: argparse.Namespace) -> int:
    require_ros()
    from anaconda_ros.nodes.client import hold

    seconds, patient = wait_of(arguments, _USUAL_WAIT)
    print("\n".join(hold(arguments.namespace, arguments.ids, not arguments.release, seconds, patient)))
    return 0
