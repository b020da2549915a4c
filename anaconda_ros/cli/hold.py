"""`anaconda-ros hold`."""

import argparse

from anaconda_ros.cli.common import bounded, require_ros


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="the cameras (default: all)")
    parser.add_argument("--release", action="store_true", help="let them go on")
    parser.add_argument("--namespace", "--fleet", default="", help="the fleet's namespace")
    parser.add_argument("--wait", type=bounded(float, 0), default=5.0, metavar="S", help="how long to look (5)")


def execute(arguments: argparse.Namespace) -> int:
    require_ros()
    from anaconda_ros.nodes.client import hold

    print("\n".join(hold(arguments.namespace, arguments.ids, not arguments.release, arguments.wait)))
    return 0
