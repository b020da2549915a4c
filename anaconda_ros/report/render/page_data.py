"""The JSON that the page's scripts show. packer.py describes the frames, the views and the outlines.

    cameras    [id, label, moves, view status, whether it is fixed, whether it rides on a robot]
    zones      [name, weight, outline, whether it is private, whether its limit was broken]
    clock      the `rate` if it is known, the `stride` between the rounds in `coverage`, and the `lastRound`
    heat       null, or `visits`: [view, the last round in which it was held], in order; and the `longest` age to show
    following  null, or its counts, its `curve`, and `targets`: for each frame, [id, x, y, 1 if in view, …], where `id`
               is an index in `ids`, and x and y are in `unit`s from `corner`
    events     the entries of the event log

`blindSpots` has the outline of each blind spot of the answers, which page.py adds as answers.json has them.
"""

from typing import Any

import numpy as np

from anaconda_ros.report.render.packer import Packer
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.result import Plan, Result, rate_of
from anaconda_ros.site.footprint import Shape, polygons_of

_METRE_DIGITS = 4
_COVERAGE_DIGITS = 6


def page_data(scene: Scene) -> dict[str, Any]:
    """Return all that the page shows, except its title and the answers."""
    site, result = scene.site, scene.result
    packer = Packer(scene)
    frames = [packer.frame(frame) for frame in scene.frames]  # this fills the packer's lists
    heat = _heat(result, packer)  # and so does this

    if isinstance(result, Plan):
        coverage, bound, moves, trust = [result.coverage], result.upper_bound, {}, {}
    else:
        coverage, bound, moves, trust = result.coverage, None, result.moves, result.trust
    labels = {camera.id: camera.label for camera in site.cameras}
    fixed = {camera.id for camera, own in zip(site.cameras, site.actions, strict=True) if len(own) == 1}
    mobile = {camera.id for camera in site.cameras if camera.is_mobile}
    broken_zones = scene.broken_zones
    return {
        "facts": list(_facts(scene).items()),
        "notes": list(dict.fromkeys(scene.notes + scene.warnings)),  # each once
        "coverage": [round(float(share), _COVERAGE_DIGITS) for share in coverage],
        "bound": bound,
        "unit": packer.unit,
        "corner": packer.corner,
        "area": packer.rings(site.area, packer.corner),
        "hasOrigin": site.origin is not None,
        "parts": _parts(site.area),
        "obstacles": [
            [obstacle.height, obstacle.is_low, rings]
            for obstacle in scene.obstacles
            for rings in packer.polygons([obstacle.outline])
        ],
        "blindSpots": [packer.rings(spot.shape, packer.corner) for spot in scene.blind_spots],
        "ignored": packer.polygons([scene.ground.ignored]),
        "unreachable": packer.polygons([scene.ground.unreachable]),
        "zones": [
            [zone.name, zone.weight, packer.rings(zone.polygon, packer.corner), zone.private, index in broken_zones]
            for index, zone in enumerate(site.zones)
        ],
        "targets": [[target.name, target.weight, *target.position] for target in site.targets],
        "cameras": [
            [name, labels.get(name, ""), moves.get(name), trust.get(name), name in fixed, name in mobile]
            for name in packer.cameras
        ],
        "outlines": list(packer.outlines),
        "views": list(packer.views),
        "frames": frames,
        "clock": _clock(result),
        "keepsMoving": scene.keeps_moving,
        "robotsMove": bool(scene.ground.robots),
        "heat": heat,
        "events": [entry._asdict() for entry in result.event_log] if isinstance(result, Result) else [],
        "following": _following(result, packer),
    }


def _clock(result: Result | Plan) -> dict[str, Any]:
    if isinstance(result, Plan):
        return {"rate": None, "stride": 1, "lastRound": 0}
    stride, rounds = result.thinning or (1, len(result.coverage))
    return {"rate": rate_of(result), "stride": stride, "lastRound": max(0, rounds - 1)}


def _following(result: Result | Plan, packer: Packer) -> dict[str, Any] | None:
    if isinstance(result, Plan) or result.following is None:
        return None
    ids: dict[str, int] = {}
    frames = []
    for (positions, seen), names in zip(result.crowds, result.crowd_ids, strict=False):
        indices = [ids.setdefault(name, len(ids)) for name in names]
        units = np.rint((positions - packer.corner) / packer.unit)
        frames.append(np.column_stack([indices, units, seen]).astype(int).ravel().tolist())
    curve = result.following_curve._asdict() if result.following_curve else None
    return {**result.following._asdict(), "curve": curve, "ids": list(ids), "targets": frames}


def _heat(result: Result | Plan, packer: Packer) -> dict[str, Any] | None:
    """Return the `heat` entry. A result that was read from a file has no visits, and so no heat map."""
    if isinstance(result, Plan) or result.staleness is None or result.trail is None:
        return None
    # Ground that was never seen has its own colour. Its age would squeeze all others into one end of the scale.
    waits = [place.rounds for place in result.staleness.places if not place.never_seen]
    return {
        "longest": max(waits, default=result.staleness.longest_wait),
        "visits": [[packer.view_index(name, view), last_round] for name, view, last_round in result.trail.visits],
    }


def _parts(area: Shape) -> list[list[float]]:
    """Return the west, south, east and north of each separate part of the area, the largest first."""
    parts = sorted(polygons_of(area), key=lambda part: -part.area)
    return [[round(edge, _METRE_DIGITS) for edge in part.bounds] for part in parts]


def _facts(scene: Scene) -> dict[str, str]:
    """Return the run's figures, each under the words that follow it on the page."""
    result = scene.result
    facts = {"cameras": f"{len(scene.last_views):,}", "ground": f"{scene.site.ground.area:,.0f} m²"}
    if isinstance(result, Plan):
        facts["at most below the best possible"] = f"{100 * result.gap:.1f} %"
    else:
        mean_moves = sum(result.moves.values()) / max(1, len(result.moves))
        facts["rounds"] = f"{result.thinning.rounds if result.thinning else len(result.coverage):,}"
        if rate := rate_of(result):
            facts["rounds a second"] = f"{rate:g}"
        facts["moves per camera"] = f"{mean_moves:.1f}"
        if result.accounts:
            facts["messages"] = f"{result.accounts.messages:,}"
    facts["seed"] = str(result.seed)
    return facts
