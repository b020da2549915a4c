"""The figure of a comparison, like the paper's Figure 2: a row for each site, and a column for each timing."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from anaconda_ros.arrays import Floats
from anaconda_ros.files import write_atomic

_LINE_STYLES = ("-", "--", "-.")  # the next, each time the colours run out
_COLOURS = 10
_LEGEND_COLUMNS = 5


class Curve(NamedTuple):
    """One policy's coverage against decision time, over all seeds. The arrays are (points,)."""

    site: str
    label: str
    timing: tuple[float, float]  # (τ_f, τ_c)
    times: Floats
    mean: Floats
    deviation: Floats


def write_figure(curves: Sequence[Curve], folder: Path) -> None:
    """Draw the figure, and write it into the folder as figure.png and figure.pdf."""
    from matplotlib.figure import Figure  # slow to import

    sites = list(dict.fromkeys(curve.site for curve in curves))
    timings = list(dict.fromkeys(curve.timing for curve in curves))
    labels = list(dict.fromkeys(curve.label for curve in curves))
    figure = Figure(figsize=(max(7, 4.2 * len(timings)), 0.6 + 3.8 * len(sites)), layout="constrained")
    panels = figure.subplots(len(sites), len(timings), sharey="row", squeeze=False)

    lines = {}
    for curve in curves:
        axes = panels[sites.index(curve.site), timings.index(curve.timing)]
        style, colour = divmod(labels.index(curve.label), _COLOURS)
        mean, deviation = 100 * curve.mean, 100 * curve.deviation
        line_style = _LINE_STYLES[style % len(_LINE_STYLES)]
        (lines[curve.label],) = axes.plot(curve.times, mean, line_style, color=f"C{colour}", linewidth=1.4)
        axes.fill_between(curve.times, mean - deviation, mean + deviation, color=f"C{colour}", alpha=0.18, lw=0)
    for site, row in zip(sites, panels, strict=True):
        # Users' text must not be read as a formula.
        row[0].set_ylabel(f"{site[-40:]}\nground covered (%), mean ± s.d.", parse_math=False)
        for (tau_f, tau_c), axes in zip(timings, row, strict=True):
            axes.set_title(f"τf = {tau_f:g} s, τc = {tau_c:g} s")
            axes.set(xlabel="decision time (s)", xlim=(0, None), ylim=(0, None))
            axes.grid(alpha=0.3)

    legend = figure.legend(lines.values(), lines, loc="upper center", ncols=_LEGEND_COLUMNS, frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    # Room below the panels is made here, because Ubuntu 24.04's matplotlib cannot place a legend "outside".
    legend_rows = math.ceil(len(lines) / _LEGEND_COLUMNS)
    margin = 0.25 * (1 + legend_rows) / figure.get_figheight()
    legend.set_bbox_to_anchor((0.5, margin))
    figure.set_layout_engine("constrained", rect=(0, margin, 1, 1 - margin))

    for kind in ("png", "pdf"):
        image = io.BytesIO()
        figure.savefig(image, format=kind, dpi=130)
        write_atomic(folder / f"figure.{kind}", image.getvalue())
