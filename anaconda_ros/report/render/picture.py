"""A result as a PNG: the map with its last round, and a chart of the coverage curve or a plan's bound."""

import io
import textwrap
import warnings
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from anaconda_ros.report.render.colours import COLOURS
from anaconda_ros.report.render.picture_map import draw_map
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.render.values import one_line
from anaconda_ros.report.result import Plan

_LARGE_FLEET = 100  # more cameras get a larger map, and more pixels
_LEGEND_HEIGHT = 0.55  # [in]
_TITLE_LENGTH = 120  # characters in all
_TITLE_WIDTH = 48  # and in a line


class _Layout(NamedTuple):
    figure: Figure
    map: Axes
    chart: Axes


def coverage_png(scene: Scene) -> bytes:
    """The picture."""
    large_fleet = len(scene.last_views) > _LARGE_FLEET
    figure, map_axes, chart = _layout(scene, large_fleet)
    legend = draw_map(map_axes, scene)

    if isinstance(scene.result, Plan):
        _draw_bound(chart, scene.result)
    else:
        _draw_curve(chart, scene.result.coverage)
    title = textwrap.fill(one_line(scene.title, _TITLE_LENGTH), _TITLE_WIDTH)
    chart.set_title(title, parse_math=False)  # a $ in a name starts no formula
    chart.spines[["top", "right"]].set_visible(False)

    figure.legend(handles=legend, loc="lower center", ncols=5, frameon=False, fontsize=9)
    legend_share = _LEGEND_HEIGHT / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0.01, legend_share, 0.98, 0.99 - legend_share))

    image = io.BytesIO()
    with warnings.catch_warnings():
        # A name may be in a script that the font lacks. The page shows it properly.
        warnings.filterwarnings("ignore", "(?s)Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(image, format="png", dpi=170 if large_fleet else 130)
    return image.getvalue()


def _layout(scene: Scene, large_fleet: bool) -> _Layout:
    """Empty axes, with the map's around the area and all cameras."""
    west, south, east, north = scene.site.area.bounds
    positions = [view.position for view in scene.last_views.values()]
    shown = np.array([(west, south), (east, north), *positions])  # (points, 2)
    low, high = shown.min(axis=0), shown.max(axis=0)
    padding = 0.02 * (high - low).max()
    width, height = high - low + 2 * padding  # [m]

    if width > 1.8 * height:
        layout = _map_above_chart(width, height)
    else:
        layout = _map_beside_chart(width, height, large=large_fleet or height > 2 * width)

    x_limits, y_limits = zip(low - padding, high + padding, strict=True)
    layout.map.set(aspect="equal", xlim=x_limits, ylim=y_limits, xlabel="east (m)", ylabel="north (m)")
    layout.map.ticklabel_format(useOffset=False, style="plain")
    layout.map.locator_params(nbins="auto")
    layout.map.spines[:].set_visible(False)
    return layout


def _map_above_chart(width: float, height: float) -> _Layout:
    map_height = max(1.6, 11 * height / width)  # [in]
    figure = Figure(figsize=(12, map_height + 4.8))
    map_axes, chart = figure.subplots(2, 1, height_ratios=(map_height, 2.4))
    return _Layout(figure, map_axes, chart)


def _map_beside_chart(width: float, height: float, large: bool) -> _Layout:
    map_height = 9.0 if large else 5.6  # [in]
    map_width = max(1.8, map_height * width / height)
    figure = Figure(figsize=(max(9.5, map_width + 6), map_height + 1.4))
    # The chart takes the middle of three rows, so that it does not grow with a large map.
    rows = (1, 2, 1) if large else (1, 8, 1)
    grid = figure.add_gridspec(3, 2, width_ratios=(map_width, 4.5), height_ratios=rows)
    return _Layout(figure, map=figure.add_subplot(grid[:, 0]), chart=figure.add_subplot(grid[1, 1]))


def _draw_curve(axes: Axes, coverage: list[float]) -> None:
    marker = "o" if len(coverage) == 1 else None  # one point makes no line
    axes.plot(100 * np.array(coverage), color=COLOURS["footprint"], marker=marker)
    axes.set(xlabel="round", ylabel="covered (%)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.ticklabel_format(useOffset=False)
    axes.grid(alpha=0.3)


def _draw_bound(axes: Axes, plan: Plan) -> None:
    percents = [100 * plan.coverage, 100 * plan.upper_bound]
    colours = [COLOURS["footprint"], COLOURS["obstacle"]]
    bars = axes.barh(["these aims", "upper bound"], percents, height=0.5, color=colours)
    axes.bar_label(bars, [f"{percent:.1f} %" for percent in percents], padding=3)

    right = 1.2 * max(percents) or 1  # leaves room for the labels; the axis needs a length even if nothing is seen
    axes.set(xlabel="covered (%)", xlim=(0, right), ylim=(1.8, -0.8))
    axes.set_xticks([tick for tick in axes.get_xticks() if tick <= min(100, right)])
