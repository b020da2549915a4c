"""Writing a site file that people will go on to edit: one line for each camera, and what all share as `defaults`."""

from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import yaml

from anaconda_ros.files import write_atomic
from anaconda_ros.site.equipment import device_entry
from anaconda_ros.site.footprint import Shape, polygons_of
from anaconda_ros.site.fov import Aim, Disc, Ptz
from anaconda_ros.site.model import Camera, Site, Target, Zone

Entry = dict[str, Any]

_ALWAYS_WRITTEN = ("id", "position", "fov", "range", "neighbors")  # a camera's other keys are left out at their default
_NEVER_WRAP = 2**30  # as a line's width


def save_site(site: Site, path: str | Path) -> None:
    """Write `site` to the YAML file at `path`, replacing it. `load_site` reads it back as the same site.

    Raises:
        InputError: If the file cannot be written.
    """
    cameras = [_camera_entry(camera) for camera in site.cameras]
    defaults = _take_defaults(cameras)

    lines = [f"version: {_version_needed(site)}"]
    if site.origin:
        lines.append(f"origin: {_one_line(asdict(site.origin))}")
    parts = [_polygon_entry(part) for part in polygons_of(site.area)]
    if len(parts) == 1:
        lines.append(f"area: {_one_line(parts[0])}")
    if site.subject_height:
        lines.append(f"subject_height: {_one_line(site.subject_height)}")
    if site.ground_weight != 1:
        lines.append(f"ground_weight: {_one_line(site.ground_weight)}")
    if defaults:
        lines.append("defaults:")
        lines += [f"  {key}: {_one_line(value)}" for key, value in defaults.items()]
    lines += _list_lines("cameras", cameras) if cameras else ["cameras: []"]  # the key is required
    lines += _list_lines("zones", [_zone_entry(zone) for zone in site.zones])
    lines += _list_lines("targets", [_target_entry(target) for target in site.targets])
    if len(parts) > 1:  # after what people edit, since it is long
        lines += ["area:", *(f"  {line}" for line in _list_lines("parts", parts))]
    obstacles = zip_longest(site.obstacles, site.obstacle_heights)
    lines += _list_lines("obstacles", [_obstacle_entry(outline, height) for outline, height in obstacles])
    write_atomic(path, "\n".join(lines) + "\n")


def _version_needed(site: Site) -> int:
    """Return the lowest file version that can hold the site, so that earlier releases can read it if possible."""
    # A bearing does not need version 3, since it is written as a heading.
    needs_version_2 = (
        site.subject_height
        or any(height is not None for height in site.obstacle_heights)
        or any(zone.private or zone.max_wait for zone in site.zones)
        or any(camera.today for camera in site.cameras)
        or len(polygons_of(site.area)) > 1
    )
    return 2 if needs_version_2 else 1


def _take_defaults(cameras: list[Entry]) -> Entry:
    """Remove the values that all cameras' entries share, and return them."""
    if not cameras:
        return {}
    defaults = _take_common(cameras, ("range", "neighbors"))
    fovs = [camera["fov"] for camera in cameras]
    models = {fov["model"] for fov in fovs}
    if len(models) == 1:
        defaults["fov"] = _take_common(fovs, list(fovs[0]))
    for camera in cameras:
        if not camera["fov"]:
            del camera["fov"]
    return defaults


def _take_common(entries: list[Entry], keys: Sequence[str]) -> Entry:
    """Remove each of the keys that has the same value in all entries, and return those values."""
    common = {}
    for key in keys:
        value = entries[0][key]
        if all(key in entry and entry[key] == value for entry in entries):
            common[key] = value
            for entry in entries:
                del entry[key]
    return common


def _camera_entry(camera: Camera) -> Entry:
    entry = {
        "id": camera.id,
        "label": camera.label,
        "position": [float(value) for value in camera.position],
        "heading": camera.heading,
        "fov": _fov_entry(camera.fov),
        "range": camera.range,
        "neighbors": camera.neighbors,
        "device": device_entry(camera.device) if camera.device else None,
        "pose_topic": camera.pose_topic,
        "pose_timeout": camera.pose_timeout,
        "pose_frame": camera.pose_frame,
        "today": _preset_entry(camera.today._replace(name="")) if camera.today else None,
    }
    return {key: value for key, value in entry.items() if key in _ALWAYS_WRITTEN or value != getattr(Camera, key)}


