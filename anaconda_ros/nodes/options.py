"""Every option of a run, stated once for node parameters, launch arguments and the command line."""

import math
from dataclasses import dataclass, field, fields
from typing import Any

from anaconda_ros.errors import InputError
from anaconda_ros.site import Site, load_site, paper_scene

LOCKSTEP_ROUNDS = 300


def _option(default: Any, description: str, low: float = 0, high: float = 0) -> Any:
    return field(default=default, metadata={"description": description, "low": low, "high": high})


@dataclass(frozen=True)
class Options:
    """What to run. The parameters of the `cameras` and `world` executables have these names."""

    site: str = _option("", "Path of the site file; empty for the paper's random scene.")
    cameras: int = _option(60, "How many cameras the random scene has.", 1, 100_000)
    seed: int = _option(0, "Seed of the random scene and of the cameras' choices.", 0, 2**63 - 1)
    policy: str = _option("anaconda", "The policy: NAME or NAME,setting=value,...")
    neighbors: int = _option(-1, "Bandwidth of every camera; -1 keeps the site's own.", -1, 1000)
    rounds: int = _option(0, "Rounds to run; 0 means 300 in lockstep, and no end with a rate.", 0, 2**31 - 1)
    rate: float = _option(0.0, "Rounds a second on each camera's own clock; 0 for lockstep.", 0, 1000)
    only: str = _option("", "Ids of the cameras to start, with commas between; empty for all.")
    frame: str = _option("map", "The frame of the site's coordinates.")
    timeout: float = _option(5.0, "Seconds of silence after which a camera counts as gone.", 0.1, 3600)
    stall_timeout: float = _option(30.0, "Seconds without progress that end a lockstep run.", 0.1, 86400)
    devices: str = _option("none", "none, real, dry_run (look, and log the moves) or simulated (with slew times).")
    out: str = _option("", "Folder for the results and their pictures; empty for none.")

    def __post_init__(self) -> None:
        for option in fields(self):
            value, low, high = getattr(self, option.name), option.metadata["low"], option.metadata["high"]
            if high and not (math.isfinite(value) and low <= value <= high):
                raise InputError(f"{option.name}: must be from {low} to {high}, not {value}")
        if self.devices not in ("none", "real", "dry_run", "simulated"):
            raise InputError(f"devices: must be none, real, dry_run or simulated, not {self.devices!r}")
        if self.devices != "none" and not self.rate:
            raise InputError("rate: devices keep their own time, so it must be above 0")
        if 0 < self.rate < 0.001:
            raise InputError(f"rate: must be 0 or at least 0.001, not {self.rate}")

    @property
    def horizon(self) -> int | None:
        """The number of rounds, or None for no end."""
        return self.rounds or (None if self.rate else LOCKSTEP_ROUNDS)

    def load(self, needs_cameras: bool = True) -> Site:
        """The site to run on. An observer can do with the map alone."""
        site = load_site(self.site, needs_cameras=needs_cameras) if self.site else paper_scene(self.seed, self.cameras)
        return site.with_neighbors(None if self.neighbors < 0 else self.neighbors)

    def chosen(self, site: Site) -> list[int]:
        """The indices of the cameras that `only` names."""
        index = {camera.id: i for i, camera in enumerate(site.cameras)}
        names = dict.fromkeys(name.strip() for name in self.only.split(",") if name.strip())
        for name in names:
            if name not in index:
                raise InputError(f"{self.site or 'the random scene'}: has no camera with the id {name!r}")
        return [index[name] for name in names or index]


def devices_of(hardware: bool, dry_run: bool, simulated: bool) -> str:
    """The option `devices`, from the three flags that users give."""
    return "simulated" if simulated else "dry_run" if dry_run else "real" if hardware else "none"


def describe(name: str) -> str:
    """An option's description."""
    return str(Options.__dataclass_fields__[name].metadata["description"])


def parse(name: str, value: Any, default: Any) -> Any:
    """`value` in the type of `default`: launch arguments come as text, and `rate:=2` as an integer."""
    kind = type(default)
    try:
        if kind is bool:
            return {"true": True, "1": True, "false": False, "0": False}[str(value).lower()]
        return kind(str(value))
    except (KeyError, ValueError):
        wanted = {bool: "true or false", int: "a whole number"}.get(kind, "a number")
        raise InputError(f"{name}: must be {wanted}, not {value!r}") from None
