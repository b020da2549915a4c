"""A point of the site as answers.json describes it, so that a reader can find it."""

import math
from typing import Any

import shapely

from anaconda_ros.report.answers.compass import bearing_between, compass_point
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.render.values import place_on_earth

_METRE_DIGITS = 4
_DEGREE_DIGITS = 7  # about a centimetre
_SAME_PLACE = 0.001  # [m]


def place_content(scene: Scene, position: tuple[float, float]) -> dict[str, Any]:
    """Return the point's coordinates, the zone and the target at it, and the way to it from the nearest camera."""
    site = scene.site
    zones = [zone.name for zone in site.zones if shapely.intersects_xy(zone.polygon, *position)]
    targets = [target.name for target in site.targets if math.dist(target.position, position) < _SAME_PLACE]
    x, y = position
    return {
        "x": round(x, _METRE_DIGITS),
        "y": round(y, _METRE_DIGITS),
        **place_on_earth(position, site.origin, _DEGREE_DIGITS),
        "zone": zones[-1] if zones else None,  # where zones overlap, the later one applies
        "target": targets[0] if targets else None,
        "nearest_camera": _nearest_camera(scene, position),
    }


def _nearest_camera(scene: Scene, position: tuple[float, float]) -> dict[str, Any] | None:
    """Robots are left out, since a reader cannot find a place by them."""
    places = {name: view.position for name, view in scene.last_views.items() if name not in scene.ground.robots}
    if not places:
        return None
    name = min(places, key=lambda name: math.dist(places[name], position))
    return {
        "id": name,
        "distance": round(math.dist(places[name], position), _METRE_DIGITS),
        "direction": compass_point(bearing_between(places[name], position)),
    }
