"""Which processes a run needs. The launch files and `anaconda-ros run` start the same list."""

import os
import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from anaconda_ros.errors import InputError
from anaconda_ros.files import make_folder
from anaconda_ros.nodes.camera.actuator import driver_for
from anaconda_ros.nodes.options import Options
from anaconda_ros.policies.registry import try_policy
from anaconda_ros.site import Site

MAX_CAMERAS = 2000  # on one host
_CAMERAS_A_PROCESS = 30


@dataclass(frozen=True)
class Process:
    """One executable of this package to start."""

    executable: str  # "world" or "cameras"
    label: str
    namespace: str
    parameters: dict[str, Any]
    essential: bool  # whether the run ends when it does; cameras on their own clocks need no other process


def plan_processes(
    options: Options, processes: int = 0, namespace: str = "", use_sim_time: bool = False, world_only: bool = False
) -> list[Process]:
    """Check everything that can be checked beforehand, and share the cameras among `processes` (0: choose).

    The world node comes first, unless `options.only` names the cameras of one host.
    """
    site = options.load(needs_cameras=not world_only)
    if not world_only:
        try_policy(options.policy, site)
    chosen = [] if world_only else options.chosen(site)
    if world_only and (options.only or not options.rate):
        raise InputError("the world node alone needs a rate, and starts no cameras")
    if use_sim_time and not options.rate:
        raise InputError("use_sim_time: needs a rate, because lockstep follows no clock")
    if options.only and not options.rate:
        raise InputError("only: needs a rate, because lockstep runs all cameras under the world node")
    if options.only and options.out:
        raise InputError("out: results come from the world node, which is not started with only")
    if len(chosen) > MAX_CAMERAS:
        raise InputError(f"{len(chosen)} cameras are over the limit of {MAX_CAMERAS} on one host; use simulate")
    for i in chosen:
        driver_for(site.cameras[i], options.devices)
    if processes < 0:
        raise InputError(f"processes: must be 0 or more, not {processes}")
    namespace = checked_namespace(namespace)
    options = replace(
        options,
        site=options.site and str(Path(options.site).resolve()),
        out=options.out and str(make_folder(options.out).resolve()),
    )
    count = processes or min(-(-len(chosen) // _CAMERAS_A_PROCESS), max(2, os.cpu_count() or 1))
    common = asdict(options) | {"use_sim_time": use_sim_time}
    plan = [] if options.only else [Process("world", "world", namespace, dict(common), essential=bool(options.horizon))]
    for n, share in enumerate(_shares(site, chosen, min(count, len(chosen)))):
        # A host ends by itself after its last round only when no world node is there to end the run.
        parameters = common | {"only": ",".join(share), "alone": bool(options.only)}
        plan.append(Process("cameras", f"cameras_{n}", namespace, parameters, essential=not options.rate))
    return plan


def checked_namespace(namespace: str) -> str:
    """The namespace as an absolute ROS name."""
    name = namespace.strip("/")
    if len(name) > 100 or (name and not re.fullmatch(r"[A-Za-z_]\w*(/[A-Za-z_]\w*)*", name, re.ASCII)):
        raise InputError(f"namespace: {namespace!r} is not a ROS name; use letters, digits, _ and /")
    return f"/{name}"


def _shares(site: Site, chosen: list[int], count: int) -> list[list[str]]:
    """Equal strips from west to east, so that most neighbours share a process."""
    cameras = sorted((site.cameras[i] for i in chosen), key=lambda camera: camera.position)
    cuts = [len(cameras) * n // max(count, 1) for n in range(count + 1)]
    return [[camera.id for camera in cameras[cuts[n] : cuts[n + 1]]] for n in range(count)]
