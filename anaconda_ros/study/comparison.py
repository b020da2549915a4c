"""Monte Carlo comparison of policies. With no arguments it is the paper's experiment."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from anaconda_ros.errors import InputError
from anaconda_ros.policies.registry import try_policy
from anaconda_ros.report import Result
from anaconda_ros.report.comparison import PAPER_TIMINGS, Comparison, Series
from anaconda_ros.site import Site, paper_scene
from anaconda_ros.study.baselines.registry import baseline_uses_bandwidth, find_baseline
from anaconda_ros.study.simulator import simulate


class _Variant(NamedTuple):
    policy: str
    neighbors: int | None  # None for a baseline that has no α


def compare(
    policies: Sequence[str] = ("anaconda", "dfs-sg"),
    *,
    neighbors: Sequence[int] = (0, 1, 3, 5),
    sites: Mapping[str, Site | int] | None = None,
    seeds: Sequence[int] = range(30),
    rounds: int = 300,
    timings: Sequence[tuple[float, float]] = PAPER_TIMINGS,
    workers: int = -1,
    on_trial: Callable[[int], None] | None = None,
) -> Comparison:
    """Simulate every policy with every bandwidth, site and seed, and return the `Comparison`.

    Args:
        policies: Names with settings, as for `--policy`.
        neighbors: The bandwidths α to try.
        sites: Sites by name. A number in place of a site is the size of a random scene, which each seed draws anew.
        seeds: One trial is run for each.
        rounds: The length of a trial.
        timings: Pairs of the seconds that one evaluation of the objective takes, and that sending one action takes.
        workers: How many processes to use, or -1 for all cores. A surrounding `joblib.parallel_config` also applies.
        on_trial: Called with the number of trials done.

    Raises:
        InputError: A policy's name or setting is not valid, or there is nothing to compare.
    """
    from joblib import Parallel, delayed  # slow to import
    from joblib.parallel import get_active_backend

    sites = sites or {"60 cameras": 60}
    variants = _variants(policies, neighbors)
    if not (variants and seeds):
        raise InputError("there is nothing to compare: give at least one policy, bandwidth and seed")

    # Where the backend can, it hands over each trial as it ends, so that progress shows.
    backend, _ = get_active_backend()
    streams = getattr(backend, "supports_return_generator", False)
    parallel = Parallel(n_jobs=workers, return_as="generator" if streams else "list")
    jobs = [(name, seed) for name in sites for seed in seeds]
    trials = parallel(delayed(_trial)(sites[name], seed, variants, rounds) for name, seed in jobs)

    series = {
        (name, variant): Series(site=name, policy=variant.policy, neighbors=variant.neighbors, trials=[])
        for name in sites
        for variant in variants
    }
    for done, ((name, _), results) in enumerate(zip(jobs, trials, strict=True), start=1):
        for variant, result in zip(variants, results, strict=True):
            series[name, variant].trials.append(result)
        if on_trial:
            on_trial(done)
    return Comparison(list(series.values()), list(timings))


def _variants(policies: Sequence[str], neighbors: Sequence[int]) -> list[_Variant]:
    """Pair each policy with each α, once. A bad name or setting is rejected here, before any trial starts."""
    variants = []
    for policy in policies:
        if find_baseline(policy):
            uses_bandwidth = baseline_uses_bandwidth(policy)
        else:
            uses_bandwidth = try_policy(policy, paper_scene(0, 1)).needs.uses_neighbors
        alphas = neighbors if uses_bandwidth else [None]
        variants += [_Variant(policy, alpha) for alpha in alphas]
    return list(dict.fromkeys(variants))


def _trial(site: Site | int, seed: int, variants: list[_Variant], rounds: int) -> list[Result]:
    site = paper_scene(seed, site) if isinstance(site, int) else site
    site.actions  # noqa: B018 (made once, for all variants)
    results = [simulate(site, policy, rounds=rounds, seed=seed, neighbors=alpha) for policy, alpha in variants]
    # A comparison reads none of these, and they would have to travel back from the worker.
    return [replace(result, aims={}, neighbors={}, replay=[]) for result in results]
