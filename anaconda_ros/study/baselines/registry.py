"""Finding the baseline that `--policy` names."""

from collections.abc import Callable
from functools import partial

from anaconda_ros.coverage import Objective
from anaconda_ros.policies.settings import name_in, settings_in
from anaconda_ros.site import Site
from anaconda_ros.study.baselines.cdcg import cdcg
from anaconda_ros.study.baselines.decisions import Decisions
from anaconda_ros.study.baselines.rag import rag
from anaconda_ros.study.baselines.sequential import dfs_sg, greedy

Baseline = Callable[[Site, Objective], Decisions]

_BASELINES: dict[str, Baseline] = {"greedy": greedy, "dfs-sg": dfs_sg, "rag": rag, "cdcg": cdcg}


def find_baseline(spec: str) -> Baseline | None:
    """Return the baseline of `NAME` or `NAME,setting=value,…`, or None if NAME is no baseline."""
    baseline = _BASELINES.get(name_in(spec))
    return partial(baseline, **settings_in(spec, baseline)) if baseline else None


def baseline_uses_bandwidth(spec: str) -> bool:
    """Return whether α makes any difference to this baseline."""
    return _BASELINES[name_in(spec)] is rag
