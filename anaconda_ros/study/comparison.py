"""Monte Carlo comparison of policies. With no arguments it is the paper's experiment."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from anaconda_ros.errors import InputError
from anaconda_ros.policies.registry import try_policy
from anaconda_ros.report import Result
from anaconda_ros.report.comparison import PAPER_TIMINGS, Comparison, Series
from anaconda_ros.site import Site, paper_scene
from anaconda_ros.study.baselines import BASELINES
from anaconda_ros.study.simulator import simulate

_NO_BANDWIDTH = ("greedy", "dfs-sg")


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
    """Run every policy, with every α in `neighbors`, on every site with every seed.

    `sites` maps a name to a site, or to the size of a random scene that each seed draws anew. Trials go through joblib,
    so a `joblib.parallel_config` around the call decides where they run. `on_trial` gets the number done.
    """
    from joblib import Parallel, delayed
    from joblib.parallel import get_active_backend

    sites = sites or {"60 cameras": 60}
    variants = [(p, a) for p in policies for a in ([None] if p in _NO_BANDWIDTH else neighbors)]
    variants = list(dict.fromkeys(variants))
    if not (variants and seeds):
        raise InputError("there is nothing to compare: give at least one policy, bandwidth and seed")
    for policy in policies:
        if policy not in BASELINES:
            try_policy(policy, paper_scene(0, 1))
    jobs = [(name, seed) for name in sites for seed in seeds]
    streams = getattr(get_active_backend()[0], "supports_return_generator", False)
    run = Parallel(n_jobs=workers, return_as="generator" if streams else "list")
    series = {(name, *variant): Series(name, *variant, []) for name in sites for variant in variants}
    trials = run(delayed(_trial)(sites[name], seed, variants, rounds) for name, seed in jobs)
    for done, results in enumerate(trials):
        for variant, result in zip(variants, results, strict=True):
            series[(jobs[done][0], *variant)].trials.append(result)
        if on_trial:
            on_trial(done + 1)
    return Comparison(list(series.values()), list(timings))


def _trial(site: Site | int, seed: int, variants: list[tuple[str, int | None]], rounds: int) -> list[Result]:
    site = paper_scene(seed, site) if isinstance(site, int) else site
    site.actions  # noqa: B018 (made once, for all variants)
    results = [simulate(site, policy, rounds=rounds, seed=seed, neighbors=alpha) for policy, alpha in variants]
    return [replace(result, aims={}, neighbors={}, replay=[]) for result in results]
