"""The content of answers.json. The page's panels get the same data."""

from collections import Counter
from itertools import zip_longest
from typing import Any

from anaconda_ros.report.answers.blind_spots import BlindSpot
from anaconda_ros.report.answers.idle import idle_cameras
from anaconda_ros.report.answers.shares import Amounts
from anaconda_ros.report.render.places import place_content
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.render.values import encodable
from anaconda_ros.report.waits.figures import Staleness, Wait
from anaconda_ros.site.footprint import EXCLUDED

VERSION = 1

_DIGITS = 6  # of areas, shares and seconds
_LEAST_OVERLAP = 1e-4  # [m²] less is a rounding error, where a spot borders a zone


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
        "staleness": _staleness(scene, scene.staleness) if scene.staleness else None,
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
        "robots": sources["robot"],
        "private": [name for name, view in today.items() if view.footprint is EXCLUDED],
        "absent": [name for name in today if name not in scene.last_views],
        "joined": [name for name in scene.last_views if name not in today],
    }


def _blind_spot(scene: Scene, spot: BlindSpot, number: int) -> dict[str, Any]:
    overlaps = [(zone.name, spot.shape.intersection(zone.polygon).area) for zone in scene.site.zones if zone.name]
    return {
        "number": number,
        "area": _rounded(spot.shape.area),
        **place_content(scene, spot.position),
        "zones": [{"name": name, "area": _rounded(area)} for name, area in overlaps if area > _LEAST_OVERLAP],
        "reachable": spot.reachable,
        "cameras": spot.cameras,
        "views": [{"camera": view.camera, "area": _rounded(view.area)} for view in spot.views],
    }


def _staleness(scene: Scene, staleness: Staleness) -> dict[str, Any]:
    rate = staleness.rate
    return {
        "from_seconds": _rounded(staleness.first_round / rate),
        "mean_age_seconds": _rounded(staleness.mean_age / rate),
        "longest_wait_seconds": _rounded(staleness.longest_wait / rate),
        "in_view": _rounded(staleness.in_view),
        "never_seen_area": _rounded(staleness.never_seen_area),
        "never_seen_targets": staleness.never_seen_targets,
        "places": [
            {"number": number, **_wait(scene, place, rate)} for number, place in enumerate(staleness.places, start=1)
        ],
        "zones": [
            {
                "name": zone.name,
                "max_wait_seconds": zone.max_wait,
                "longest_wait_seconds": _rounded(zone.longest_wait),
                "broken": zone.is_broken,
                "place": _wait(scene, place, rate) if place else None,
            }
            for zone, place in zip_longest(staleness.zones, staleness.zone_places[: len(staleness.zones)])
        ],
    }


def _wait(scene: Scene, wait: Wait, rate: float) -> dict[str, Any]:
    return {
        "wait_seconds": _rounded(wait.rounds / rate),
        "until_seconds": _rounded((wait.last_round + 1) / rate),
        "last_round": wait.last_round,
        "never_seen": wait.never_seen,
        "area": _rounded(wait.area),
        **place_content(scene, (wait.x, wait.y)),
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
