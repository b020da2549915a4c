"""`anaconda-ros status`: show the state of a running fleet."""

import argparse
import json

from anaconda_ros.cli.common import add_fleet_arguments, add_json_flag, add_optional_site, print_table, require_ros
from anaconda_ros.nodes.health import CLOCK_STOPPED, ERROR, WARN, WORLD, Health
from anaconda_ros.nodes.shared_settings import camera_settings, disagreement, from_text, site_settings, usual_settings
from anaconda_ros.ptz.text import printable
from anaconda_ros.report.result import percent
from anaconda_ros.site import Site, load_site

_LEVELS = ("ok", "warning", "error", "stale")
_COLUMNS = {  # the heading of each value in diagnostics
    "rate": "rounds/s",
    "missed_deadlines": "missed",
    "bandwidth": "α",
    "candidates": "candidates",
    "moves": "moves",
    "device": "device",
    "view": "view",
    "neighbors": "neighbours",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_optional_site(parser, "site file, to report the cameras that are missing or that run another version of it")
    add_fleet_arguments(
        parser,
        wait_help="seconds to listen, doubled if a camera is silent (default: until all have been heard)",
        fleet_help="namespace of the fleet, or of one robot",
    )
    add_json_flag(parser)


def execute(arguments: argparse.Namespace) -> int:
    reports, other_fleets = _survey(arguments)
    cameras = [health for name, health in reports.items() if name != WORLD]
    problems = [f"{name}: {problem}" for name, health in reports.items() for problem in health.problems]
    if not cameras:
        problems.append("no camera was found; check ROS_DOMAIN_ID, --namespace and the DDS profile")
        problems += [f"cameras run in another fleet: try --fleet {fleet}" for fleet in sorted(other_fleets)]
    world_values = reports[WORLD].values if WORLD in reports else {}
    coverage = float(world_values["coverage"]) if "coverage" in world_values else None

    if arguments.json:
        rows = [{"id": health.name, "state": _state(health), **health.values} for health in cameras]
        print(json.dumps({"cameras": rows, "coverage": coverage, "problems": problems}))
    else:
        if cameras:
            print_table(["camera", "state", *_COLUMNS.values()], map(_table_row, cameras))
        print("No world node is scoring." if coverage is None else f"Coverage: {percent(coverage)}")
        print("\n".join(map(printable, problems)) or "Nothing is wrong.")
    any_error = any(health.level >= ERROR for health in reports.values())
    standing_still = any(health.values.get("clock") == CLOCK_STOPPED for health in reports.values())
    return 1 if any_error or standing_still or not cameras else 0


def _survey(arguments: argparse.Namespace) -> tuple[dict[str, Health], set[str]]:
    """Return each node's health by name, with an error for each silent camera, and the other fleets that were heard."""
    site = load_site(arguments.site, needs_cameras=False) if arguments.site else None
    require_ros()
    from anaconda_ros.nodes.client.survey import survey

    expected = [camera.id for camera in site.cameras] if site else []
    reports, unheard, other_fleets = survey(arguments.namespace, expected, arguments.wait)
    reports = dict(sorted(reports.items()))
    _add_disagreements(reports, site)
    reports |= {name: Health(name, ERROR, ["silent: it sends no diagnostics"]) for name in unheard}
    return dict(sorted(reports.items())), other_fleets


def _add_disagreements(reports: dict[str, Health], site: Site | None) -> None:
    """Add a problem to each camera whose settings differ from the site file's, or else from most cameras'."""
    settings = {name: from_text(health.values.get("settings", "")) for name, health in reports.items()}
    of_site = site_settings(site) if site else {}
    entries = {camera.id: camera for camera in site.cameras} if site else {}
    # A world node compares all cameras with itself, and reports that.
    usual = {} if WORLD in reports else usual_settings(settings.values())
    of_others = {key: value for key, value in usual.items() if key not in of_site}
    by_world = from_text(reports[WORLD].values.get("disagreeing", "")) if WORLD in reports else {}
    for name, health in reports.items():
        if name in by_world:
            health.level = max(health.level, ERROR if by_world[name] == str(ERROR) else WARN)
        of_entry = camera_settings(entries[name]) if name in entries else {}
        for ours, whose in (({**of_site, **of_entry}, "this site file"), (of_others, "other hosts")):
            if problem := disagreement(settings[name], ours, whose):
                health.problem(*problem)


def _state(health: Health) -> str:
    return _LEVELS[min(health.level, len(_LEVELS) - 1)]


def _table_row(health: Health) -> list[str]:
    values = dict(health.values)
    if "candidates" in values:  # their number, because there may be hundreds
        values["candidates"] = len([name for name in values["candidates"].split(",") if name])
    cells = [health.name, _state(health), *(str(values.get(key, "")) for key in _COLUMNS)]
    return [printable(cell) for cell in cells]
