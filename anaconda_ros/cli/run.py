"""`anaconda-ros run`."""

import argparse
import sys
import tempfile
from pathlib import Path

from anaconda_ros.cli.common import add_round_arguments, bounded, print_result, require_ros, scene_size
from anaconda_ros.errors import RunError
from anaconda_ros.nodes.bringup.isolation import surroundings
from anaconda_ros.nodes.bringup.processes import plan_processes
from anaconda_ros.nodes.bringup.supervisor import supervise
from anaconda_ros.nodes.options import Options, devices_of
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
    add("--world-only", action="store_true", help="with --rate: start just the world node, to watch a fleet")
    add("--processes", type=bounded(int, 1), metavar="N", help="how many processes share the cameras")
    add("--namespace", default="", help="push the whole fleet into this namespace")
    add("--network", action="store_true", help="let other machines see a simulation, by your own DDS settings")
    add("--hardware", action="store_true", help="point the site's real cameras; by default with steady, at 2 Hz")
    add("--dry-run", action="store_true", help="like --hardware, but only log the moves")
    add("--simulated-devices", action="store_true", help="like --hardware, with a simulated device for each camera")
    add("--timeout", type=bounded(float, 0.1, 3600), metavar="S", help="silence after which a camera is gone (5)")
    add("--frame", help="the frame of the site's coordinates (map)")
    add("--use-sim-time", action="store_true", help="with --rate: follow /clock")


def execute(arguments: argparse.Namespace) -> int:
    names = ("site", "seed", "policy", "neighbors", "rounds", "rate", "only", "timeout", "frame", "out")
    given = {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}
    devices = devices_of(arguments.hardware, arguments.dry_run, arguments.simulated_devices)
    if devices != "none":
        given = {"policy": "steady", "rate": 2.0} | given
    options = Options(cameras=scene_size(arguments), devices=devices, **given)
    plan = plan_processes(
        options, arguments.processes or 0, arguments.namespace, arguments.use_sim_time, arguments.world_only
    )
    require_ros()
    isolation = surroundings(options, plan, arguments.network)
    print(
        f"Starting {len(plan)} {'process' if len(plan) == 1 else 'processes'} with {isolation.notice}", file=sys.stderr
    )
    with tempfile.TemporaryDirectory(prefix="anaconda_ros.") as folder:
        if not options.only:
            plan[0].parameters["handover"] = folder
        interrupted, failure = supervise(plan, isolation.environment)
        results = Path(folder) / "results.json"
        result = load_results(results) if results.exists() else None
    if not isinstance(result, Result):
        result = Result(policy=options.policy, seed=options.seed, coverage=[], aims={}, neighbors={}, moves={})
    print_result(result, arguments.json)
    if failure:
        raise RunError(failure)
    return 130 if interrupted and options.horizon and len(result.coverage) < options.horizon else 0
