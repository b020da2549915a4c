"""Arguments and output that several subcommands share."""

import argparse
import importlib.util
import json
import math
import os
import sys
from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.options import OPTIONS, PATHS, Options
from anaconda_ros.policies.team import USUAL_RATE
from anaconda_ros.ptz.address import PASSWORD_VARIABLE
from anaconda_ros.report import Result
from anaconda_ros.report.accounts import TAU_C, TAU_F
from anaconda_ros.report.result import percent
from anaconda_ros.site import Site, load_site, paper_scene


def bounded(kind: type, low: float, high: float = 2**31 - 1) -> Callable[[str], Any]:
    """Return an argparse type that accepts an int or a float from `low` to `high`."""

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


def add_options(parser: argparse.ArgumentParser, *names: str, unset: str = "") -> None:
    """Add a flag for each of these options. A flag that is not given reads as None; `unset` rewords its default."""
    for name in names:
        option, flag = OPTIONS[name], "--" + name.replace("_", "-")
        if isinstance(option.default, bool):
            parser.add_argument(flag, action="store_true", default=None, help=option.help)
            continue
        kind: Callable[[str], Any] = bounded(type(option.default), *option.limits) if option.limits else str
        if name in PATHS:  # no shell expands `--out=~/results`
            kind = os.path.expanduser
        default = unset or option.unset or str(option.default)
        text = f"{option.help} (default: {default})" if default else option.help
        parser.add_argument(flag, type=kind, metavar=option.metavar, help=text)
        if name == "tracks":  # released abbreviations, which argparse would find ambiguous beside --tracks-fps
            parser.add_argument("--tr", "--tra", "--trac", "--track", dest=name, type=kind, help=argparse.SUPPRESS)


def given_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the options of a run that the user gave, by name."""
    return {name: value for name, value in vars(arguments).items() if name in OPTIONS and value is not None}


def add_json_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def add_rate(parser: argparse.ArgumentParser) -> None:
    """Add --rate to a command that runs no clock."""
    text = f"rounds per second, used to convert seconds to rounds (default: {USUAL_RATE:g})"
    parser.add_argument("--rate", type=bounded(float, 0.001, 1000), default=USUAL_RATE, metavar="HZ", help=text)


def add_optional_site(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument("site", nargs="?", type=os.path.expanduser, metavar="SITE", help=help)


def add_site_arguments(parser: argparse.ArgumentParser) -> None:
    """Add SITE, the flags of the random scene that replaces it, and --json."""
    add_optional_site(parser, "site file (default: a random scene like the paper's)")
    add_options(parser, "cameras", "seed")
    parser.set_defaults(seed=Options.seed)
    add_json_flag(parser)


def add_fleet_arguments(
    parser: argparse.ArgumentParser, wait_help: str, fleet_help: str = "namespace of the fleet"
) -> None:
    """Add the flags of a command that looks for a running fleet."""
    parser.add_argument("--namespace", "--fleet", default="", help=f"{fleet_help} (default: /)")
    parser.add_argument("--wait", type=bounded(float, 0), metavar="S", help=wait_help)


def add_login_arguments(parser: Any) -> None:
    """Add the flags for a user name and a password to a parser, or to one of its groups."""
    parser.add_argument("--username", default="", metavar="NAME", help="user name to log in with")
    password = parser.add_mutually_exclusive_group()
    text = f"environment variable that holds the password (default: {PASSWORD_VARIABLE})"
    password.add_argument("--password-env", default="", metavar="NAME", help=text)
    password.add_argument("--password-file", default="", metavar="FILE", help="file whose first line is the password")


def check_site_arguments(arguments: argparse.Namespace) -> None:
    """Reject arguments that would otherwise be ignored, or be mistaken for the random scene."""
    if arguments.site is not None and arguments.cameras:
        raise InputError("--cameras sizes the random scene, and cannot go with a site file")
    if arguments.site == "":
        raise InputError("the site's path is empty")


def site_of(arguments: argparse.Namespace) -> Site:
    """Load the site that the arguments name, or make the random scene."""
    check_site_arguments(arguments)
    if arguments.site:
        return load_site(arguments.site)
    return paper_scene(arguments.seed, arguments.cameras or Options.cameras)


def require_ros() -> None:
    """Raise a RunError if ROS is missing, which is clearer than the ImportError that would follow."""
    if not (importlib.util.find_spec("rclpy") and importlib.util.find_spec("anaconda_ros.msg")):
        raise RunError("this needs rclpy and the package's built messages: run `make setup`, or use `simulate`")


def print_notes(notes: Iterable[str]) -> None:
    """Print notes for the user on standard error."""
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: bool = False, **titles: Any) -> None:
    """Print a table, with rich's `title` and `caption`. If `numeric`, all columns but the first are aligned right."""
    from rich.console import Console  # slow to import
    from rich.table import Table

    table = Table(headings[0], box=None, **titles)
    for heading in headings[1:]:
        table.add_column(heading, justify="right" if numeric else "left")
    for row in rows:
        table.add_row(*row)
    Console(markup=False, emoji=False, width=max(130, Console().width)).print(table)


def print_result(result: Result, as_json: bool, already_printed: Container[str] = ()) -> None:
    """Print the result of `run` or `simulate`, with those of its notes that are not `already_printed`."""
    print_notes([note for note in result.notes if note not in already_printed])
    if as_json:
        print(json.dumps(result.to_json()))
        return
    if not result.coverage:
        return
    moves = sum(result.moves.values()) / max(1, len(result.moves))
    print(
        f"{result.policy}, {len(result.aims)} cameras, {len(result.coverage)} rounds: coverage went from "
        f"{percent(result.coverage[0])} to {percent(result.coverage[-1])}, "
        f"with {moves:.1f} moves a camera"
    )
    if result.following:
        print(f"Over all rounds: {result.following}")
    if result.staleness and result.is_about_ages:
        print(f"From {result.staleness.seconds_text(result.staleness.first_round)} on, {result.staleness}")
    accounts = result.accounts
    if accounts:
        print(
            f"{accounts.evaluations:,} evaluations of f, {accounts.messages:,} messages with {accounts.actions_sent:,} "
            f"actions in {accounts.bytes_sent / 1000:,.0f} kB, "
            f"{accounts.decision_time()[-1]:,.1f} s of decision time at τf = {TAU_F} s and τc = {TAU_C} s"
        )
