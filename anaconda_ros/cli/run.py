"""`anaconda-ros run`: start the ROS 2 nodes, without `ros2 launch`."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from anaconda_ros.cli.common import (
    add_options,
    add_site_arguments,
    check_site_arguments,
    given_options,
    print_notes,
    print_result,
    require_ros,
)
from anaconda_ros.errors import RunError
from anaconda_ros.nodes.bringup.given import options_from, taken_from_file
from anaconda_ros.nodes.bringup.isolation import isolation_for
from anaconda_ros.nodes.bringup.processes import plan_processes
from anaconda_ros.nodes.bringup.supervisor import supervise
from anaconda_ros.nodes.options import OPTIONS, Options
from anaconda_ros.report import Result, load_results

# Every option is a flag, except those that `add_site_arguments` adds, those of launch files alone, and derived ones.
_NOT_FLAGS = {"site", "cameras", "seed", "rviz", "use_respawn", "devices", "assumes_policy"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_site_arguments(parser)
    parser.set_defaults(seed=None)  # so that a parameter file can give it
    add_options(parser, *(name for name in OPTIONS if name not in _NOT_FLAGS))
    parser.epilog = "With --hardware, --dry-run or --simulated-devices, the defaults are --policy steady and --rate 2."


def execute(arguments: argparse.Namespace) -> int:
    check_site_arguments(arguments)
    options, bringup = options_from(given_options(arguments), defaults={})
    warnings: list[str] = []
    plan = plan_processes(options, bringup, warnings.append)
    require_ros()
    print_notes([*taken_from_file(options, bringup), *warnings])
    isolation = isolation_for(options, plan, bringup.network)
    processes = "1 process" if len(plan) == 1 else f"{len(plan)} processes"
    print(f"Starting {processes} with {isolation.notice}", file=sys.stderr)

    with tempfile.TemporaryDirectory(prefix="anaconda_ros.") as folder:
        if plan[0].executable == "world":
            plan[0].parameters["handover"] = folder
        in_report = Path(options.out, "results.json")
        earlier_report = _identity(in_report)
        ending = supervise(plan, isolation.environment, bringup.ros_log_level)
        has_new_report = bool(options.out) and _identity(in_report) != earlier_report
        result = _result_of_world_node(in_report if has_new_report else Path(folder, "results.json"), options)
    print_result(result, arguments.json)

    if ending.failure:
        raise RunError(ending.failure)
    cut_short = ending.interrupted and options.horizon and len(result.coverage) < options.horizon
    return 130 if cut_short else 0


def _identity(path: Path) -> tuple[int, int] | None:
    """Return what changes when a file is replaced, or None if there is no file."""
    return (path.stat().st_ino, path.stat().st_mtime_ns) if os.path.isfile(path) else None


def _result_of_world_node(path: Path, options: Options) -> Result:
    """Read the result that the world node wrote. It is empty if no world node ran, or if it died before writing."""
    result = load_results(path) if path.exists() else None
    if isinstance(result, Result):
        return result
    return Result(policy=options.policy, seed=options.seed, coverage=[], aims={}, neighbors={}, moves={})
