"""`anaconda-ros look`: turn the nearest camera to a point."""

import argparse

from anaconda_ros.cli.common import add_fleet_arguments, bounded, require_ros

_LONGEST_LOOK = 3600  # [s] as in LookAt.srv; the nodes' own constant cannot be imported without ROS
_FARTHEST = 10**9  # [m]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    metres = bounded(float, -_FARTHEST, _FARTHEST)
    parser.add_argument("x", type=metres, metavar="X", help="metres east, in the site's frame")
    parser.add_argument("y", type=metres, metavar="Y", help="metres north, in the site's frame")
    parser.add_argument(
        "--seconds",
        type=bounded(float, 0.1, _LONGEST_LOOK),
        default=0.0,  # the world node then uses its own default
        metavar="N",
        help="seconds for which the camera watches the point (default: 30)",
    )
    add_fleet_arguments(parser, wait_help="seconds to search for the world node (default: 5, or 17 on a network)")


def execute(arguments: argparse.Namespace) -> int:
    require_ros()
    from anaconda_ros.nodes.client.orders import look_at

    print(look_at(arguments.namespace, (arguments.x, arguments.y), arguments.seconds, arguments.wait))
    return 0
