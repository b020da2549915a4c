"""The options of a run. Node parameters, launch arguments, flags and their help are all made from this file.

A new field of `Options` becomes a node parameter and a flag of `anaconda-ros run`. It also becomes an argument of the
launch files that list it, or of all of them if it has `in_every_launch_file=True`.
"""

import os
import re
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from anaconda_ros.errors import InputError
from anaconda_ros.nodes.messages.checks import frame_name
from anaconda_ros.policies.team import USUAL_RATE
from anaconda_ros.site import Site, load_site, paper_scene
from anaconda_ros.site.detector import Detector
from anaconda_ros.site.playback import Playback
from anaconda_ros.site.radio_range import range_warnings
from anaconda_ros.site.tracks import Tracks

DEFAULT_ROUNDS = 300
PATHS = ("site", "out", "tracks")  # the options that hold a path
LINKS = ("subscriptions", "requests")
_LOG_LEVELS = ("debug", "info", "warn", "warning", "error", "fatal")
_DEVICES = ("none", "real", "dry_run", "simulated")


class Option(NamedTuple):
    """The default, help text and limits of one option. Its type is the type of its default."""

    default: Any
    help: str
    metavar: str | None = None
    limits: tuple[float, float] | None = None
    unset: str = ""  # what the default means, where it only stands for "not given"
    in_every_launch_file: bool = False

    @property
    def description(self) -> str:
        """The help text as a sentence, for a node parameter or a launch argument."""
        sentence = self.help[0].upper() + self.help[1:]
        if not self.unset:
            return f"{sentence}."
        return f"{sentence}; {'empty' if self.default == '' else self.default} means {self.unset}."

    def parse(self, name: str, value: Any) -> Any:
        """Convert `value` to the option's type. Launch arguments come as text, and `rate:=2` as an integer."""
        kind = type(self.default)
        if value is None or isinstance(value, list | dict):
            raise InputError(f"{name}: must be one value")
        try:
            if kind is bool:
                return {"true": True, "1": True, "false": False, "0": False}[str(value).lower()]
            return kind(str(value))
        except (KeyError, ValueError):
            wanted = {bool: "true or false", int: "a whole number"}.get(kind, "a number")
            raise InputError(f"{name}: must be {wanted}, not {value!r}") from None


def checked_namespace(namespace: str, option: str = "namespace") -> str:
    """Return the namespace as an absolute ROS name, or raise an InputError that names `option`."""
    name = namespace.strip("/")
    if len(name) > 100 or (name and not re.fullmatch(r"[A-Za-z_]\w*(/[A-Za-z_]\w*)*", name, re.ASCII)):
        raise InputError(f"{option}: {namespace!r} is not a ROS name; use letters, digits, _ and /")
    return f"/{name}"


def _option(default: Any, help: str, metavar: str | None = None, **more: Any) -> Any:
    return field(default=default, metadata={"option": Option(default, help, metavar, **more)})


def _check_limits(options: "Options | Bringup") -> None:
    for name, value in vars(options).items():
        option = OPTIONS[name]
        if option.limits and value != option.default:
            low, high = option.limits
            if not low <= value <= high:  # also true of NaN
                unset = f"{option.default} or " if option.unset else ""
                raise InputError(f"{name}: must be {unset}from {low} to {high}, not {value}")


