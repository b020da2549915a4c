"""A result as a PNG: the map with its last round, and the coverage curve or a plan's bound."""

import io
import textwrap
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from anaconda_ros.report.result import Plan
from anaconda_ros.report.scene import COLOURS, Scene, plain
from anaconda_ros.site.footprint import Array, Shape, polygons_of

_MAX_NAMES = 12  # more would hide the map


def draw(scene: Scene) -> bytes:
    """The picture."""
    figure, left, right = _layout(scene)
    keys = _ground(left, scene) + _cameras(left, scene) + _zones_and_targets(left, scene)
    if isinstance(scene.result, Plan):
        _bound(right, scene.result)
    else:
        _curve(right, scene.result.coverage)
    right.set_title(textwrap.fill(_line(scene.title, 120), 48), parse_math=False)
    right.spines[["top", "right"]].set_visible(False)
    figure.legend(handles=keys, loc="lower center", ncols=5, frameon=False, fontsize=9)
    margin = 0.55 / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0.01, margin, 0.98, 0.99 - margin))
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?s)Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(image, format="png", dpi=130 if len(scene.last) <= 100 else 170)
    return image.getvalue()


def _layout(scene: Scene) -> tuple[Figure, Any, Any]:
    """A wide map goes above the chart, and any other beside it. A large fleet gets a larger map."""
    west, south, east, north = scene.site.area.bounds
    places = np.array([(west, south), (east, north), *(sight.position for sight in scene.last.values())])
    low, high = places.min(axis=0), places.max(axis=0)
    pad = 0.02 * (high - low).max()
    width, height = high - low + 2 * pad
    if width > 1.8 * height:
        tall = max(1.6, 11 * height / width)
        figure = Figure(figsize=(12, tall + 4.8))
        left, right = figure.subplots(2, 1, height_ratios=(tall, 2.4))
    else:
        tall = 9.0 if len(scene.last) > 100 or height > 2 * width else 5.6
        wide = max(1.8, tall * width / height)
        figure = Figure(figsize=(max(9.5, wide + 6), tall + 1.4))
        grid = figure.add_gridspec(3, 2, width_ratios=(wide, 4.5), height_ratios=(1, 8 if tall < 6 else 2, 1))
        left, right = figure.add_subplot(grid[:, 0]), figure.add_subplot(grid[1, 1])
    left.set(aspect="equal", xlim=(low[0] - pad, high[0] + pad), ylim=(low[1] - pad, high[1] + pad))
    left.set(xlabel="east (m)", ylabel="north (m)")
    left.ticklabel_format(useOffset=False, style="plain")
    left.locator_params(nbins="auto")
    left.spines[:].set_visible(False)
    return figure, left, right


def _ground(axes: Any, scene: Scene) -> list[Any]:
    site, keys = scene.site, []
    seen = shapely.intersection(np.array([s.footprint.shape for s in scene.last.values()], dtype=object), site.area)
    for name, label, shapes in (
        ("unwatched", "blind: unwatched", [site.area]),
        ("unreachable", "blind: out of reach", [scene.unreachable]),
        ("ignored", "does not count", [scene.ignored]),
        ("seen", "seen", seen),
        ("obstacle", "obstacle", site.obstacles),
    ):
        if not all(shape.is_empty for shape in shapes):
            _fill(axes, shapes, facecolor=COLOURS[name], edgecolor="none")
            keys.append(Patch(facecolor=COLOURS[name], edgecolor="#999999", linewidth=0.5, label=label))
    blue = COLOURS["footprint"]
    _fill(axes, seen, facecolor=blue + "26", edgecolor=blue + "b0", linewidth=0.6 * _scale(scene))
    _fill(axes, site.obstacles, facecolor="none", edgecolor=COLOURS["obstacle"], linewidth=0.3)  # hides the seams
    _fill(axes, [site.area], facecolor="none", edgecolor=COLOURS["ink"], linewidth=0.8)
    return keys


