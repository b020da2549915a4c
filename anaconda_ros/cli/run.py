"""`anaconda-ros run`."""

import argparse
import importlib.util
import sys
import tempfile
from pathlib import Path

from anaconda_ros.cli.common import add_round_arguments, bounded, print_result, scene_size
from anaconda_ros.errors import RunError
from anaconda_ros.nodes.isolation import isolate
from anaconda_ros.nodes.options import Options
from anaconda_ros.nodes.processes import plan_processes
from anaconda_ros.nodes.supervisor import supervise
from anaconda_ros.report import Result, load_results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_round_arguments(parser)
    add = parser.add_argument
    add(
        "--rate",
        type=bounded(float, 0.001, 1000),
        metavar="HZ",
        help="run each camera on its own clock, until stopped",
    )
    add("--only", metavar="ID,ID", help="with --rate: start just these cameras, and no world node")
    add("--processes", type=bounded(int, 1), metavar="N", help="how many processes share the cameras")
    add("--namespace", default="", help="push the whole fleet into this namespace")
    add("--network", action="store_true", help="let other machines see a simulation, by your own DDS settings")


def execute(arguments: argparse.Namespace) -> int:
    names = ("site", "seed", "policy", "neighbors", "rounds", "rate", "only", "out")
    given = {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}
    options = Options(cameras=scene_size(arguments), **given)
    plan = plan_processes(options, arguments.processes or 0, arguments.namespace)
    if not (importlib.util.find_spec("rclpy") and importlib.util.find_spec("anaconda_ros.msg")):
        raise RunError("run needs rclpy and this package's built messages (see docs/install.md); simulate does not")
    environment = {}
    if not options.only:
        isolation = isolate(plan[0].namespace, arguments.network)
        environment = isolation.environment
        print(f"Starting {len(plan)} processes with {isolation.notice}", file=sys.stderr)
    with tempfile.TemporaryDirectory(prefix="anaconda_ros.") as folder:
        if not options.only:
            plan[0].parameters["handover"] = folder
        interrupted, failure = supervise(plan, environment, lockstep=not options.rate)
        results = Path(folder) / "results.json"
        result = load_results(results) if results.exists() else None
    if not isinstance(result, Result):
        result = Result(policy=options.policy, seed=options.seed, coverage=[], aims={}, neighbors={}, moves={})
    print_result(result, arguments.json)
    if failure:
        raise RunError(failure)
    return 130 if interrupted and options.horizon and len(result.coverage) < options.horizon else 0