@dataclass(frozen=True)
class Options:
    """The options that say what to run. They are the parameters of the `cameras` and `world` executables."""

    site: str = _option("", "path of the site file", "SITE", unset="a random scene like the paper's")
    cameras: int = _option(60, "number of cameras in the random scene", "N", limits=(1, 100_000))
    seed: int = _option(0, "seed of the random scene and of the cameras' random choices", limits=(0, 2**63 - 1))
    policy: str = _option(
        "anaconda", "how the cameras decide, as NAME[,SETTING=VALUE]: anaconda, steady, meanfield, tour or follow"
    )
    neighbors: int = _option(
        -1, "how many other cameras each one listens to", "ALPHA", limits=(0, 1000), unset="the site's own setting"
    )
    rounds: int = _option(0, "number of rounds", "T", limits=(1, 2**31 - 1), unset="300, or no end if free-running")
    rate: float = _option(
        0.0, "rounds per second of free-running cameras", "HZ", limits=(0.001, 1000), unset="lockstep"
    )
    only: str = _option("", "start only these cameras, and no world node (needs a rate)", "ID,ID", unset="all")
    frame: str = _option("map", "ROS frame of the site's coordinates")
    timeout: float = _option(5.0, "seconds of silence after which a camera counts as gone", "S", limits=(0.1, 3600))
    stall_timeout: float = _option(30.0, "seconds without progress that end a lockstep run", "S", limits=(0.1, 86400))
    devices: str = _option("none", "which devices the cameras drive: none, real, dry_run or simulated")
    out: str = _option("", "folder for the results and the report", "DIR", unset="write nothing")
    fleet: str = _option("", "namespace of the topics that the cameras share", "NAMESPACE", unset="that of the nodes")
    standard_outputs: bool = _option(False, "also publish footprints, optical axes and coverage as standard messages")
    links: str = _option(
        "subscriptions", "how cameras get their neighbours' actions: subscriptions or requests", "KIND"
    )
    tracks: str = _option("", "CSV file of moving targets to simulate, with rows of time,id,x,y", "FILE", unset="none")
    tracks_fps: float = _option(
        0.0, "frames per second, for tracks with frame numbers", "FPS", limits=(0.001, 10**9), unset="times in seconds"
    )
    tracks_columns: str = _option(
        "", "the tracks' columns by name or number, as in time=1,id=2,x=3,y=5", "ROLE=COLUMN,...", unset="their names"
    )
    tracks_unit: str = _option(
        "", "unit of the tracks' x and y, such as ft or cm, or its length in metres", "UNIT", unset="metres"
    )
    noise: float = _option(0.0, "standard deviation of a detection, in metres (needs tracks)", "M", limits=(0, 100))
    misses: float = _option(0.0, "probability of missing a target that is in view (needs tracks)", "P", limits=(0, 1))
    false_alarms: float = _option(
        0.0, "mean false detections per camera and round (needs tracks)", "N", limits=(0, 100)
    )

    def __post_init__(self) -> None:
        _check_limits(self)
        checked_namespace(self.fleet, "fleet")
        for path in PATHS:  # no shell expands `site:=~/site.yaml`
            object.__setattr__(self, path, os.path.expanduser(getattr(self, path)))
        object.__setattr__(self, "frame", frame_name(self.frame))
        if self.links not in LINKS:
            raise InputError(f"links: must be subscriptions or requests, not {self.links!r}")
        if self.devices not in _DEVICES:
            raise InputError(f"devices: must be none, real, dry_run or simulated, not {self.devices!r}")
        if self.devices != "none" and not self.rate:
            raise InputError("rate: devices cannot run in lockstep, so it must be above 0")
        if self.detector != Detector() and not self.tracks:
            raise InputError("noise, misses and false alarms need tracks")
        if (self.tracks_fps or self.tracks_columns or self.tracks_unit) and not self.tracks:
            raise InputError("the frame rate, the columns and the unit of tracks need tracks")

    @property
    def detector(self) -> Detector:
        """The simulated detector that turns `tracks` into detections."""
        return Detector(self.noise, self.misses, self.false_alarms)

    @property
    def rounds_a_second(self) -> float:
        """The rate that converts seconds to rounds. Lockstep has no rate, and uses the usual one."""
        return self.rate or USUAL_RATE

    @property
    def horizon(self) -> int | None:
        """The number of rounds, or None for no end."""
        if self.rounds:
            return self.rounds
        return None if self.rate else DEFAULT_ROUNDS

    def fleet_of(self, namespace: str) -> str:
        """Return the absolute namespace of the shared topics, for a process that runs in `namespace`."""
        return checked_namespace(self.fleet or namespace)

    def load(self, needs_cameras: bool = True) -> Site:
        """Load the site file, or make the random scene. A world node may load a site without cameras."""
        site = load_site(self.site, needs_cameras=needs_cameras) if self.site else paper_scene(self.seed, self.cameras)
        return site.with_neighbors(None if self.neighbors < 0 else self.neighbors)

    def range_warnings(self, site: Site) -> list[str]:
        """Return the warnings about the site's radio ranges. The random scene has the paper's short ones on purpose."""
        return range_warnings(site) if self.site else []

    def load_tracks(self) -> Tracks:
        """Load the file `tracks`."""
        from anaconda_ros.importers.tracks import load_tracks  # the importers are slow to import

        fps = self.tracks_fps or None
        return load_tracks(self.tracks, fps=fps, columns=self.tracks_columns, unit=self.tracks_unit)

    def playback(self, site: Site) -> Playback:
        """Load `tracks`, ready to be played to the cameras of the site."""
        return Playback(self.load_tracks(), site, self.rounds_a_second, self.detector, self.seed)

    def chosen(self, site: Site) -> list[int]:
        """Return the indices of the cameras that `only` names, or of all cameras if it is empty."""
        index = {camera.id: i for i, camera in enumerate(site.cameras)}
        names = dict.fromkeys(name.strip() for name in self.only.split(",") if name.strip())
        for name in names:
            if name not in index:
                raise InputError(f"{self.site or 'the random scene'}: has no camera with the id {name!r}")
        return [index[name] for name in names or index]


