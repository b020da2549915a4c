"""The best aims that a central search finds, and how far they can be from the best possible."""

import time

import numpy as np

from anaconda_ros.arrays import Ints
from anaconda_ros.coverage import Coverage
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.coverage.indexing import offsets
from anaconda_ros.coverage.objective import chosen
from anaconda_ros.report import Plan
from anaconda_ros.site import Site

# Each step may take this share of the time that is left when it starts. The bound gets the rest.
_SEARCH_SHARE = 0.5
_CUTTING_SHARE = 0.7
_ROUNDING_ALLOWANCE = 1 + 1e-9  # keeps a bound that is tight from falling just below the optimum
_CUT_SHORT = "the work was cut short: the bound holds, but more time may tighten it"


def plan(site: Site, *, seed: int = 0, time_limit: float = 60.0) -> Plan:
    """Search centrally for the best fixed aims, and return them as a `Plan` with an upper bound on any coverage.

    Args:
        site: The site.
        seed: The seed of the search.
        time_limit: Roughly the most seconds to spend. The bound is true however short this is.
    """
    # These need scipy, which is slow to import.
    from anaconda_ros.study.planning.annealing import anneal
    from anaconda_ros.study.planning.bounds import upper_bound
    from anaconda_ros.study.planning.regions import exact_regions, sampled_regions

    deadline = time.monotonic() + time_limit
    objective = Coverage(site)
    ground = Ground(site)
    actions = [allowed.footprints for allowed in site.offers]
    action_counts = np.array([len(own) for own in actions])  # (cameras,)
    overlapping = objective.overlapping(actions)
    parts = _independent_parts(overlapping)

    # The search can do with sampled regions. The bound is a proof, and needs exact ones.
    sampled = sampled_regions(ground, actions)
    aims, searched_in_full = anneal(
        sampled, action_counts, overlapping, parts, seed=seed, deadline=_after(_SEARCH_SHARE, deadline)
    )
    exact, cut_in_full = exact_regions(ground, actions, parts, deadline=_after(_CUTTING_SHARE, deadline))
    bound = upper_bound(exact, action_counts, deadline) * _ROUNDING_ALLOWANCE
    complete = searched_in_full and cut_in_full and time.monotonic() <= deadline

    value = objective.value(chosen(actions, aims))
    return Plan(
        seed=seed,
        coverage=min(1.0, value / objective.total),
        upper_bound=min(1.0, bound / objective.total),
        aims={
            camera.id: allowed.actions[index]
            for camera, allowed, index in zip(site.cameras, site.offers, aims, strict=True)
        },
        parts=int(parts.max()) + 1,
        notes=[] if complete else [_CUT_SHORT],
    )


def _after(share: float, deadline: float) -> float:
    """The moment when this share of the time from now to the deadline has passed."""
    now = time.monotonic()
    return now + share * (deadline - now)


def _independent_parts(overlapping: list[list[int]]) -> Ints:
    """(cameras,): the number of each camera's part, from 0. Cameras of different parts cannot overlap."""
    from scipy import sparse

    cameras = len(overlapping)
    columns = np.array([other for others in overlapping for other in others], dtype=int)
    row_starts = offsets(len(others) for others in overlapping)
    graph = sparse.csr_matrix((np.ones(len(columns)), columns, row_starts), shape=(cameras, cameras))
    _, parts = sparse.csgraph.connected_components(graph)
    return parts
