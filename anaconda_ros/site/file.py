"""The site file: reading it with clear errors, and writing it."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import shapely
import yaml

from anaconda_ros.files import write_atomic
from anaconda_ros.site.document import Document, Place
from anaconda_ros.site.footprint import Shape
from anaconda_ros.site.fov import Disc
from anaconda_ros.site.model import Camera, Site

VERSION = 1
SCHEMA = Path(__file__).with_name("site.schema.json")


def load_site(path: str | Path) -> Site:
    """Read a site file. Raises InputError, with the place and the cause, if anything in it is wrong."""
    document = Document(path)
    data = document.data
    if isinstance(data, dict) and isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise document.error(("version",), f"this release reads version {VERSION}, not {data['version']}")
    document.validate(SCHEMA)
    site = Site(
        area=_polygon(document, ("area",), data["area"]),
        cameras=_cameras(document),
        obstacles=tuple(
            _polygon(document, ("obstacles", n), entry) for n, entry in enumerate(data.get("obstacles", ()))
        ),
    )
    if site.ground.area <= 0:
        raise document.error(("obstacles",), "they leave no ground to cover")
    return site


def save_site(site: Site, path: str | Path) -> None:
    """Write a site file that `load_site` reads back as the same site."""
    entries = [_camera_entry(camera) for camera in site.cameras]
    shared = [key for key in ("fov", "range", "neighbors") if all(e[key] == entries[0][key] for e in entries)]
    data = {
        "version": VERSION,
        "area": _polygon_entry(site.area),
        "defaults": {key: entries[0][key] for key in shared},
        "cameras": [{key: value for key, value in e.items() if key not in shared} for e in entries],
        "obstacles": [_polygon_entry(obstacle) for obstacle in site.obstacles],
    }
    write_atomic(path, "".join(_section(key, value) for key, value in data.items() if value))


def _section(key: str, value: Any) -> str:
    """One key of the file, with one line for each of its entries."""

    def line(item: Any) -> str:
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        options: Any = {"default_flow_style": True, "sort_keys": False, "allow_unicode": True, "width": 2**30}
        return str(yaml.dump([item], Dumper=dumper, **options)).strip()[1:-1]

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
    defaults = document.data.get("defaults", {})
    first: dict[str, int] = {}
    cameras = []
    for n, own in enumerate(document.data["cameras"]):
        if first.setdefault(own["id"], n) != n:
            cause = f"duplicate id {own['id']!r}: cameras[{first[own['id']]}] has it too"
            raise document.error(("cameras", n, "id"), cause)
        entry = defaults | own
        fov = defaults.get("fov", {}) | own.get("fov", {})
        cameras.append(
            Camera(
                id=entry["id"],
                position=(float(entry["position"][0]), float(entry["position"][1])),
                fov=Disc(float(fov.get("radius", Disc.radius)), int(fov.get("directions", Disc.directions))),
                range=float(entry.get("range", Camera.range)),
                neighbors=int(entry.get("neighbors", Camera.neighbors)),
            )
        )
    return tuple(cameras)


def _camera_entry(camera: Camera) -> dict[str, Any]:
    return {
        "id": camera.id,
        "position": [float(value) for value in camera.position],
        "fov": {"model": "disc", **asdict(camera.fov)},
        "range": camera.range,
        "neighbors": camera.neighbors,
    }