@dataclass(frozen=True)
class Bringup:
    """The options that say how to start a run. Only the launch files and `anaconda-ros run` read them."""

    processes: int = _option(
        0, "number of camera processes", "N", limits=(1, 2**31 - 1), unset="one per 30 cameras, at most one per core"
    )
    namespace: str = _option("", "namespace of the nodes, and of their topics unless a fleet is given")
    network: bool = _option(False, "let other machines see a simulation, which otherwise stays on localhost")
    use_sim_time: bool = _option(False, "follow the simulated time on /clock (needs a rate)")
    world_only: bool = _option(False, "start only the world node, to watch a running fleet (needs a rate)")
    assumes_policy: bool = _option(False, "internal: the world node runs alone, and was not told the cameras' policy")
    hardware: bool = _option(False, "move the real devices that the site file names")
    dry_run: bool = _option(False, "connect to the real devices, but log the moves instead of making them")
    simulated_devices: bool = _option(False, "give every camera a simulated motor, and contact no real device")
    rviz: bool = _option(False, "start rviz2")
    params_file: str = _option("", "ROS parameter file, with options for all cameras or for one", "FILE", unset="none")
    use_respawn: bool = _option(False, "restart a process if it dies (needs a rate)")
    log_level: str = _option(
        "info", "lowest severity to log: debug, info, warn, error or fatal", "LEVEL", in_every_launch_file=True
    )

    def __post_init__(self) -> None:
        _check_limits(self)
        if self.log_level.lower() not in _LOG_LEVELS:
            raise InputError(f"log_level: must be debug, info, warn, error or fatal, not {self.log_level!r}")

    @property
    def ros_log_level(self) -> str:
        """The log level, spelt as ROS's `--log-level` takes it."""
        return self.log_level.lower().replace("warning", "warn")

    @property
    def devices(self) -> str:
        """The value for `Options.devices`. If several device flags are set, the safest one wins."""
        if self.simulated_devices:
            return "simulated"
        if self.dry_run:
            return "dry_run"
        return "real" if self.hardware else "none"


OPTIONS: dict[str, Option] = {entry.name: entry.metadata["option"] for entry in (*fields(Options), *fields(Bringup))}
