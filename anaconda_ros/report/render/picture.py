"""A result as a PNG: the map with its last round, and a chart of the run's score or a plan's bound."""

import io
import math
import textwrap
import warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from anaconda_ros.arrays import Floats
from anaconda_ros.report.render.colours import COLOURS
from anaconda_ros.report.render.picture_map import draw_map
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.render.values import one_line
from anaconda_ros.report.result import Plan, Result, rate_of
from anaconda_ros.site.footprint import polygons_of

_LARGE_FLEET = 100  # more cameras get a larger map, and more pixels
_SCATTERED = 0.02  # an area whose parts fill less of the map shows only as specks, and gets a close-up
_LEGEND_COLUMNS = 4
_LEGEND_ROW = 0.2  # [in]
_TITLE_LENGTH = 120  # characters in all
_TITLE_WIDTH = 48  # and in a line


def coverage_png(scene: Scene) -> bytes:
    """Return the content of coverage.png."""
    large_fleet = len(scene.last_views) > _LARGE_FLEET
    south_west, north_east = _map_limits(scene)
    width, height = north_east - south_west
    figure = Figure()
    axes = _lay_out(figure, scene, width, height, large_fleet)

    _frame(axes["map"], south_west, north_east)
    legend = draw_map(axes["map"], scene)
    if "close-up" in axes:
        _draw_close_up(axes["close-up"], scene)

    chart = axes["chart"]
    if isinstance(scene.result, Plan):
        _draw_bound(chart, scene.result)
    else:
        _draw_curve(chart, scene.result)
    clauses = one_line(scene.title, _TITLE_LENGTH).split("; ")
    title = "\n".join(textwrap.fill(clause, _TITLE_WIDTH) for clause in clauses)
    chart.set_title(title, parse_math=False)  # a $ in a name starts no formula
    chart.spines[["top", "right"]].set_visible(False)

    heading = f"{one_line(scene.site.name, _TITLE_WIDTH)}  ·  {scene.date}" if scene.site.name else scene.date
    figure.suptitle(heading, x=0.01, ha="left", size=10, color=COLOURS["ink"], parse_math=False)
    figure.legend(handles=legend, loc="lower center", ncols=_LEGEND_COLUMNS, frameon=False, fontsize=9)
    legend_height = _LEGEND_ROW * (math.ceil(len(legend) / _LEGEND_COLUMNS) + 1)
    figure.set_figheight(figure.get_figheight() + legend_height)
    legend_share = legend_height / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0.01, legend_share, 0.98, 0.99 - legend_share))

    image = io.BytesIO()
    with warnings.catch_warnings():
        # A name may be in a script that the font lacks. The page shows it properly.
        warnings.filterwarnings("ignore", "(?s)Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(image, format="png", dpi=170 if large_fleet else 130)
    return image.getvalue()


def _map_limits(scene: Scene) -> tuple[Floats, Floats]:
    """Return the south-west and north-east corners of a map that shows the area and all cameras."""
    west, south, east, north = scene.site.area.bounds
    positions = [view.position for view in scene.last_views.values()]
    shown = np.array([(west, south), (east, north), *positions])  # (points, 2)
    low, high = shown.min(axis=0), shown.max(axis=0)
    padding = 0.02 * (high - low).max()
    return low - padding, high + padding


def _lay_out(figure: Figure, scene: Scene, width: float, height: float, large_fleet: bool) -> dict[str, Axes]:
    """Size the figure to suit a map of this width and height, and return its empty axes by name."""
    area = scene.site.area
    if len(polygons_of(area)) > 1 and area.area < _SCATTERED * width * height:
        figure.set_size_inches(16, 10)
        return figure.subplot_mosaic([["map", "chart"], ["map", "close-up"]], width_ratios=(2, 1), height_ratios=(2, 3))

    if width > 1.8 * height:
        map_height = max(1.6, 11 * height / width)  # [in]
        figure.set_size_inches(12, map_height + 4.3)
        return figure.subplot_mosaic([["map"], ["chart"]], height_ratios=(map_height, 2.4))

    is_large = large_fleet or height > 2 * width
    map_height = 9.0 if is_large else 5.6  # [in]
    map_width = max(1.8, map_height * width / height)
    figure.set_size_inches(max(9.5, map_width + 6), map_height + 1.0)
    # The chart takes the middle of three rows, so that it does not grow with a large map.
    rows = (1, 2, 1) if is_large else (1, 8, 1)
    columns = map_width, 4.5
    return figure.subplot_mosaic(
        [["map", "."], ["map", "chart"], ["map", "."]], width_ratios=columns, height_ratios=rows
    )


def _frame(axes: Axes, south_west: Floats, north_east: Floats) -> None:
    x_limits, y_limits = zip(south_west, north_east, strict=True)
    axes.set(aspect="equal", xlim=x_limits, ylim=y_limits, xlabel="east (m)", ylabel="north (m)")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins="auto")
    axes.spines[:].set_visible(False)


def _draw_close_up(axes: Axes, scene: Scene) -> None:
    parts = polygons_of(scene.site.area)
    corners = np.reshape(max(parts, key=lambda part: part.area).bounds, (2, 2))  # south-west and north-east
    middle = corners.mean(axis=0)
    half_side = 0.55 * np.ptp(corners, axis=0).max()
    _frame(axes, middle - half_side, middle + half_side)
    draw_map(axes, scene)
    axes.set_title(f"the largest of the area's {len(parts):,} parts")


def _draw_curve(axes: Axes, result: Result) -> None:
    """Draw the share of the moving targets in view if there are any, since that is the score, or else the coverage."""
    curve = result.following_curve
    if curve and any(curve.present):
        counts = zip(curve.seen, curve.present, strict=True)
        shares = [seen / present if present else math.nan for seen, present in counts]
        axes.set(ylabel="moving targets in view (%)", ylim=(-2, 102))
    else:
        shares = result.coverage
        axes.set(ylabel="ground covered (%)")

    rounds = np.arange(len(shares))
    if result.thinning:
        rounds = np.minimum(rounds * result.thinning.stride, result.thinning.rounds - 1)
    rate = rate_of(result)
    marker = "o" if len(shares) == 1 else None  # one point makes no line
    axes.plot(rounds / (rate or 1), 100 * np.array(shares), color=COLOURS["footprint"], marker=marker)
    axes.set(xlabel="time (s)" if rate else "round")
    axes.xaxis.set_major_locator(MaxNLocator(nbins="auto", steps=[1, 2, 5, 10], integer=not rate, min_n_ticks=1))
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
