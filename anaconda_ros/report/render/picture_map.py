"""The picture's map: the ground, the cameras and their links, the zones and the targets, in the last round.

Each function that draws returns its entries for the legend.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from shapely.geometry.polygon import orient

from anaconda_ros.report.render.colours import COLOURS
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.render.slits import without_slits
from anaconda_ros.report.render.values import one_line
from anaconda_ros.report.result import Result
from anaconda_ros.site.footprint import Shape, polygons_of

_MAX_NAMES = 12  # of zones, and of targets: more would hide the map
_NAME_LENGTH = 24
_FULL_SIZE_CAMERAS = 60  # with more, dots and lines shrink
_FULL_SIZE_TARGETS = 30

_Position = tuple[float, float]


def draw_map(axes: Axes, scene: Scene) -> list[Artist]:
    """Draw the map, layer by layer from the bottom up."""
    cameras = len(scene.last_views)
    size = min(1.0, (_FULL_SIZE_CAMERAS / max(1, cameras)) ** 0.3)  # of dots and lines
    count = "1 camera" if cameras == 1 else f"{cameras:,} cameras"
    is_scored_over_time = isinstance(scene.result, Result) and (scene.result.following or scene.result.staleness)
    axes.set_title(f"{count}, in the last round" if is_scored_over_time else count)
    ground = _draw_ground(axes, scene, size)
    links = [] if scene.keeps_moving else _draw_links(axes, scene, size)
    dots = _draw_cameras(axes, scene, size)
    zones = _draw_zones(axes, scene)
    targets = _draw_targets(axes, scene)
    moving_targets = _draw_moving_targets(axes, scene)
    numbers = _draw_longest_waits(axes, scene) if scene.keeps_moving else _draw_blind_spots(axes, scene)
    return [*ground, *numbers, *dots, *links, *zones, *targets, *moving_targets]


def _draw_ground(axes: Axes, scene: Scene, size: float) -> list[Artist]:
    site = scene.site
    high = [obstacle.outline for obstacle in scene.obstacles if not obstacle.is_low]
    low = [obstacle.outline for obstacle in scene.obstacles if obstacle.is_low]

    within_reach = "assumed within reach" if scene.ground.robots else "within reach"

    # Each kind of ground is painted over those before it, so "unwatched" is whatever stays bare.
    legend = [
        *_fill(axes, [site.area], "unwatched", f"not seen, {within_reach}"),
        *_fill(axes, [scene.ground.unreachable], "unreachable", "not seen, out of reach"),
        *_fill(axes, [scene.ground.ignored], "ignored", "does not count"),
    ]
    _fill(axes, [scene.ground.private], "ignored", "private")
    with_bands = scene.bands and not scene.keeps_moving
    legend += _draw_bands(axes, scene) if with_bands else _draw_footprints(axes, scene, size)
    legend += _fill(axes, low, "low", "low obstacle")
    legend += _fill(axes, high, "obstacle", "obstacle")
    _paint(axes, site.obstacles, facecolor="none", edgecolor=COLOURS["obstacle"], linewidth=0.3)  # hides the seams
    _paint(axes, [site.area], facecolor="none", edgecolor=COLOURS["ink"], linewidth=0.8 * size)
    return legend


def _draw_footprints(axes: Axes, scene: Scene, size: float) -> list[Artist]:
    area = scene.site.area
    shapely.prepare(area)
    footprints = [without_slits(view.footprint.shape, scene.ground.min_width) for view in scene.last_views.values()]
    seen = [shape if area.covers(shape) else shape.intersection(area) for shape in footprints]
    legend = _fill(axes, seen, "seen", "seen")
    # Two more hex digits give an opacity. Faint footprints add up to a darker blue where they overlap.
    blue = COLOURS["footprint"]
    _paint(axes, seen, facecolor=blue + "26", edgecolor=blue + "b0", linewidth=0.6 * size)
    return legend


def _draw_bands(axes: Axes, scene: Scene) -> list[Artist]:
    area = scene.site.area
    legend: list[Artist] = []
    if not math.isclose(scene.bands[0].area, scene.amounts.seen):
        legend += _fill(axes, [scene.seen.intersection(area)], "unknown", "seen, lens not known")
    finer_areas = [band.area for band in scene.bands[1:]] + [0.0]
    for band, finer_area in zip(scene.bands, finer_areas, strict=True):
        label = f"seen: {band.name}, {band.density:g} px/m" if band.density else "seen: too coarse to detect"
        entries = _fill(axes, [band.shape.intersection(area)], band.name, label)
        if not math.isclose(band.area, finer_area):  # or the finer one hides it all
            legend += entries
    return legend


def _fill(axes: Axes, shapes: Sequence[Shape], colour: str, label: str) -> list[Artist]:
    if all(shape.is_empty for shape in shapes):
        return []
    _paint(axes, shapes, facecolor=COLOURS[colour], edgecolor="none")
    return [Patch(facecolor=COLOURS[colour], edgecolor="#999999", linewidth=0.5, label=label)]


def _draw_blind_spots(axes: Axes, scene: Scene) -> list[Artist]:
    return _draw_numbers(axes, [spot.position for spot in scene.blind_spots], "largest blind spots")


def _draw_longest_waits(axes: Axes, scene: Scene) -> list[Artist]:
    if scene.staleness is None:
        return []
    waits = scene.staleness.places
    for wait in waits:
        text = "never seen" if wait.never_seen else scene.staleness.seconds_text(wait.rounds)
        _write(axes, text, (wait.x, wait.y), COLOURS["ink"], rise=9)
    return _draw_numbers(axes, [(wait.x, wait.y) for wait in waits], "longest waits, at any time")


def _draw_numbers(axes: Axes, positions: list[_Position], label: str) -> list[Artist]:
    if not positions:
        return []
    ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": COLOURS["ink"], "linewidth": 0.8}
    text: dict[str, Any] = {"ha": "center", "va": "center", "size": 7, "in_layout": False, "zorder": 3.5}
    numbered = list(enumerate(positions, start=1))
    for number, position in reversed(numbered):  # where they overlap, the first is on top
        axes.annotate(str(number), position, bbox=ring, **text)
    style: dict[str, Any] = {"marker": "o", "markersize": 9, "markerfacecolor": "white", "linestyle": ""}
    return [Line2D([], [], color=COLOURS["ink"], label=label, **style)]


def _draw_links(axes: Axes, scene: Scene, size: float) -> list[Artist]:
    views = scene.last_views
    senders, listeners = [], []
    for listener in views.values():
        for name in listener.heard:
            if name in views:  # the sender may have left since
                senders.append(views[name].position)
                listeners.append(listener.position)
    if not senders:
        return []
    start = np.array(senders)  # (links, 2)
    arrow = np.array(listeners) - start
    in_metres: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "minlength": 0}
    style: dict[str, Any] = {"units": "inches", "width": 0.011 * size, "headwidth": 5, "headlength": 8}
    axes.quiver(*start.T, *arrow.T, color=COLOURS["link"], **in_metres, **style)
    return [Line2D([], [], color=COLOURS["link"], linewidth=1, label="link, pointing to the listener")]


def _draw_cameras(axes: Axes, scene: Scene, size: float) -> list[Artist]:
    counts = Counter(view.position for view in scene.last_views.values())
    ink = COLOURS["ink"]
    _scatter(axes, list(counts), s=16 * size**2, color=ink, linewidths=0, zorder=3)
    legend: list[Artist] = [Line2D([], [], color=ink, marker="o", markersize=4, linestyle="", label="camera")]
    if shared := [position for position, count in counts.items() if count > 1]:
        ring = {"s": 70 * size**2, "facecolors": "none", "edgecolors": ink, "zorder": 3}
        legend.append(_scatter(axes, shared, label="several cameras in one place", **ring))
    return legend


def _draw_zones(axes: Axes, scene: Scene) -> list[Artist]:
    zones = scene.site.zones
    weighted: dict[str, Any] = {"facecolor": "none", "edgecolor": COLOURS["zone"], "linestyle": "--", "linewidth": 1.2}
    private: dict[str, Any] = {"facecolor": "none", "edgecolor": COLOURS["private"], "hatch": "///", "linewidth": 1.2}
    legend: list[Artist] = []
    for is_private, label, style in ((False, "zone × weight", weighted), (True, "private zone", private)):
        polygons = [zone.polygon for zone in zones if zone.private == is_private]
        if polygons:
            _paint(axes, polygons, **style)
            legend.append(Patch(label=label, **style))
    broken_zones = scene.broken_zones
    if broken_zones:
        broken: dict[str, Any] = {"facecolor": "none", "edgecolor": COLOURS["missed"], "linewidth": 2.5}
        _paint(axes, [zones[index].polygon for index in broken_zones], **broken)
        legend.append(Patch(label="zone whose limit was broken", **broken))
    if len(zones) <= _MAX_NAMES:
        for index, zone in enumerate(zones):
            kind, colour = ("(private)", "private") if zone.private else (f"×{zone.weight:g}", "zone")
            if index in broken_zones:
                kind, colour = "(limit broken)", "missed"
            inside = zone.polygon.point_on_surface()
            _write(axes, f"{one_line(zone.name, _NAME_LENGTH)} {kind}", (inside.x, inside.y), COLOURS[colour], rise=-3)
    return legend


def _draw_targets(axes: Axes, scene: Scene) -> list[Artist]:
    targets = scene.site.targets
    if not targets:
        return []
    found = {index for view in scene.last_views.values() for index in scene.ground.targets_in(view.footprint.shape)}
    seen = [target.position for index, target in enumerate(targets) if index in found]
    unseen = [target.position for index, target in enumerate(targets) if index not in found]

    marker_area = max(6, 50 * min(1, _FULL_SIZE_TARGETS / len(targets)))
    style = {"s": marker_area, "edgecolors": "white", "linewidths": 0.6, "zorder": 4}
    legend = []
    if seen:
        legend.append(_scatter(axes, seen, marker="D", color=COLOURS["found"], label="target, seen", **style))
    if unseen:
        legend.append(_scatter(axes, unseen, marker="X", color=COLOURS["missed"], label="target, unseen", **style))

    named = [target for target in targets if target.name]
    if len(named) <= _MAX_NAMES:
        for target in named:
            _write(axes, one_line(target.name, _NAME_LENGTH), target.position, COLOURS["ink"], rise=7)
    return legend


def _draw_moving_targets(axes: Axes, scene: Scene) -> list[Artist]:
    if not (isinstance(scene.result, Result) and scene.result.crowds):  # a result read from a file has none
        return []
    targets = scene.result.crowds[-1]
    marker_area = max(10, 70 * _FULL_SIZE_TARGETS / max(_FULL_SIZE_TARGETS, len(targets.seen)))
    style = {"s": marker_area, "linewidths": 1.0, "zorder": 4}
    # The rims tell the two apart for a reader who cannot tell green from red.
    kinds = (
        (targets.seen, "found", "white", "moving target, in view"),
        (~targets.seen, "missed", COLOURS["ink"], "moving target, not in view"),
    )
    legend = []
    for chosen, colour, rim, label in kinds:
        positions = targets.positions[chosen].tolist()
        if positions:
            legend.append(_scatter(axes, positions, color=COLOURS[colour], edgecolors=rim, label=label, **style))
    if scene.result.crowd_ids and len(targets.seen) <= _MAX_NAMES:
        for name, (x, y) in zip(scene.result.crowd_ids[-1], targets.positions.tolist(), strict=True):
            _write(axes, one_line(name, _NAME_LENGTH), (x, y), COLOURS["ink"], rise=7)
    return legend


def _write(axes: Axes, text: str, position: _Position, colour: str, rise: float) -> None:
    """Write a name `rise` typographic points above a position."""
    axes.annotate(
        text.strip(),
        position,
        xytext=(0, rise),
        textcoords="offset points",
        parse_math=False,  # a $ in a name starts no formula
        color=colour,
        ha="center",
        size=8,
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1},
        in_layout=False,  # a name at the edge must not shrink the map
        zorder=5,
    )


def _scatter(axes: Axes, positions: list[_Position], **style: Any) -> Artist:
    x, y = np.array(positions, dtype=float).reshape(-1, 2).T
    return axes.scatter(x, y, **style)


def _paint(axes: Axes, shapes: Iterable[Shape], **style: Any) -> None:
    paths = [_path(polygon) for shape in shapes for polygon in polygons_of(shape)]
    axes.add_collection(PathCollection(paths, **style), autolim=False)


def _path(polygon: Shape) -> Path:
    rings = shapely.get_rings(orient(polygon))  # matplotlib leaves a hole open only if it runs against the outline
    return Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))
