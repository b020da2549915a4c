"""The content of answers.json. The page's panels get the same data."""

import math
from collections import Counter
from typing import Any

import shapely

from anaconda_ros.report.answers.blind_spots import BlindSpot
from anaconda_ros.report.answers.compass import bearing_between, compass_point
from anaconda_ros.report.answers.idle import idle_cameras
from anaconda_ros.report.answers.shares import Amounts
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.render.values import encodable, place_on_earth
from anaconda_ros.site.footprint import EXCLUDED

VERSION = 1

_DIGITS = 6  # of areas and shares
_METRE_DIGITS = 4
_DEGREE_DIGITS = 7  # about a centimetre


def answers_content(scene: Scene) -> dict[str, Any]:
    """Return the content of answers.json."""
    content = {
        "version": VERSION,
        "subject_height": scene.site.subject_height,
        "ground": _amounts(scene.amounts),
        "weighted": _amounts(scene.shares.weighted()),
        "zones": _zones(scene),
        "targets": _targets(scene),
        "today": _today(scene),
        "blind_spots": [_blind_spot(scene, spot, number) for number, spot in enumerate(scene.blind_spots, start=1)],
        "idle_cameras": [camera._asdict() for camera in idle_cameras(scene.ground, scene.last_views)],
        "density": _density(scene),
    }
    return encodable(content)


def _amounts(amounts: Amounts | None) -> dict[str, float | None] | None:
    if amounts is None:
        return None
    return {
        **{name: _rounded(amount) for name, amount in amounts._asdict().items()},
        "share_of_reachable": _share(amounts.seen, amounts.reachable),
        "share_of_total": _share(amounts.seen, amounts.total),
        "gain_over_today": _share(amounts.seen - amounts.today, amounts.today),
    }


def _zones(scene: Scene) -> list[dict[str, Any]]:
    return [
        {"name": zone.name, "weight": zone.weight, "private": zone.private, "ground": _amounts(amounts)}
        for zone, amounts in zip(scene.site.zones, scene.shares.of_zones(), strict=True)
    ]


def _targets(scene: Scene) -> list[dict[str, Any]]:
    found = scene.shares.of_targets()
    return [
        {
            "name": target.name,
            "weight": target.weight,
            "reachable": bool(found.reachable[index]),
            "seen": bool(found.seen[index]),
            "today": bool(found.today[index]),
        }
        for index, target in enumerate(scene.site.targets)
    ]


def _today(scene: Scene) -> dict[str, Any]:
    today = scene.today
    sources = Counter(view.source for view in today.values())
    return {
        "given": sources["given"],
        "fixed": sources["fixed"],
        "assumed": sources["assumed"],
        "private": [name for name, view in today.items() if view.footprint is EXCLUDED],
        "absent": [name for name in today if name not in scene.last_views],
        "joined": [name for name in scene.last_views if name not in today],
    }


def _blind_spot(scene: Scene, spot: BlindSpot, number: int) -> dict[str, Any]:
    site = scene.site
    zones = [zone.name for zone in site.zones if shapely.intersects_xy(zone.polygon, *spot.position)]
    x, y = spot.position
    return {
        "number": number,
        "area": _rounded(spot.shape.area),
        "x": round(x, _METRE_DIGITS),
        "y": round(y, _METRE_DIGITS),
        **place_on_earth(spot.position, site.origin, _DEGREE_DIGITS),
        "zone": zones[-1] if zones else None,  # where zones overlap, the later one applies
        "nearest_camera": _nearest_camera(scene, spot.position),
        "reachable": spot.reachable,
        "cameras": spot.cameras,
    }


def _nearest_camera(scene: Scene, position: tuple[float, float]) -> dict[str, Any] | None:
    views = scene.last_views
    if not views:
        return None
    name = min(views, key=lambda name: math.dist(views[name].position, position))
    camera_position = views[name].position
    return {
        "id": name,
        "distance": round(math.dist(camera_position, position), _METRE_DIGITS),
        "direction": compass_point(bearing_between(camera_position, position)),
    }


def _density(scene: Scene) -> dict[str, Any] | None:
    bands = scene.bands
    if not bands:
        return None
    seen = scene.amounts.seen
    finer_areas = [band.area for band in bands[1:]] + [0.0]
    entries = []
    for band, finer_area in zip(bands, finer_areas, strict=True):
        area = max(0.0, band.area - finer_area)
        entries.append(
            {
                "name": band.name,
                "pixels_per_metre": band.density,
                "area": _rounded(area),
                "share": _share(area, seen),
                "share_or_better": _share(band.area, seen),
            }
        )
    unknown = max(0.0, seen - bands[0].area)
    return {"bands": entries, "unknown": {"area": _rounded(unknown), "share": _share(unknown, seen)}}


def _share(part: float, whole: float) -> float | None:
    return _rounded(part / whole) if _rounded(whole) else None


def _rounded(number: float) -> float:
    return round(float(number), _DIGITS) + 0.0  # adding 0.0 turns -0.0 into 0.0
