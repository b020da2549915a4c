"""`anaconda-ros compare`: compare policies over many scenes."""

import argparse
import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from anaconda_ros.cli.common import add_json_flag, bounded, print_notes, print_table
from anaconda_ros.cli.progress import progress
from anaconda_ros.errors import InputError, RunError
from anaconda_ros.files import make_folder
from anaconda_ros.report.comparison import PAPER_TIMINGS, time_key
from anaconda_ros.site import Site, load_site
from anaconda_ros.study import compare


def _list_of(kind: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    return lambda text: [kind(part) for part in text.split(",")]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    alphas = _list_of(bounded(int, 0, 1000))
    seconds = _list_of(bounded(float, 0))
    count = bounded(int, 1, 100_000)
    add("sites", nargs="*", metavar="SITE", help="site files (default: random scenes like the paper's)")
    text = "policies to compare, each as NAME[,SETTING=VALUE] (default: anaconda,dfs-sg)"
    add("--policy", "--policies", action="append", metavar="A,B", help=text)
    text = "values of α, the number of other cameras that each one listens to (default: 0,1,3,5)"
    add("--neighbors", type=alphas, default=[0, 1, 3, 5], metavar="A,B", help=text)
    add("--cameras", type=_list_of(count), metavar="N,M", help="numbers of cameras in the random scenes (default: 60)")
    add("--scenes", type=count, default=30, metavar="N", help="number of seeds to try (default: 30)")
    add("--seed", type=bounded(int, 0), default=0, help="first seed (default: 0)")
    add("--rounds", type=bounded(int, 1), default=300, metavar="T", help="rounds in each trial (default: 300)")
    text = "seconds to evaluate coverage once, and to send one action; repeat for more panels (default: the paper's)"
    add("--timing", type=seconds, action="append", metavar="TF,TC", help=text)
    text = "report the time to reach this coverage, from 0 to 1 (default: 95 %% of the best final coverage)"
    add("--level", type=bounded(float, 0, 1), help=text)
    add("--workers", type=bounded(int, 1, 1024), default=-1, metavar="N", help="processes (default: one per core)")
    add("--dask", metavar="ADDRESS", help="run the trials on the Dask cluster with this scheduler")
    add("--out", default="out/compare", metavar="DIR", help="folder for the figure and tables (default: out/compare)")
    add_json_flag(parser)


def execute(arguments: argparse.Namespace) -> int:
    policies = _policies(arguments.policy or ["anaconda,dfs-sg"])
    timings = _timings(arguments.timing or PAPER_TIMINGS)
    sites: dict[str, Site | int] = {path: load_site(path) for path in arguments.sites}
    if arguments.cameras or not sites:
        sites |= {f"{size} cameras": size for size in arguments.cameras or [60]}
    make_folder(arguments.out)
    with _cluster(arguments.dask), progress("scenes", len(sites) * arguments.scenes) as done:
        comparison = compare(
            policies,
            neighbors=arguments.neighbors,
            sites=sites,
            seeds=range(arguments.seed, arguments.seed + arguments.scenes),
            rounds=arguments.rounds,
            timings=timings,
            workers=arguments.workers,
            on_trial=done,
        )
    comparison.write(arguments.out, arguments.level)
    content = comparison.to_json(arguments.level)
    print_notes(content["notes"])
    if arguments.json:
        print(json.dumps(content))
    else:
        for site in sites:
            rows = [row for row in content["table"] if row["site"] == site]
            _print_coverage(rows, timings)
            _print_ages([row for row in rows if row.get("mean_age") is not None])
        print(f"The figure and the tables are in {arguments.out}")
    return 0


def _policies(texts: list[str]) -> list[str]:
    """Split lists of policies. A comma starts the next policy, unless it is followed by SETTING=VALUE."""
    return [policy.strip() for text in texts for policy in re.split(r",(?![^,]*=)", text)]


def _timings(given: Sequence[Sequence[float]]) -> list[tuple[float, float]]:
    if any(len(timing) != 2 for timing in given):
        raise InputError("--timing: give two times in seconds, as in 0.01,0.05")
    return list(dict.fromkeys((tau_f, tau_c) for tau_f, tau_c in given))


@contextmanager
def _cluster(address: str | None) -> Iterator[None]:
    if address is None:
        yield
        return
    from joblib import parallel_config

    try:
        from distributed import Client
    except ImportError:
        raise RunError("--dask needs Dask: pip install distributed") from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"--dask: cannot reach {address}: {error}") from None
    with client, parallel_config(backend="dask"):
        yield


def _print_coverage(rows: list[dict[str, Any]], timings: list[tuple[float, float]]) -> None:
    title = f"{rows[0]['site']}, {rows[0]['trials']} seeds"
    level = f"{100 * rows[0]['level']:.1f} %"
    caption = f"The times are to reach {level} coverage, at the costs τf/τc. ± is the 95 % confidence interval."
    panels = [f"{tau_f:g}/{tau_c:g} (s)" for tau_f, tau_c in timings]
    headings = ["policy", "α", "final %", "±", *panels, "messages", "actions sent", "kB sent", "moves each"]
    lines = []
    for row in rows:
        spread = "" if row["final_coverage_ci95"] is None else f"{100 * row['final_coverage_ci95']:.1f}"
        times = ("never" if row[key] is None else f"{row[key]:.1f}" for key in map(time_key, timings))
        traffic = [f"{count:,.0f}" for count in (row["messages"], row["actions_sent"], row["bytes_sent"] / 1000)]
        moves = f"{row['moves_per_camera']:.1f}"
        coverage = f"{100 * row['final_coverage']:.1f}"
        lines.append([row["policy"], _alpha(row), coverage, spread, *times, *traffic, moves])
    print_table(headings, lines, numeric=True, title=title, caption=caption)


def _print_ages(tours: list[dict[str, Any]]) -> None:
    lines = []
    for row in tours:
        figures = f"{row['mean_age']:.2f}", f"{row['longest_wait']:.0f}", f"{100 * row['in_view']:.1f}"
        lines.append([row["policy"], _alpha(row), *figures])
    if lines:
        headings = ["tour", "α", "mean age", "longest wait", "in view at a time, %"]
        caption = "In rounds, over the second half, of the ground that can be seen."
        print_table(headings, lines, numeric=True, caption=caption)


def _alpha(row: dict[str, Any]) -> str:
    return "" if row["neighbors"] is None else str(row["neighbors"])