def _fov_entry(fov: Disc | Ptz) -> Entry:
    """Return the keys that differ from their defaults, and those that a user is most likely to edit."""
    entry: Entry
    if isinstance(fov, Disc):
        entry = {"model": "disc"}
        always = {"radius", "directions"}
    elif _is_fixed(fov):
        (aim,) = fov.presets
        entry = {"model": "fixed", "tilt": aim.tilt} | ({"zoom": aim.zoom} if aim.zoom != 1 else {})
        fov = replace(fov, presets=())
        always = {"height", "lens_angle", "distance"}
    else:
        entry = {"model": "ptz"}
        always = {"height", "lens_angle", "distance"}
        if not fov.presets:
            always |= {"pan_limits", "pan_steps", "tilt_limits", "tilt_steps"}

    for field in fields(fov):
        value = getattr(fov, field.name)
        if field.name == "presets":
            if value:
                entry["presets"] = [_preset_entry(preset) for preset in value]
        elif field.name in always or value != field.default:
            entry[field.name] = list(value) if isinstance(value, tuple) else value
    return entry


def _is_fixed(fov: Ptz) -> bool:
    """Return whether this field of view can be written as the model `fixed` without loss."""
    has_one_plain_aim = len(fov.presets) == 1 and fov.presets[0].pan == 0 and not fov.presets[0].name
    grid = ("pan_limits", "pan_steps", "tilt_limits", "tilt_steps", "zooms")
    return has_one_plain_aim and all(getattr(fov, key) == getattr(Ptz, key) for key in grid)


def _preset_entry(preset: Aim) -> Entry:
    return {key: value for key, value in preset._asdict().items() if key != "name" or value}


def _zone_entry(zone: Zone) -> Entry:
    privacy = {"private": True} if zone.private else {}
    wait = {"max_wait": zone.max_wait} if zone.max_wait else {}
    return _named(zone.name, {**privacy, "weight": zone.weight, **wait, "polygon": _polygon_entry(zone.polygon)})


def _obstacle_entry(outline: Shape, height: float | None) -> Any:
    entry = _polygon_entry(outline)
    if height is None:
        return entry
    return {"height": height, **(entry if isinstance(entry, dict) else {"outline": entry})}


def _target_entry(target: Target) -> Entry:
    return _named(target.name, {"weight": target.weight, "position": list(target.position)})


def _named(name: str, entry: Entry) -> Entry:
    return {"name": name, **entry} if name else entry


def _polygon_entry(polygon: Shape) -> Any:
    # shapely repeats a ring's first corner at its end, and the file does not.
    outline, *holes = (shapely.get_coordinates(ring)[:-1].tolist() for ring in shapely.get_rings(polygon))
    return {"outline": outline, "holes": holes} if holes else outline


def _list_lines(key: str, entries: list[Any]) -> list[str]:
    if not entries:
        return []
    return [f"{key}:", *(f"  - {_one_line(entry)}" for entry in entries)]


def _one_line(value: Any) -> str:
    """Return the value in YAML's flow style."""
    # Within a list, since after a bare scalar PyYAML adds a line that ends the document.
    as_list = yaml.dump(
        [value], Dumper=_SiteDumper, default_flow_style=True, sort_keys=False, allow_unicode=True, width=_NEVER_WRAP
    )
    return as_list.strip()[1:-1]


class _SiteDumper(yaml.SafeDumper):
    """A YAML writer that uses no aliases, accepts numpy's numbers, and keeps any text on one line."""

    def ignore_aliases(self, data: Any) -> bool:
        return True


def _represent_numpy_number(dumper: _SiteDumper, number: Any) -> yaml.Node:
    return dumper.represent_data(number.item())


def _represent_text(dumper: _SiteDumper, text: str) -> yaml.Node:
    style = None if text.isprintable() else '"'  # only double quotes can hold a line break as an escape
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, style)


_SiteDumper.add_representer(np.float64, _represent_numpy_number)
_SiteDumper.add_representer(np.int64, _represent_numpy_number)
_SiteDumper.add_representer(str, _represent_text)
