"""`anaconda-ros check`: validate and summarise a site file."""

import argparse
import json
from collections import defaultdict
from dataclasses import asdict
from typing import Any

from anaconda_ros.cli.common import add_rate, add_site_arguments, bounded, site_of
from anaconda_ros.errors import InputError, listed
from anaconda_ros.policies.dwell import DEFAULT_DWELL, MAX_DWELL
from anaconda_ros.ptz import open_driver
from anaconda_ros.ptz.address import find_password
from anaconda_ros.site import Site
from anaconda_ros.site.document import Document
from anaconda_ros.site.footprint import EXCLUDED
from anaconda_ros.site.radio_range import range_warnings
from anaconda_ros.study.wait_bounds import wait_warnings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_site_arguments(parser)
    dwell_help = f"rounds that a tour spends on each view, used to check the zones' max_wait (default: {DEFAULT_DWELL})"
    parser.add_argument(
        "--dwell", type=bounded(int, 1, MAX_DWELL), default=DEFAULT_DWELL, metavar="ROUNDS", help=dwell_help
    )
    add_rate(parser)


def execute(arguments: argparse.Namespace) -> int:
    site = site_of(arguments)
    device_warnings = _check_devices(site, arguments.site)
    summary = summarise(site)
    summary["warnings"] += device_warnings
    if arguments.site:  # the random scene has the paper's short ranges on purpose
        summary["warnings"] += range_warnings(site)
    summary["warnings"] += wait_warnings(site, arguments.dwell / arguments.rate)
    if arguments.json:
        print(json.dumps(summary))
        return 0
    cameras = summary["cameras"]
    actions = sum(camera["actions"] for camera in cameras)
    candidates = [len(camera["candidates"]) for camera in cameras]
    mean_candidates = sum(candidates) / len(candidates)
    print(f"{arguments.site or 'The random scene'} is valid.")
    print(f"Cameras: {len(cameras)}, with {actions} actions in all")
    excluded = sum(len(camera["withheld"]) for camera in cameras)
    if excluded:
        print(f"Actions excluded by a private zone: {excluded}")
    print(f"Ground: {summary['ground']:,.1f} m², around {summary['obstacles']} obstacles")
    spread = f" to {max(candidates)}, {mean_candidates:.1f} on average" if max(candidates) > min(candidates) else ""
    print(f"Candidates per camera: {min(candidates)}{spread}")
    print_warnings(summary["warnings"])
    return 0


def _check_devices(site: Site, path: str) -> list[str]:
    """Reject a device that `run` would. Return warnings of what only a run with real devices needs."""
    without_password = defaultdict(list)  # the cameras' ids, by cause
    for n, camera in enumerate(site.cameras):
        device = camera.device
        if device is None:
            continue
        try:
            open_driver(device.url, device.username)  # it does no I/O
        except InputError as error:
            raise Document(path).error(("cameras", n, "device"), str(error)) from None
        try:
            find_password(device.password_env, device.password_file)
        except InputError as error:  # the site may be meant for another machine
            without_password[str(error)].append(camera.id)
    warnings = [f"this machine has no password for {listed(ids)}: {cause}" for cause, ids in without_password.items()]

    without_device = [camera.id for camera in site.cameras if camera.device is None and len(camera.aims) > 1]
    if without_device and any(camera.device for camera in site.cameras):
        names = listed(without_device)
        warnings.append(f"--hardware needs a device for each camera that can turn, and these have none: {names}")
    return warnings


def print_warnings(warnings: list[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}")


def summarise(site: Site) -> dict[str, Any]:
    """Return what `check --json` prints."""
    cameras = [
        {
            "id": camera.id,
            "label": camera.label,
            "position": camera.position,
            "heading": camera.heading,
            "range": camera.range,
            "neighbors": camera.neighbors,
            "actions": len(actions),
            "withheld": [action for action, footprint in enumerate(actions) if footprint is EXCLUDED],
            "candidates": [site.cameras[j].id for j in candidates],
        }
        for camera, actions, candidates in zip(site.cameras, site.actions, site.candidates, strict=True)
    ]
    return {
        "cameras": cameras,
        "ground": site.ground.area,
        "obstacles": len(site.obstacles),
        "zones": len(site.zones),
        "targets": len(site.targets),
        "area": site.area.area,
        "origin": asdict(site.origin) if site.origin else None,
        "warnings": site.warnings(),
    }
