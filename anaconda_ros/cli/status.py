"""`anaconda-ros status`."""

import argparse
import json

from anaconda_ros.cli.common import bounded, require_ros
from anaconda_ros.nodes.health import ERROR, WORLD, Health
from anaconda_ros.report.result import percent
from anaconda_ros.site import load_site

_LEVELS = ("ok", "warning", "error", "stale")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", nargs="?", metavar="SITE", help="also name those of its cameras that are missing")
    parser.add_argument("--namespace", default="", help="the fleet's namespace")
    parser.add_argument("--wait", type=bounded(float, 0), default=4.0, metavar="S", help="how long to listen (4)")
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def execute(arguments: argparse.Namespace) -> int:
    expected = (
        {camera.id for camera in load_site(arguments.site, needs_cameras=False).cameras} if arguments.site else set()
    )
    require_ros()
    from anaconda_ros.nodes.client import survey

    found, known = survey(arguments.namespace, arguments.wait)
    for name in (expected | known) - found.keys():
        found[name] = Health(name, ERROR, ["silent: it sends no diagnostics"])
    reports = [found[name] for name in sorted(found)]
    problems = [f"{health.name}: {problem}" for health in reports for problem in health.problems]
    cameras = [health for health in reports if health.name != WORLD]
    if not cameras:
        problems.append("no camera was found; check ROS_DOMAIN_ID, --namespace and the DDS profile")
    coverage = float(found[WORLD].values["coverage"]) if "coverage" in found.get(WORLD, Health("")).values else None
    if arguments.json:
        rows = [{"id": health.name, "state": _LEVELS[min(health.level, 3)], **health.values} for health in cameras]
        print(json.dumps({"cameras": rows, "coverage": coverage, "problems": problems}))
    else:
        _print_table(cameras)
        print("No world node is scoring." if coverage is None else f"Coverage: {percent(coverage)}")
        print("\n".join(map(_plain, problems)) or "Nothing is wrong.")
    return int(not cameras or any(health.level >= ERROR for health in reports))


def _plain(text: str) -> str:
    """What came over the network must not steer the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)


def _print_table(cameras: list[Health]) -> None:
    from rich.console import Console
    from rich.table import Table

    table = Table("camera", "state", "rounds/s", "missed", "α", "candidates", "moves", "device", "neighbours", box=None)
    for health in cameras:
        values = health.values | {"candidates": len([n for n in health.values.get("candidates", "").split(",") if n])}
        keys = ("rate", "missed_deadlines", "bandwidth", "candidates", "moves", "device", "neighbors")
        cells = (str(values.get(key, "")) if health.values else "" for key in keys)
        table.add_row(*map(_plain, (health.name, _LEVELS[min(health.level, 3)], *cells)))
    if cameras:
        Console(markup=False, emoji=False, width=max(130, Console().width)).print(table)
