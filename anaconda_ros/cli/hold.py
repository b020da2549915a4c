"""`anaconda-ros hold`: keep running cameras still, or release them."""

import argparse

from anaconda_ros.cli.common import add_fleet_arguments, require_ros


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="ids of the cameras (default: all)")
    parser.add_argument("--release", action="store_true", help="let the cameras move again")
    add_fleet_arguments(parser, wait_help="seconds to search for the cameras (default: 5, or 17 on a network)")


def execute(arguments: argparse.Namespace) -> int:
    require_ros()
    from anaconda_ros.nodes.client import hold

    print("\n".join(hold(arguments.namespace, arguments.ids, not arguments.release, arguments.wait)))
    return 0
