"""Reading a site file. The schema checks each value by itself; what depends on several values is checked here."""

from pathlib import Path
from typing import Any

import shapely

from anaconda_ros.site.document import Document
from anaconda_ros.site.equipment import read_device
from anaconda_ros.site.file.fov_reader import read_fov
from anaconda_ros.site.footprint import Shape, join
from anaconda_ros.site.fov import Aim, wrap
from anaconda_ros.site.geo import Origin
from anaconda_ros.site.model import Camera, Site, Target, Zone
from anaconda_ros.site.schema import Place

VERSION = 3  # the schema says what each version adds
SCHEMA = Path(__file__).parent.with_name("site.schema.json")
_NUMBER_TYPES = {"range": float, "neighbors": int, "pose_timeout": float}  # of a camera's keys


def load_site(path: str | Path, *, needs_cameras: bool = True) -> Site:
    """Read a site file.

    Args:
        path: The YAML file.
        needs_cameras: Whether a site without cameras is an error.

    Raises:
        InputError: If the file is unreadable or invalid. The message names the line, the key and the cause.
    """
    document = Document(path)
    _reject_later_version(document)  # first, since the schema would only complain of that version's new keys
    document.validate(SCHEMA)
    data = document.data
    if needs_cameras and not data["cameras"]:
        raise document.error(("cameras",), "must have at least 1 entry")
    obstacles = data.get("obstacles", [])
    site = Site(
        area=_area(document),
        cameras=_cameras(document),
        obstacles=tuple(_polygon(document, ("obstacles", n), entry) for n, entry in enumerate(obstacles)),
        zones=_zones(document),
        targets=tuple(_target(entry) for entry in data.get("targets", ())),
        ground_weight=data.get("ground_weight", 1.0),
        origin=Origin(**data["origin"]) if "origin" in data else None,
        obstacle_heights=_obstacle_heights(obstacles),
        subject_height=float(data.get("subject_height", 0.0)),
        name=_name(Path(path)),
    )
    if site.ground.area <= 0:
        raise document.error(("obstacles",), "the obstacles leave no ground to cover")
    if not (site.layers or site.targets):
        raise document.error(("zones",), "all the ground has the weight 0, and there is no target")
    return site


def _name(path: Path) -> str:
    """Return the file's name. Many files are called site.yaml, so such a name includes the folder's."""
    folder = path.resolve().parent.name
    return f"{folder}/{path.name}" if path.stem == "site" and folder else path.name


def _reject_later_version(document: Document) -> None:
    version = document.data.get("version") if isinstance(document.data, dict) else None
    if isinstance(version, int) and version > VERSION:
        raise document.error(("version",), f"this release reads up to version {VERSION}, not {version}")


def _cameras(document: Document) -> tuple[Camera, ...]:
    entries = document.data["cameras"]
    index_of: dict[str, int] = {}
    for n, entry in enumerate(entries):
        name = entry["id"]
        if name in index_of:
            raise document.error(("cameras", n, "id"), f"duplicate id {name!r}: cameras[{index_of[name]}] has it too")
        index_of[name] = n
    return tuple(_camera(document, n) for n in range(len(entries)))


def _camera(document: Document, n: int) -> Camera:
    """Read `cameras[n]`, taking the keys that it lacks from the file's `defaults`."""
    entry = document.data.get("defaults", {}) | document.data["cameras"][n]
    if entry.get("pose_topic") and entry.get("pose_frame"):
        raise document.error(("cameras", n), "give pose_topic or pose_frame, not both")
    entry["heading"] = _heading(document, n, is_mobile=bool(entry.get("pose_topic") or entry.get("pose_frame")))
    entry.pop("bearing", None)
    x, y = entry["position"]
    entry |= {"position": (float(x), float(y)), "fov": read_fov(document, n), "device": read_device(document, n)}
    entry |= {key: number_type(entry[key]) for key, number_type in _NUMBER_TYPES.items() if key in entry}
    if "today" in entry:
        entry["today"] = Aim(**entry["today"])
    return Camera(**entry)  # the schema's other keys are its fields


def _heading(document: Document, n: int, is_mobile: bool) -> float:
    """Read the camera's `heading` or `bearing`. Either of its own overrides either in `defaults`."""
    entries: dict[Place, Any] = {
        ("cameras", n): document.data["cameras"][n],
        ("defaults",): document.data.get("defaults", {}),
    }
    for place, entry in entries.items():
        if "heading" in entry and "bearing" in entry:
            raise document.error((*place, "bearing"), "give heading or bearing, not both")
        if "heading" in entry:
            return float(entry["heading"])
        if "bearing" in entry and is_mobile:
            cause = "a camera on a robot has no fixed bearing; give its heading, measured from the robot's"
            raise document.error(("cameras", n, "bearing"), cause)
        if "bearing" in entry:
            return wrap(90 - entry["bearing"])  # a compass turns clockwise from north
    return Camera.heading


def _area(document: Document) -> Shape:
    entry = document.data["area"]
    if not (isinstance(entry, dict) and "parts" in entry):
        return _polygon(document, ("area",), entry)
    parts = [_polygon(document, ("area", "parts", n), part) for n, part in enumerate(entry["parts"])]
    area = join(parts)
    return area if area.is_valid else shapely.union_all(parts)  # parts that overlap count once


def _obstacle_heights(entries: list[Any]) -> tuple[float | None, ...]:
    heights = tuple(entry.get("height") if isinstance(entry, dict) else None for entry in entries)
    return heights if any(height is not None for height in heights) else ()


def _zones(document: Document) -> tuple[Zone, ...]:
    zones = []
    for n, entry in enumerate(document.data.get("zones", ())):
        polygon = _polygon(document, ("zones", n, "polygon"), entry["polygon"])
        is_private = entry.get("private", False)
        if "weight" not in entry and not is_private:
            raise document.error(("zones", n), "the key 'weight' is missing")
        if "max_wait" in entry and (is_private or not entry["weight"]):
            raise document.error(("zones", n, "max_wait"), "no tour visits a zone that is private, or has the weight 0")
        name, max_wait = entry.get("name", ""), entry.get("max_wait")
        zones.append(Zone(polygon, entry.get("weight", 0), name=name, private=is_private, max_wait=max_wait))
    return tuple(zones)


def _target(entry: dict[str, Any]) -> Target:
    x, y = entry["position"]
    return Target((x, y), entry.get("weight", Target.weight), entry.get("name", ""))


def _polygon(document: Document, place: Place, entry: Any) -> Shape:
    if isinstance(entry, dict):
        polygon = shapely.Polygon(entry["outline"], entry.get("holes"))
    else:
        polygon = shapely.Polygon(entry)
    if polygon.convex_hull.area == 0:  # shapely would call this a self-intersection
        raise document.error(place, "not a valid polygon: its corners lie on one line")
    if not polygon.is_valid:
        raise document.error(place, f"not a valid polygon: {shapely.is_valid_reason(polygon)}")
    return polygon
