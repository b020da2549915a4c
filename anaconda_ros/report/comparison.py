"""The statistics of a comparison, and its files."""

import io
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from anaconda_ros.files import make_folder, write_atomic
from anaconda_ros.report.accounts import Accounts
from anaconda_ros.report.result import Result
from anaconda_ros.report.tables import to_csv
from anaconda_ros.site.footprint import Array

VERSION = 1
PAPER_TIMINGS = ((0.01, 0.05), (0.01, 0.01), (0.05, 0.01))  # (τ_f, τ_c) in seconds
_LEVEL = 0.95  # of the best mean final coverage on a site: the common level


class Series(NamedTuple):
    """One policy with one α on one site, over all seeds."""

    site: str
    policy: str
    neighbors: int | None
    trials: list[Result]

    @property
    def label(self) -> str:
        return self.policy if self.neighbors is None else f"{self.policy}, α = {self.neighbors}"

    def curves(self, timing: tuple[float, float], times: Array) -> Array:
        """Each trial's coverage at these decision times: that of the last round that had ended."""
        ends = (np.array(_accounts(trial).decision_time(*timing)) for trial in self.trials)
        rounds = (np.searchsorted(end, times + 1e-9, "right") for end in ends)
        return np.array([np.array([0.0, *t.coverage])[n] for t, n in zip(self.trials, rounds, strict=True)])

    def ends(self, timing: tuple[float, float]) -> Array:
        """Every time at which a round of some trial ends."""
        return np.unique([time for trial in self.trials for time in _accounts(trial).decision_time(*timing)])

    def time_to(self, level: float, timing: tuple[float, float]) -> float | None:
        """When the mean curve first reaches `level`."""
        times = self.ends(timing)
        reached = self.curves(timing, times).mean(axis=0) >= level
        return round(float(times[reached.argmax()]), 9) if reached.any() else None


def _accounts(trial: Result) -> Accounts:
    assert trial.accounts is not None
    return trial.accounts


def _measures(trial: Result) -> dict[str, float]:
    """Final coverage is the mean of the last tenth of the rounds, or simply the last if nothing ever moves."""
    moves, accounts = sum(trial.moves.values()), _accounts(trial)
    last = max(1, len(trial.coverage) // 10) if moves else 1
    return {
        "final_coverage": float(np.mean(trial.coverage[-last:])),
        "evaluations": accounts.evaluations,
        "messages": accounts.messages,
        "actions_sent": accounts.actions_sent,
        "moves_per_camera": moves / len(trial.moves),
    }


@dataclass(frozen=True)
class Comparison:
    """The outcome of `compare`."""

    series: list[Series]
    timings: list[tuple[float, float]]

    def table(self, level: float | None = None) -> list[dict[str, Any]]:
        """Means over the seeds. `level` is the common coverage; by default 95 % of the site's best final one."""
        from scipy.special import stdtrit

        rows: list[dict[str, Any]] = []
        for series in self.series:
            trials = [_measures(trial) for trial in series.trials]
            finals, count = [trial["final_coverage"] for trial in trials], len(trials)
            spread = float(stdtrit(count - 1, 0.975) * np.std(finals, ddof=1) / count**0.5) if count > 1 else None
            means = {key: float(np.mean([trial[key] for trial in trials])) for key in trials[0]}
            rows.append({**_names(series), "trials": count, **means, "final_coverage_ci95": spread})
        for row, series in zip(rows, self.series, strict=True):
            best = max(other["final_coverage"] for other in rows if other["site"] == row["site"])
            row["level"] = _LEVEL * best if level is None else level
            row |= {time_key(timing): series.time_to(row["level"], timing) for timing in self.timings}
        return rows

    def to_json(self, level: float | None = None) -> dict[str, Any]:
        """The content of comparison.json."""
        notes = sorted({note for series in self.series for trial in series.trials for note in trial.notes})
        return {"version": VERSION, "timings": self.timings, "table": self.table(level), "notes": notes}

    def write(self, folder: str | Path, level: float | None = None) -> None:
        """Write the table, each trial, the curves and the figure."""
        folder, content = make_folder(folder), self.to_json(level)
        trials = ({**_names(s), "seed": t.seed, **_measures(t)} for s in self.series for t in s.trials)
        write_atomic(folder / "comparison.json", json.dumps(content) + "\n")
        write_atomic(folder / "table.csv", to_csv(content["table"]))
        write_atomic(folder / "trials.csv", to_csv(trials))
        write_atomic(folder / "curves.csv", to_csv(self._curve_rows()))
        figure = self._figure()
        for kind in ("png", "pdf"):
            image = io.BytesIO()
            figure.savefig(image, format=kind, dpi=130)
            write_atomic(folder / f"figure.{kind}", image.getvalue())

    def _bands(self) -> Iterator[tuple[Series, tuple[float, float], Array, Array, Array]]:
        for series in self.series:
            for timing in self.timings:
                times = series.ends(timing)
                times = times[np.unique(np.linspace(0, len(times) - 1, 400).astype(int))]
                curves = series.curves(timing, times)
                yield series, timing, times, curves.mean(axis=0), curves.std(axis=0)

    def _curve_rows(self) -> Iterator[dict[str, Any]]:
        for series, (tau_f, tau_c), *columns in self._bands():
            for time, mean, deviation in np.transpose(columns).tolist():
                point = {"time": time, "coverage": mean, "coverage_sd": deviation}
                yield {**_names(series), "tau_f": tau_f, "tau_c": tau_c, **point}

    def _figure(self) -> Any:
        from matplotlib.figure import Figure

        sites = list(dict.fromkeys(series.site for series in self.series))
        labels = list(dict.fromkeys(series.label for series in self.series))
        figure = Figure(figsize=(max(7, 4.2 * len(self.timings)), 0.6 + 3.8 * len(sites)), layout="constrained")
        grid = figure.subplots(len(sites), len(self.timings), sharey="row", squeeze=False)
        lines = {}
        for series, timing, times, mean, deviation in self._bands():
            axes, n = grid[sites.index(series.site), self.timings.index(timing)], labels.index(series.label)
            colour, style = f"C{n % 10}", ("-", "--", "-.")[n // 10 % 3]
            (lines[series.label],) = axes.plot(times, 100 * mean, style, color=colour, linewidth=1.4)
            axes.fill_between(times, 100 * (mean - deviation), 100 * (mean + deviation), color=colour, alpha=0.18, lw=0)
            axes.set_title(f"τf = {timing[0]:g} s, τc = {timing[1]:g} s")
        for site, row in zip(sites, grid, strict=True):
            row[0].set_ylabel(f"{site[-40:]}\nground covered (%), mean ± s.d.", parse_math=False)
            for axes in row:
                axes.set(xlabel="decision time (s)", xlim=(0, None), ylim=(0, None))
                axes.grid(alpha=0.3)
        bottom = figure.legend(lines.values(), lines, loc="upper center", ncols=5, frameon=False)
        for text in bottom.get_texts():
            text.set_parse_math(False)
        margin = (0.25 + 0.25 * -(-len(lines) // 5)) / figure.get_figheight()
        bottom.set_bbox_to_anchor((0.5, margin))
        figure.set_layout_engine("constrained", rect=(0, margin, 1, 1 - margin))
        return figure


def _names(series: Series) -> dict[str, Any]:
    return {"site": series.site, "policy": series.policy, "neighbors": series.neighbors}


def time_key(timing: tuple[float, float]) -> str:
    """The table's column for the time to the common level."""
    return f"time_to_level_{timing[0]:g}_{timing[1]:g}"
