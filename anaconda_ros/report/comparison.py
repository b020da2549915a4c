"""The statistics of a comparison, and its files."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.files import make_folder, write_atomic
from anaconda_ros.report.accounts import Accounts
from anaconda_ros.report.comparison_figure import Curve, write_figure
from anaconda_ros.report.result import Result
from anaconda_ros.report.tables import to_csv

VERSION = 1
PAPER_TIMINGS = ((0.01, 0.05), (0.01, 0.01), (0.05, 0.01))  # (τ_f, τ_c) in seconds
TOUR_KEYS = ("mean_age", "longest_wait", "in_view")  # columns that only a comparison with a tour has
_LEVEL = 0.95  # the default coverage level, as a share of the best mean final coverage on the site
_CURVE_POINTS = 400  # at the most


class Series(NamedTuple):
    """The trials of one policy with one bandwidth on one site, within a `Comparison`.

    In the methods, `timing` is the pair (τ_f, τ_c): the seconds for one evaluation of f, and for sending one action.

    Attributes:
        site: The site's name.
        policy: The policy's name, with its settings.
        neighbors: The bandwidth α given to every camera, or None if they keep their own.
        trials: One `Result` for each seed.
    """

    site: str
    policy: str
    neighbors: int | None
    trials: list[Result]

    @property
    def label(self) -> str:
        """The name of the series in tables and legends."""
        return self.policy if self.neighbors is None else f"{self.policy}, α = {self.neighbors}"

    def curves(self, timing: tuple[float, float], times: Floats) -> Floats:
        """Return each trial's coverage (0 to 1) at each of `times` in seconds, of shape (trials, times)."""
        curves = []
        for trial in self.trials:
            round_ends = _accounts(trial).decision_time(*timing)
            rounds_ended = np.searchsorted(round_ends, times + 1e-9, side="right")
            after_so_many_rounds = np.array([0.0, *trial.coverage])
            curves.append(after_so_many_rounds[rounds_ended])
        return np.array(curves)

    def ends(self, timing: tuple[float, float]) -> Floats:
        """Return every time at which a round of some trial ends, in seconds and in rising order."""
        return np.unique([time for trial in self.trials for time in _accounts(trial).decision_time(*timing)])

    def time_to(self, level: float, timing: tuple[float, float]) -> float | None:
        """Return the seconds until the mean coverage first reaches `level` (0 to 1), or None if it never does."""
        times = self.ends(timing)
        reached = self.curves(timing, times).mean(axis=0) >= level
        return round(float(times[reached.argmax()]), 9) if reached.any() else None


def _accounts(trial: Result) -> Accounts:
    assert trial.accounts is not None
    return trial.accounts


