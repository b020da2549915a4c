"""The list of processes that a run needs. The launch files and `anaconda-ros run` start the same list."""

import math
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from anaconda_ros.errors import InputError
from anaconda_ros.files import make_folder
from anaconda_ros.nodes.camera.hardware.device import driver_for
from anaconda_ros.nodes.options import PATHS, Bringup, Options, checked_namespace
from anaconda_ros.nodes.parameter_files import entries_only_for, parameters_in, read_entries
from anaconda_ros.policies.registry import try_policy
from anaconda_ros.site import Camera, Site

MAX_CAMERAS = 2000  # on one host
_CAMERAS_PER_PROCESS = 30
_FOR_THE_WORLD_ALONE = {"out", "standard_outputs", "stall_timeout", "timeout"}  # may differ from the cameras'


@dataclass(frozen=True)
class Process:
    """One executable of this package to start."""

    executable: str  # "world" or "cameras"
    label: str
    namespace: str
    parameters: dict[str, Any]
    essential: bool  # whether the run ends when it does; free-running cameras need no other process


def plan_processes(options: Options, bringup: Bringup, warn: Callable[[str], None] = lambda _: None) -> list[Process]:
    """Check everything that can be checked beforehand, and divide the cameras among processes.

    The world node comes first, unless `options.only` names the cameras of one host. `warn` is given each warning
    about the whole site, which no single camera process would notice.
    """
    site = options.load(needs_cameras=not bringup.world_only)
    cameras = [] if bringup.world_only else _checked_cameras(site, options)
    _check_combination(options, bringup)
    if options.tracks:
        options.playback(site)  # a bad file is rejected before any process starts
    namespace = checked_namespace(bringup.namespace)
    for warning in options.range_warnings(site):
        warn(warning)

    common = _parameters(options) | {"use_sim_time": bringup.use_sim_time}
    entries_file = bringup.params_file and str(Path(bringup.params_file).expanduser().resolve())

    plan = []
    if not options.only:
        ends_the_run = options.horizon is not None
        parameters = common | _parameters(_options_of_world(options, bringup, namespace))
        parameters["assumes_policy"] = bringup.assumes_policy
        plan.append(Process("world", "world", namespace, parameters, essential=ends_the_run))
    for n, ids in enumerate(_strips(cameras, bringup.processes or _usual_processes(len(cameras)))):
        # A host ends by itself after its last round only when no world node is there to end the run.
        own = {"only": ",".join(ids), "alone": bool(options.only), "camera_entries": entries_file}
        plan.append(Process("cameras", f"cameras_{n}", namespace, common | own, essential=not options.rate))
    return plan


def _parameters(options: Options) -> dict[str, Any]:
    """Return the options as parameters, with absolute paths, since the processes may start in another folder."""
    if options.out:
        make_folder(options.out)
    paths = {name: str(Path(getattr(options, name)).resolve()) for name in PATHS if getattr(options, name)}
    return asdict(options) | paths


def _options_of_world(options: Options, bringup: Bringup, namespace: str) -> Options:
    entries = entries_only_for(f"{namespace.rstrip('/')}/world", namespace, read_entries([bringup.params_file]))
    own = parameters_in(entries)
    for name in own.keys() - _FOR_THE_WORLD_ALONE:
        if own[name] != (vars(options) | vars(bringup))[name]:
            raise InputError(f"{bringup.params_file}: world: {name}: applies to the cameras too, so set it under /**")
    return replace(options, **{name: own[name] for name in own.keys() & _FOR_THE_WORLD_ALONE})


def _checked_cameras(site: Site, options: Options) -> list[Camera]:
    """Return the cameras to start. A bad policy, id or device is rejected here, before any process starts."""
    try:
        try_policy(options.policy, site)
    except InputError:
        raise
    except Exception:  # it may be one camera's failure alone, which its node will report
        pass
    cameras = [site.cameras[i] for i in options.chosen(site)]
    if len(cameras) > MAX_CAMERAS:
        raise InputError(f"{len(cameras)} cameras are over the limit of {MAX_CAMERAS} on one host; use simulate")
    for camera in cameras:
        driver_for(camera, options.devices)
    return cameras


def _check_combination(options: Options, bringup: Bringup) -> None:
    if bringup.world_only and (options.only or not options.rate):
        raise InputError("the world node alone needs a rate, and starts no cameras")
    if bringup.use_sim_time and not options.rate:
        raise InputError("use_sim_time: needs a rate, because lockstep follows no clock")
    if bringup.use_respawn and not options.rate:
        raise InputError("use_respawn: needs a rate, because a lockstep run cannot go on without a process")
    if options.only and not options.rate:
        raise InputError("only: needs a rate, because lockstep runs all cameras under the world node")
    if options.tracks and options.only:
        raise InputError("tracks: they are played by the world node, which is not started with only")
    if options.only and options.out:
        raise InputError("out: results come from the world node, which is not started with only")


def _usual_processes(cameras: int) -> int:
    cores = max(2, os.cpu_count() or 1)
    return min(math.ceil(cameras / _CAMERAS_PER_PROCESS), cores)


def _strips(cameras: list[Camera], most: int) -> list[list[str]]:
    """Divide the cameras' ids into equal strips from west to east, so that most neighbours share a process."""
    count = min(most, len(cameras))
    ids = [camera.id for camera in sorted(cameras, key=lambda camera: camera.position)]
    return [ids[len(ids) * n // count : len(ids) * (n + 1) // count] for n in range(count)]
