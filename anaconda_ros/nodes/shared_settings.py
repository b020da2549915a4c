"""The settings on which a fleet's hosts must agree, in a form short enough for diagnostics. No ROS in here.

A setting's value is text for people, such as `2 Hz`. If that cannot show every difference, a digest follows a `#`.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from anaconda_ros.errors import listed
from anaconda_ros.nodes.health import ERROR, WARN
from anaconda_ros.nodes.options import Options
from anaconda_ros.ptz.text import short_line
from anaconda_ros.site import Camera, Site
from anaconda_ros.site.footprint import Shape

Settings = Mapping[str, str]

_PRIVATE = "private zones"
_OF_ONE_CAMERA = ("position", "heading", "field of view")
_LONGEST_TEXT = 100_000  # characters
_DECIMALS = 3  # of a metre, so that two hosts' rounding errors make no difference


def site_settings(site: Site) -> Settings:
    """Return the settings of a site's map. Its list of cameras is left out, since a host needs only its own."""
    heights = site.obstacle_heights or [None] * len(site.obstacles)
    obstacles = [(_corners(outline), height) for outline, height in zip(site.obstacles, heights, strict=True)]
    zones = [(_corners(zone.polygon), zone.weight, zone.max_wait) for zone in site.zones if not zone.private]
    private = [_corners(zone.polygon) for zone in site.zones if zone.private]
    targets = [(*target.position, target.weight) for target in site.targets]
    return {
        "area": _digest(_corners(site.area)),
        "obstacles": _count_and_digest(obstacles),
        _PRIVATE: _count_and_digest(private),
        "zones": f"{len(zones)}{_digest(zones)}",  # their order matters where they overlap
        "targets": _count_and_digest(targets),
        "ground weight": f"{site.ground_weight:g}",
        "subject height": f"{site.subject_height:g} m",
    }


def camera_settings(camera: Camera) -> Settings:
    """Return the settings of one camera's entry in a site file."""
    x, y = camera.position
    return {
        "position": "on a robot" if camera.is_mobile else f"{_canonical(round(x, 2))}, {_canonical(round(y, 2))}",
        "heading": f"{round(camera.heading, 1) % 360:g}°",
        "field of view": _digest(list(asdict(camera.fov).values())),
    }


def run_settings(options: Options) -> Settings:
    """Return the settings that come from a host's options."""
    return {"rate": f"{options.rate:g} Hz", "frame": options.frame}


def to_text(settings: Settings) -> str:
    """Return the settings as one value for diagnostics."""
    return ";".join(f"{name}={value}" for name, value in settings.items())


def from_text(text: str) -> Settings:
    """Return the settings in a value from another node's diagnostics, which may hold anything."""
    pairs = (item.partition("=") for item in text[:_LONGEST_TEXT].split(";"))
    return {name: short_line(value) for name, equals, value in pairs if equals}


def usual_settings(fleet: Iterable[Settings]) -> Settings:
    """Return the most common value of each setting that all cameras should share."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for settings in fleet:
        for name in settings.keys() - _OF_ONE_CAMERA:
            counts[name][settings[name]] += 1
    usual = {name: count.most_common(1)[0][0] for name, count in counts.items()}
    if _PRIVATE in counts:  # a host that lacks a private zone is the one to correct, even if most hosts do
        usual[_PRIVATE] = max(counts[_PRIVATE], key=lambda value: (not value.startswith("0#"), counts[_PRIVATE][value]))
    return usual


def disagreement(theirs: Settings, ours: Settings, whose: str) -> tuple[int, str] | None:
    """Return the level and the text of a problem if a camera's settings differ from ours, which are `whose`."""
    names = [name for name in ours if theirs.get(name, ours[name]) != ours[name]]
    if not names:
        return None
    details = []
    for name in names:
        their_text, our_text = theirs[name].partition("#")[0], ours[name].partition("#")[0]
        details.append(name if their_text == our_text else f"{name} ({their_text} instead of {our_text})")
    return ERROR if _PRIVATE in names else WARN, f"its host disagrees with {whose} about the {listed(details)}"


def _corners(shape: Shape) -> list[float]:
    """Return a shape's coordinates in an order that does not depend on how it was written."""
    rounded = shapely.transform(shape, lambda points: np.round(points, _DECIMALS))
    return shapely.get_coordinates(shapely.normalize(rounded)).ravel().tolist()


def _count_and_digest(items: list[Any]) -> str:
    return f"{len(items)}{_digest(sorted(map(_canonical, items)))}"


def _digest(value: Any) -> str:
    return "#" + hashlib.sha256(_canonical(value).encode()).hexdigest()[:8]


def _canonical(value: Any) -> str:
    """Return text that is the same for 1 and 1.0, and for a list and a tuple."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_canonical, value))}]"
    if isinstance(value, int | float):
        return str(round(value, _DECIMALS) + 0.0)  # adding 0.0 also turns -0.0 into 0.0
    return str(value)