def _measures(trial: Result) -> dict[str, float]:
    """Return a trial's figures. Final coverage is the mean of the last tenth of the rounds, if any camera moves."""
    moves, accounts = sum(trial.moves.values()), _accounts(trial)
    last = max(1, len(trial.coverage) // 10) if moves else 1
    return {
        "final_coverage": float(np.mean(trial.coverage[-last:])),
        "evaluations": accounts.evaluations,
        "messages": accounts.messages,
        "actions_sent": accounts.actions_sent,
        "moves_per_camera": moves / len(trial.moves),
        "bytes_sent": accounts.bytes_sent,
    }


def _tour_measures(trials: list[Result]) -> dict[str, float | None]:
    """Return the mean of each tour figure over these trials, or None if they are not tours."""
    found = [trial.staleness for trial in trials if trial.staleness]
    return {key: float(np.mean([getattr(one, key) for one in found])) if found else None for key in TOUR_KEYS}


def _any_tour(all_series: list[Series]) -> bool:
    return any(trial.staleness for series in all_series for trial in series.trials)


@dataclass(frozen=True)
class Comparison:
    """The outcome of `compare`: the trials of several policies, with their statistics.

    In the methods, `level` is the coverage (0 to 1) that the policies are timed to reach. By default it is 95 % of the
    best mean final coverage on each site.

    Attributes:
        series: One `Series` for each site, policy and bandwidth.
        timings: Pairs (τ_f, τ_c): the seconds for one evaluation of f, and for sending one action.
    """

    series: list[Series]
    timings: list[tuple[float, float]]

    def table(self, level: float | None = None) -> list[dict[str, Any]]:
        """Return one row for each series, with its means over the seeds. The keys are the columns of table.csv."""
        rows = [_summary(series) for series in self.series]
        for row, series in zip(rows, self.series, strict=True):
            best = max(other["final_coverage"] for other in rows if other["site"] == row["site"])
            row["level"] = _LEVEL * best if level is None else level
            for timing in self.timings:
                row[time_key(timing)] = series.time_to(row["level"], timing)
            row["bytes_sent"] = row.pop("bytes_sent")  # last, so that the other columns keep their places
            if _any_tour(self.series):
                row |= _tour_measures(series.trials)
        return rows

    def to_json(self, level: float | None = None) -> dict[str, Any]:
        """Return the content of comparison.json."""
        notes = sorted(
            {
                f"{series.site}, {series.label}: {note}" if trial.staleness else note  # name the tour
                for series in self.series
                for trial in series.trials
                for note in trial.notes
            }
        )
        return {"version": VERSION, "timings": self.timings, "table": self.table(level), "notes": notes}

    def write(self, folder: str | Path, level: float | None = None) -> None:
        """Write comparison.json, table.csv, trials.csv, curves.csv, figure.png and figure.pdf into `folder`.

        Raises:
            InputError: If the folder or a file cannot be written.
        """
        folder = make_folder(folder)
        content = self.to_json(level)
        curves = [(series, _mean_curve(series, timing)) for series in self.series for timing in self.timings]
        write_atomic(folder / "comparison.json", json.dumps(content) + "\n")
        write_atomic(folder / "table.csv", to_csv(content["table"]))
        write_atomic(folder / "trials.csv", to_csv(_trial_rows(self.series)))
        write_atomic(folder / "curves.csv", to_csv(_curve_rows(curves)))
        write_figure([curve for _, curve in curves], folder)


def _summary(series: Series) -> dict[str, Any]:
    """Return the columns of a series' row that do not depend on the other rows."""
    trials = [_measures(trial) for trial in series.trials]
    means = {key: float(np.mean([trial[key] for trial in trials])) for key in trials[0]}
    interval = _confidence_interval([trial["final_coverage"] for trial in trials])
    return {**_names(series), "trials": len(trials), **means, "final_coverage_ci95": interval}


def _confidence_interval(values: list[float]) -> float | None:
    """Return half the width of the mean's 95 % confidence interval, by Student's t."""
    from scipy.special import stdtrit  # slow to import

    count = len(values)
    if count < 2:
        return None
    standard_error = np.std(values, ddof=1) / count**0.5
    return float(stdtrit(count - 1, 0.975) * standard_error)


def _mean_curve(series: Series, timing: tuple[float, float]) -> Curve:
    ends = series.ends(timing)
    evenly_spread = np.linspace(0, len(ends) - 1, _CURVE_POINTS).astype(int)
    times = ends[np.unique(evenly_spread)]
    trials = series.curves(timing, times)
    return Curve(
        site=series.site,
        label=series.label,
        timing=timing,
        times=times,
        mean=trials.mean(axis=0),
        deviation=trials.std(axis=0),
    )


def _trial_rows(all_series: list[Series]) -> Iterator[dict[str, Any]]:
    any_tour = _any_tour(all_series)
    for series in all_series:
        for trial in series.trials:
            of_tour = _tour_measures([trial]) if any_tour else {}
            yield {**_names(series), "seed": trial.seed, **_measures(trial), **of_tour}


def _curve_rows(curves: list[tuple[Series, Curve]]) -> Iterator[dict[str, Any]]:
    for series, curve in curves:
        tau_f, tau_c = curve.timing
        for time, mean, deviation in np.column_stack([curve.times, curve.mean, curve.deviation]).tolist():
            point = {"time": time, "coverage": mean, "coverage_sd": deviation}
            yield {**_names(series), "tau_f": tau_f, "tau_c": tau_c, **point}


def _names(series: Series) -> dict[str, Any]:
    return {"site": series.site, "policy": series.policy, "neighbors": series.neighbors}


def time_key(timing: tuple[float, float]) -> str:
    """Return the name of the column with the time to reach the coverage level."""
    tau_f, tau_c = timing
    return f"time_to_level_{tau_f:g}_{tau_c:g}"
