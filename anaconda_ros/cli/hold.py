"""`anaconda-ros hold`: keep running cameras still, or release them."""

import argparse

from anaconda_ros.cli.common import add_fleet_arguments, print_notes, require_ros
from anaconda_ros.errors import RunError, listed
from anaconda_ros.nodes.health import WORLD
from anaconda_ros.ptz.text import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="ids of the cameras (default: all)")
    parser.add_argument("--release", action="store_true", help="let the cameras move again")
    add_fleet_arguments(parser, wait_help="seconds to search for the cameras (default: until all have answered)")


def execute(arguments: argparse.Namespace) -> int:
    require_ros()
    from anaconda_ros.nodes.client.orders import hold

    answers, missing = hold(arguments.namespace, arguments.ids, not arguments.release, arguments.wait)
    for name, answer in answers.items():
        if name != WORLD:
            print(printable(answer))
    if missing:
        names = listed(["the world node" if name == WORLD else name for name in missing], most=100)
        raise RunError(f"no answer from {names}; only those that answered have taken the order")
    if not answers:
        raise RunError(
            "no camera was found in this ROS domain and fleet; if the cameras were given --fleet, give it here"
        )
    if not arguments.ids and WORLD not in answers:
        print_notes(["no world node was found, so the order reaches only the cameras listed here"])
    return 0
