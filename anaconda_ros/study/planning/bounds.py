"""An upper bound on f, from the linear relaxation of choosing one action a camera.

Put a price between 0 and its value on each region. No choice of actions is worth more than the regions' value above
their prices, plus each camera's dearest action. That holds for any prices, so the bound is true whenever the work
stops. The best prices solve the relaxation's dual, and a primal-dual iteration closes in on them.
"""

import time

import numpy as np

from anaconda_ros.site.footprint import Array
from anaconda_ros.study.planning.regions import Regions

_GAP = 2e-4  # stop when the bound is this close to the relaxation's optimum
_MAX_STEPS = 6000
_CHECK = 50


def upper_bound(regions: Regions, counts: Array, deadline: float) -> float:
    """The bound for cameras with these numbers of actions."""
    seen, value = regions.seen.tocsr(), regions.value
    seen_by = seen.T.tocsr()
    first = np.cumsum(counts) - counts

    def bound(price: Array) -> float:
        return float(value @ (1 - price) + np.maximum.reduceat(seen @ (value * price), first).sum())

    def each(reduce: np.ufunc, numbers: Array) -> Array:
        return np.repeat(reduce.reduceat(numbers, first), counts)

    rate = 2 / np.maximum(each(np.maximum, seen @ value), 1e-300)
    log_mix, mix = np.zeros(counts.sum()), np.repeat(1 / counts, counts)  # each camera's blend of actions
    price = np.full(len(value), 0.5)  # as a share of the value
    best, reached = min(bound(np.zeros_like(price)), bound(np.ones_like(price))), 0.0
    mean_price, mean_mix = price.copy(), mix.copy()
    for step in range(1, _MAX_STEPS):
        if best - reached <= _GAP * best or time.monotonic() > deadline:
            break
        log_mix += rate * (seen @ (value * price))
        log_mix = np.maximum(log_mix - each(np.maximum, log_mix), -30)
        before, mix = mix, np.exp(log_mix)
        mix /= each(np.add, mix)
        price = np.clip(price + 0.5 * (1 - seen_by @ (2 * mix - before)), 0, 1)
        weight = 4 / (step + 3)  # an average that favours late steps
        mean_price += weight * (price - mean_price)
        mean_mix += weight * (mix - mean_mix)
        if step % _CHECK == 0:
            best = min(best, bound(price), bound(mean_price))
            reached = max(reached, *(float(value @ np.minimum(1, seen_by @ x)) for x in (mix, mean_mix)))
    return best
