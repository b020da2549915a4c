"""The best aims that a central search finds, and how far they can be from the best possible."""

import time

import numpy as np

from anaconda_ros.coverage import Coverage
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.report import Plan
from anaconda_ros.site import Site


def plan(site: Site, *, seed: int = 0, time_limit: float = 60.0) -> Plan:
    """Search and bound for about `time_limit` seconds at the most. The bound is true however short that is."""
    from scipy import sparse  # slow to import, and only needed here

    from anaconda_ros.study.planning.annealing import anneal
    from anaconda_ros.study.planning.bounds import upper_bound
    from anaconda_ros.study.planning.regions import exact_regions, sampled_regions

    end = time.monotonic() + time_limit

    def after(share: float) -> float:
        return end - (1 - share) * (end - time.monotonic())

    objective, ground = Coverage(site), Ground(site)
    counts = np.array([len(own) for own in site.actions])
    overlapping = objective.overlapping(site.actions)
    starts = np.cumsum([0, *map(len, overlapping)])
    links = np.ones(starts[-1]), np.array([j for others in overlapping for j in others], dtype=int), starts
    count, parts = sparse.csgraph.connected_components(sparse.csr_matrix(links, (len(counts),) * 2))

    aims, searched = anneal(sampled_regions(ground, site.actions), counts, overlapping, parts, seed, after(0.5))
    regions, cut = exact_regions(ground, site.actions, parts, after(0.7))
    bound = upper_bound(regions, counts, end) * (1 + 1e-9)  # for rounding
    in_full = searched and cut and time.monotonic() <= end
    return Plan(
        seed=seed,
        coverage=min(1.0, objective.value(chosen(site.actions, aims)) / objective.total),
        upper_bound=min(1.0, bound / objective.total),
        aims={camera.id: int(aim) for camera, aim in zip(site.cameras, aims, strict=True)},
        parts=int(count),
        notes=[] if in_full else ["the work was cut short: the bound holds, but more time may tighten it"],
    )
