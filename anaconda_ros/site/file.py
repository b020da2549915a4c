"""The site file: reading it with clear errors, and writing it."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import yaml

from anaconda_ros.files import write_atomic
from anaconda_ros.site.camera_entry import camera_entry, read_camera
from anaconda_ros.site.document import Document, Place
from anaconda_ros.site.footprint import Shape
from anaconda_ros.site.geo import Origin
from anaconda_ros.site.model import Camera, Site, Target, Zone

VERSION = 1
SCHEMA = Path(__file__).with_name("site.schema.json")


def load_site(path: str | Path, *, needs_cameras: bool = True) -> Site:
    """Read a site file. Raises InputError, with the place and the cause, if anything in it is wrong."""
    document = Document(path)
    data = document.data
    if isinstance(data, dict) and isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise document.error(("version",), f"this release reads version {VERSION}, not {data['version']}")
    document.validate(SCHEMA)
    if needs_cameras and not data["cameras"]:
        raise document.error(("cameras",), "must have at least 1 entry")
    site = Site(
        area=_polygon(document, ("area",), data["area"]),
        cameras=_cameras(document),
        obstacles=tuple(
            _polygon(document, ("obstacles", n), entry) for n, entry in enumerate(data.get("obstacles", ()))
        ),
        zones=tuple(
            Zone(_polygon(document, ("zones", n, "polygon"), entry["polygon"]), entry["weight"], entry.get("name", ""))
            for n, entry in enumerate(data.get("zones", ()))
        ),
        targets=tuple(Target(**entry | {"position": tuple(entry["position"])}) for entry in data.get("targets", ())),
        ground_weight=data.get("ground_weight", 1.0),
        origin=Origin(**data["origin"]) if "origin" in data else None,
    )
    if site.ground.area <= 0:
        raise document.error(("obstacles",), "they leave no ground to cover")
    if not (site.layers or site.targets):
        raise document.error(("zones",), "all the ground has the weight 0, and there is no target")
    return site


def save_site(site: Site, path: str | Path) -> None:
    """Write a site file that `load_site` reads back as the same site."""
    entries = [camera_entry(camera) for camera in site.cameras]
    defaults = _shared(entries, ("range", "neighbors"))
    if len({entry["fov"]["model"] for entry in entries}) == 1:
        defaults["fov"] = _shared([entry["fov"] for entry in entries], list(entries[0]["fov"]))
    data = {
        "version": VERSION,
        "origin": site.origin and asdict(site.origin),
        "area": _polygon_entry(site.area),
        "ground_weight": None if site.ground_weight == 1 else site.ground_weight,
        "defaults": defaults,
        "cameras": [{key: value for key, value in entry.items() if value != {}} for entry in entries],
        "zones": [_named(z.name, weight=z.weight, polygon=_polygon_entry(z.polygon)) for z in site.zones],
        "targets": [_named(t.name, weight=t.weight, position=list(t.position)) for t in site.targets],
        "obstacles": [_polygon_entry(obstacle) for obstacle in site.obstacles],
    }
    write_atomic(path, "".join(_section(key, value) for key, value in data.items() if value or value == 0))


def _shared(entries: list[dict[str, Any]], keys: Sequence[str]) -> dict[str, Any]:
    """Take those keys out of the entries that have one value in all."""
    same = [key for key in keys if all(key in entry and entry[key] == entries[0][key] for entry in entries)]
    values = {key: entries[0][key] for key in same}
    for entry in entries:
        for key in same:
            del entry[key]
    return values


class _Dumper(yaml.SafeDumper):
    """Writes numpy's numbers as numbers, and keeps any text on one line."""

    def ignore_aliases(self, data: Any) -> bool:
        return True


for _kind in (np.float64, np.int64):
    _Dumper.add_representer(_kind, lambda dumper, number: dumper.represent_data(number.item()))
_Dumper.add_representer(
    str,
    lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, None if text.isprintable() else '"'),
)


def _section(key: str, value: Any) -> str:
    """One key of the file, with one line for each of its entries."""

    def line(item: Any) -> str:
        options: Any = {"default_flow_style": True, "sort_keys": False, "allow_unicode": True, "width": 2**30}
        return str(yaml.dump([item], Dumper=_Dumper, **options)).strip()[1:-1]

    if key == "defaults":
        return f"{key}:\n" + "".join(f"  {name}: {line(item)}\n" for name, item in value.items())
    if isinstance(value, list) and key != "area":
        return f"{key}:\n" + "".join(f"  - {line(item)}\n" for item in value)
    return f"{key}: {line(value)}\n"


def _polygon(document: Document, place: Place, entry: Any) -> Shape:
    outline, holes = (entry["outline"], entry.get("holes")) if isinstance(entry, dict) else (entry, None)
    polygon = shapely.Polygon(outline, holes)
    if polygon.convex_hull.area == 0:
        raise document.error(place, "not a valid polygon: its corners lie on one line")
    if not polygon.is_valid:
        raise document.error(place, f"not a valid polygon: {shapely.is_valid_reason(polygon)}")
    return polygon


def _polygon_entry(polygon: Shape) -> Any:
    outline, *holes = (shapely.get_coordinates(ring)[:-1].tolist() for ring in shapely.get_rings(polygon))
    return {"outline": outline, "holes": holes} if holes else outline


def _cameras(document: Document) -> tuple[Camera, ...]:
    first: dict[str, int] = {}
    for n, entry in enumerate(document.data["cameras"]):
        if first.setdefault(entry["id"], n) != n:
            cause = f"duplicate id {entry['id']!r}: cameras[{first[entry['id']]}] has it too"
            raise document.error(("cameras", n, "id"), cause)
    return tuple(read_camera(document, n) for n in range(len(first)))


def _named(name: str, **entry: Any) -> dict[str, Any]:
    return {"name": name, **entry} if name else entry