def _cameras(axes: Any, scene: Scene) -> list[Any]:
    where, scale = {name: sight.position for name, sight in scene.last.items()}, _scale(scene)
    links = [(where[j], where[i]) for i, sight in scene.last.items() for j in sight.heard if j in where]
    keys = [Line2D([], [], color=COLOURS["ink"], marker="o", markersize=4, linestyle="", label="camera")]
    if links:
        start, end = np.array(links).transpose(1, 0, 2)
        style = {"angles": "xy", "scale_units": "xy", "scale": 1, "headwidth": 5, "headlength": 8, "minlength": 0}
        axes.quiver(*start.T, *(end - start).T, color=COLOURS["link"], units="inches", width=0.011 * scale, **style)
        keys.append(Line2D([], [], color=COLOURS["link"], linewidth=1, label="link, pointing to the listener"))
    axes.scatter(*_points(where.values()), s=16 * scale**2, color=COLOURS["ink"], linewidths=0, zorder=3)
    axes.set_title(f"{len(where):,} camera{'s' * (len(where) != 1)}")
    return keys


def _zones_and_targets(axes: Any, scene: Scene) -> list[Any]:
    site = scene.site
    keys: list[Any] = []
    if site.zones:
        style: dict[str, Any] = {"facecolor": "none", "edgecolor": COLOURS["zone"], "linestyle": "--", "linewidth": 1.2}
        _fill(axes, [zone.polygon for zone in site.zones], **style)
        keys.append(Patch(label="zone × weight", **style))
    found = {n for sight in scene.last.values() for n in scene.targets_in(sight.footprint)}
    for seen, marker, colour, label in ((True, "D", "found", "target, seen"), (False, "X", "missed", "target, unseen")):
        if places := [target.position for n, target in enumerate(site.targets) if (n in found) == seen]:
            size = max(6, 50 * min(1, 30 / len(site.targets)))
            style = {"s": size, "marker": marker, "color": COLOURS[colour], "edgecolors": "white", "linewidths": 0.6}
            keys.append(axes.scatter(*_points(places), zorder=4, label=label, **style))
    zones = [(f"{_line(z.name, 24)} ×{z.weight:g}", z.polygon.point_on_surface().coords[0]) for z in site.zones]
    targets = [(_line(target.name, 24), target.position) for target in site.targets if target.name]
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1}
    for names, colour, rise in ((zones, "zone", -3), (targets, "ink", 7)):
        for name, place in names if len(names) <= _MAX_NAMES else ():
            style = {"color": COLOURS[colour], "ha": "center", "size": 8, "bbox": box, "in_layout": False, "zorder": 5}
            axes.annotate(name.strip(), place, (0, rise), textcoords="offset points", parse_math=False, **style)
    return keys


def _curve(axes: Any, coverage: list[float]) -> None:
    axes.plot(100 * np.array(coverage), color=COLOURS["footprint"], marker="o" if len(coverage) == 1 else None)
    axes.set(xlabel="round", ylabel="covered (%)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.ticklabel_format(useOffset=False)
    axes.grid(alpha=0.3)


def _bound(axes: Any, plan: Plan) -> None:
    percents, colours = [100 * plan.coverage, 100 * plan.upper_bound], [COLOURS["footprint"], COLOURS["obstacle"]]
    bars = axes.barh(["these aims", "upper bound"], percents, height=0.5, color=colours)
    axes.bar_label(bars, [f"{percent:.1f} %" for percent in percents], padding=3)
    axes.set(xlabel="covered (%)", xlim=(0, 1.2 * max(percents) or 1), ylim=(1.8, -0.8))
    axes.set_xticks([tick for tick in axes.get_xticks() if tick <= min(100, axes.get_xlim()[1])])


def _scale(scene: Scene) -> float:
    return float(min(1.0, (60 / max(1, len(scene.last))) ** 0.3))


def _points(places: Iterable[tuple[float, float]]) -> Array:
    return np.array(list(places), dtype=float).reshape(-1, 2).T


def _line(text: str, length: int) -> str:
    line = "".join(letter if letter.isprintable() else " " for letter in plain(text))
    return line if len(line) <= length else line[: length - 1] + "…"


def _fill(axes: Any, shapes: Iterable[Shape], **style: Any) -> None:
    polygons = (shapely.geometry.polygon.orient(p) for shape in shapes for p in polygons_of(shape))
    rings = ([Path(shapely.get_coordinates(r), closed=True) for r in shapely.get_rings(p)] for p in polygons)
    axes.add_collection(PathCollection([Path.make_compound_path(*paths) for paths in rings], **style), autolim=False)
