"""Arguments and output that several subcommands share."""

import argparse
import importlib.util
import json
import math
import sys
from collections.abc import Callable
from typing import Any

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.report import Result
from anaconda_ros.report.accounts import TAU_C, TAU_F
from anaconda_ros.report.result import percent
from anaconda_ros.site import Site, load_site, paper_scene


def bounded(kind: type, low: float, high: float = 2**31 - 1) -> Callable[[str], Any]:
    """An argparse type: an int or float from `low` to `high`."""

    def parse(text: str) -> Any:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            what = "a whole number" if kind is int else "a number"
            raise argparse.ArgumentTypeError(f"must be {what} from {low} to {high}, not {text!r}")
        return value

    return parse


def add_site_arguments(parser: argparse.ArgumentParser) -> None:
    """SITE, or the random scene in its place, and --json."""
    parser.add_argument("site", nargs="?", metavar="SITE", help="a site file (default: the paper's random scene)")
    parser.add_argument(
        "--cameras", type=bounded(int, 1, 100_000), metavar="N", help="cameras in the random scene (60)"
    )
    parser.add_argument("--seed", type=bounded(int, 0, 2**63 - 1), default=0, help="of the scene and all choices (0)")
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def add_round_arguments(parser: argparse.ArgumentParser) -> None:
    """What `run` and `simulate` share."""
    add_site_arguments(parser)
    parser.add_argument("--policy", help="NAME or NAME,setting=value,... (anaconda)")
    parser.add_argument("--neighbors", type=bounded(int, 0, 1000), metavar="ALPHA", help="every camera's bandwidth")
    parser.add_argument("--rounds", type=bounded(int, 1), metavar="T", help="how many rounds (300)")
    parser.add_argument("--out", metavar="DIR", help="write the results and their pictures there")


def scene_size(arguments: argparse.Namespace) -> int:
    """How many cameras the random scene has."""
    if arguments.site is not None and arguments.cameras:
        raise InputError("--cameras sizes the random scene, and cannot go with a site file")
    if arguments.site == "":
        raise InputError("the site's path is empty")
    return int(arguments.cameras or 60)


def site_of(arguments: argparse.Namespace) -> Site:
    """The site that the arguments name."""
    cameras = scene_size(arguments)
    return load_site(arguments.site) if arguments.site else paper_scene(arguments.seed, cameras)


def require_ros() -> None:
    """Say what is missing, where an import would fail."""
    if not (importlib.util.find_spec("rclpy") and importlib.util.find_spec("anaconda_ros.msg")):
        raise RunError("this needs rclpy and the package's built messages (see docs/install.md); simulate does not")


def print_notes(notes: list[str]) -> None:
    """Things that the user should know, on standard error."""
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def print_result(result: Result, as_json: bool) -> None:
    """The outcome of `run` or `simulate`."""
    print_notes(result.notes)
    if as_json:
        print(json.dumps(result.to_json()))
    elif result.coverage:
        moves = sum(result.moves.values()) / max(1, len(result.moves))
        print(
            f"{result.policy}, {len(result.aims)} cameras, {len(result.coverage)} rounds: coverage went from "
            f"{percent(result.coverage[0])} to {percent(result.coverage[-1])}, "
            f"with {moves:.1f} moves a camera"
        )
        if spent := result.accounts:
            print(
                f"{spent.evaluations:,} evaluations of f, {spent.messages:,} messages with {spent.actions_sent:,} "
                f"actions, {spent.decision_time()[-1]:,.1f} s of decision time at τf = {TAU_F} s and τc = {TAU_C} s"
            )
