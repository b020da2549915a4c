"""Every option of a run, stated once. Node parameters, launch arguments and command-line flags are made from these."""

import os
import re
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from anaconda_ros.errors import InputError
from anaconda_ros.policies.team import USUAL_RATE
from anaconda_ros.site import Site, load_site, paper_scene
from anaconda_ros.site.detector import Detector
from anaconda_ros.site.playback import Playback

DEFAULT_ROUNDS = 300
PATHS = ("site", "out", "tracks")  # the options that hold a path
LINKS = ("subscriptions", "requests")
_LOG_LEVELS = ("debug", "info", "warn", "warning", "error", "fatal")
_DEVICES = ("none", "real", "dry_run", "simulated")


class Option(NamedTuple):
    """One option. Its type is that of its default."""

    default: Any
    help: str
    metavar: str | None = None
    limits: tuple[float, float] | None = None
    unset: str = ""  # what the default means, where it only stands for "not given"

    @property
    def description(self) -> str:
        """A sentence for a node parameter or a launch argument."""
        sentence = self.help[0].upper() + self.help[1:]
        if not self.unset:
            return f"{sentence}."
        return f"{sentence}; {'empty' if self.default == '' else self.default} means {self.unset}."

    def parse(self, name: str, value: Any) -> Any:
        """`value` in the option's type: launch arguments come as text, and `rate:=2` as an integer."""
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
    """The namespace as an absolute ROS name."""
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
    """What to run. These are the parameters of the `cameras` and `world` executables."""

    site: str = _option("", "path of the site file", "SITE", unset="the paper's random scene")
    cameras: int = _option(60, "how many cameras the random scene has", "N", limits=(1, 100_000))
    seed: int = _option(0, "seed of the random scene and of the cameras' choices", limits=(0, 2**63 - 1))
    policy: str = _option(
        "anaconda", "the policy, as NAME or NAME,setting=value: such as anaconda, steady, meanfield, tour or follow"
    )
    neighbors: int = _option(-1, "bandwidth of every camera", "ALPHA", limits=(0, 1000), unset="the site's own")
    rounds: int = _option(0, "how many rounds", "T", limits=(1, 2**31 - 1), unset="300, or no end on own clocks")
    rate: float = _option(
        0.0, "rounds a second on each camera's own clock", "HZ", limits=(0.001, 1000), unset="lockstep"
    )
    only: str = _option("", "with a rate: start just these cameras, and no world node", "ID,ID", unset="all")
    frame: str = _option("map", "the frame of the site's coordinates")
    timeout: float = _option(5.0, "seconds of silence after which a camera counts as gone", "S", limits=(0.1, 3600))
    stall_timeout: float = _option(30.0, "seconds without progress that end a lockstep run", "S", limits=(0.1, 86400))
    devices: str = _option("none", "none, real, dry_run (look, and log the moves) or simulated (with slew times)")
    out: str = _option("", "folder for the results and their pictures", "DIR", unset="none")
    fleet: str = _option("", "where the fleet's shared topics live", "NAMESPACE", unset="this host's namespace")
    standard_outputs: bool = _option(False, "also publish footprints, optical axes and coverage as standard messages")
    links: str = _option("subscriptions", "how actions travel between cameras: subscriptions or requests", "KIND")
    tracks: str = _option(
        "", "things that move, as CSV rows of time,id,x,y, to play to the cameras", "FILE", unset="none"
    )
    noise: float = _option(0.0, "with tracks: the standard deviation of a detection, in metres", "M", limits=(0, 100))
    misses: float = _option(0.0, "with tracks: the chance that a target in view is not detected", "P", limits=(0, 1))
    false_alarms: float = _option(0.0, "with tracks: false detections in each view and round", "N", limits=(0, 100))

    def __post_init__(self) -> None:
        _check_limits(self)
        checked_namespace(self.fleet, "fleet")
        for path in PATHS:  # no shell expands `site:=~/site.yaml`
            object.__setattr__(self, path, os.path.expanduser(getattr(self, path)))
        if self.links not in LINKS:
            raise InputError(f"links: must be subscriptions or requests, not {self.links!r}")
        if self.devices not in _DEVICES:
            raise InputError(f"devices: must be none, real, dry_run or simulated, not {self.devices!r}")
        if self.devices != "none" and not self.rate:
            raise InputError("rate: devices keep their own time, so it must be above 0")
        if self.detector != Detector() and not self.tracks:
            raise InputError("noise, misses and false alarms need tracks")

    @property
    def detector(self) -> Detector:
        """The one that `tracks` are played through."""
        return Detector(self.noise, self.misses, self.false_alarms)

    @property
    def rounds_a_second(self) -> float:
        """For all that is given in seconds, also in lockstep."""
        return self.rate or USUAL_RATE

    @property
    def horizon(self) -> int | None:
        """The number of rounds, or None for no end."""
        if self.rounds:
            return self.rounds
        return None if self.rate else DEFAULT_ROUNDS

    def fleet_of(self, namespace: str) -> str:
        """The absolute namespace of the shared topics, for a process in this one."""
        return checked_namespace(self.fleet or namespace)

    def load(self, needs_cameras: bool = True) -> Site:
        """The site to run on. An observer can do with the map alone."""
        site = load_site(self.site, needs_cameras=needs_cameras) if self.site else paper_scene(self.seed, self.cameras)
        return site.with_neighbors(None if self.neighbors < 0 else self.neighbors)

    def playback(self, site: Site) -> Playback:
        """Of `tracks`."""
        from anaconda_ros.importers.tracks import load_tracks  # the importers are slow to import

        return Playback(load_tracks(self.tracks), site, self.rounds_a_second, self.detector, self.seed)

    def chosen(self, site: Site) -> list[int]:
        """The indices of the cameras that `only` names."""
        index = {camera.id: i for i, camera in enumerate(site.cameras)}
        names = dict.fromkeys(name.strip() for name in self.only.split(",") if name.strip())
        for name in names:
            if name not in index:
                raise InputError(f"{self.site or 'the random scene'}: has no camera with the id {name!r}")
        return [index[name] for name in names or index]


