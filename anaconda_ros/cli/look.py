"""`anaconda-ros look`."""

import argparse

from anaconda_ros.cli.common import add_fleet_arguments, bounded, require_ros, wait_of

_USUAL_WAIT = 5.0  # [s]
_LONGEST_LOOK = 3600  # [s] as in LookAt.srv; the nodes' own constant cannot be imported without ROS
_FARTHEST = 10**9  # [m]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    metres = bounded(float, -_FARTHEST, _FARTHEST)
    parser.add_argument("x", type=metres, metavar="X", help="metres east, in the site's frame")
    parser.add_argument("y", type=metres, metavar="Y", help="metres north")
    parser.add_argument(
        "--seconds",
        type=bounded(float, 0.1, _LONGEST_LOOK),
        default=0.0,  # which leaves it to the world node
        metavar="N",
        help="how long the camera stays there (30)",
    )
    add_fleet_arguments(parser, wait_help="how long to search for the world node (5, or 17 on a network)")


def execute(arguments: argparse.Namespace) -> int:
    require_ros()
    from anaconda_ros.nodes.client import look_at

    wait, patient = wait_of(arguments, _USUAL_WAIT)
    place = arguments.x, arguments.y
    print(look_at(arguments.namespace, place, arguments.seconds, wait, patient))
    return 0
