"""A result as a PNG: the map with its last round, beside the coverage curve."""

import io
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from anaconda_ros.report.result import Result
from anaconda_ros.site import Site
from anaconda_ros.site.footprint import Shape, polygons_of

_BLUE, _ORANGE, _INK = "#2a78c2", "#d95f02", "#22272e"


def draw(site: Site, result: Result) -> bytes:
    """The picture."""
    figure = Figure(figsize=(11, 5.4), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(1.15, 1))
    _map(left, site, result)
    percent = 100 * np.array(result.coverage)
    right.plot(percent, color=_BLUE, marker="o" if len(percent) == 1 else None)
    right.set(xlabel="round", ylabel="ground covered (%)")
    right.set_title(f"{result.policy}: {percent[-1]:.1f} % covered", parse_math=False)
    right.xaxis.set_major_locator(MaxNLocator(integer=True))
    right.grid(alpha=0.3)
    right.spines[["top", "right"]].set_visible(False)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=130)
    return image.getvalue()


def _map(axes: Any, site: Site, result: Result) -> None:
    aimed = [(c, own) for c, own in zip(site.cameras, site.actions, strict=True) if c.id in result.aims]
    seen = [own[result.aims[c.id]].shape for c, own in aimed if result.aims[c.id] >= 0]
    _fill(axes, [site.area], facecolor="#f4f1ea", edgecolor=_INK, linewidth=0.8)
    _fill(axes, shapely.intersection(seen, site.area), facecolor=_BLUE, edgecolor=_BLUE, alpha=0.3, lw=0.5)
    _fill(axes, site.obstacles, facecolor="#9aa0a6", edgecolor="none")
    where = {camera.id: np.array(camera.position) for camera in site.cameras}
    links = [(where[j], where[i]) for i, heard in result.neighbors.items() for j in heard]
    scale = min(1.0, (60 / len(site.cameras)) ** 0.5)
    if links:
        start, end = np.array(links).transpose(1, 0, 2)
        style = {"angles": "xy", "scale_units": "xy", "scale": 1, "headwidth": 5, "headlength": 8}
        axes.quiver(*start.T, *(end - start).T, color=_ORANGE, width=0.002 * scale, **style)
    axes.scatter(*np.array(list(where.values())).T, s=12 * scale**2, color=_INK, zorder=3)
    axes.set(aspect="equal", xlabel="east (m)", ylabel="north (m)")
    axes.set_title(f"{len(site.cameras)} cameras" + ("; arrows run to the listener" if links else ""))
    axes.autoscale_view()
    axes.spines[:].set_visible(False)


def _fill(axes: Any, shapes: Iterable[Shape], **style: Any) -> None:
    polygons = (shapely.geometry.polygon.orient(p) for shape in shapes for p in polygons_of(shape))
    rings = ([Path(shapely.get_coordinates(r), closed=True) for r in shapely.get_rings(p)] for p in polygons)
    axes.add_collection(PathCollection([Path.make_compound_path(*paths) for paths in rings], **style))