@dataclass(frozen=True)
class Bringup:
    """How to start it. Only the launch files and `anaconda-ros run` read these."""

    processes: int = _option(
        0,
        "how many processes share the cameras",
        "N",
        limits=(1, 2**31 - 1),
        unset="one for 30 cameras, up to the cores",
    )
    namespace: str = _option("", "namespace of the nodes, and without a fleet of their topics too")
    network: bool = _option(False, "let other machines see a simulation, by your own DDS settings")
    use_sim_time: bool = _option(False, "with a rate: follow /clock")
    world_only: bool = _option(False, "with a rate: start just the world node, to watch a fleet")
    assumes_policy: bool = _option(False, "the world node runs alone, and nobody named the policy; no user gives this")
    hardware: bool = _option(False, "point the real devices that the cameras' entries name")
    dry_run: bool = _option(False, "ask the devices what they can do, and log the moves instead of making them")
    simulated_devices: bool = _option(False, "give every camera a simulated device, and touch no real one")
    rviz: bool = _option(False, "start rviz2")
    params_file: str = _option("", "a ROS parameter file, with values for all cameras or for one", "FILE", unset="none")
    use_respawn: bool = _option(False, "with a rate: start a process again if it dies")
    log_level: str = _option("info", "debug, info, warn, error or fatal", "LEVEL")

    def __post_init__(self) -> None:
        _check_limits(self)
        if self.log_level.lower() not in _LOG_LEVELS:
            raise InputError(f"log_level: must be debug, info, warn, error or fatal, not {self.log_level!r}")

    @property
    def ros_log_level(self) -> str:
        """As `--log-level` takes it."""
        return self.log_level.lower().replace("warning", "warn")

    @property
    def devices(self) -> str:
        """`Options.devices`. Of several flags, the one that touches least holds."""
        if self.simulated_devices:
            return "simulated"
        if self.dry_run:
            return "dry_run"
        return "real" if self.hardware else "none"


OPTIONS: dict[str, Option] = {entry.name: entry.metadata["option"] for entry in (*fields(Options), *fields(Bringup))}
