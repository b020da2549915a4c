"""An upper bound on f, from the linear relaxation of choosing one action a camera.

Put a price between 0 and its value on each region. No choice of actions is worth more than the regions' value above
their prices, plus each camera's costliest action. That holds for any prices, so the bound is true whenever the work
stops. For two cameras that both see a region worth 10, and of which one could look at a region worth 4 instead:

    prices    value above them    costliest actions  bound
     0, 0          10 + 4              0 + 0          14      all that can be seen; here that is the optimum
    10, 4           0 + 0             10 + 10         20      as if nothing overlapped

The best prices solve the dual of the relaxation, in which a camera may take a mix of its actions, in shares that add up
to 1. A primal-dual iteration closes in on them: each camera shifts its mix towards its costlier actions, and a region's
price falls if the mixes see it more than once, and rises if less. The value of any mixes is at most the relaxation's
optimum, and any bound is at least that, so the two tell when to stop.
"""

import time

import numpy as np

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.study.planning.regions import Regions

_GAP = 2e-4  # stop when the bound is this close to the relaxation's optimum
_MAX_STEPS = 6000
_STEPS_A_CHECK = 50
_MIX_RATE = 2  # the step of a mix's logarithm, for an action priced like its camera's best footprint
_PRICE_RATE = 0.5
_LEAST_LOG_SHARE = -30  # so that an action that has dropped out of a mix can soon come back


def upper_bound(regions: Regions, action_counts: Ints, deadline: float) -> float:
    """The bound for cameras with these numbers of actions."""
    problem = _Relaxation(regions, action_counts)
    full_price = np.ones(len(regions.value))  # (regions,): prices are shares of the regions' values
    best_alone = problem.camera_max(problem.action_prices(full_price))  # (actions,)
    mix_rate = _MIX_RATE / np.maximum(best_alone, 1e-300)  # a camera may see nothing

    price = full_price / 2
    mix = np.repeat(1 / action_counts, action_counts)  # (actions,)
    log_mix = np.zeros_like(mix)
    mean_price, mean_mix = price.copy(), mix.copy()  # the steps circle the solution, and their means close in on it

    least_bound = min(problem.bound(np.zeros_like(price)), problem.bound(full_price))
    greatest_value = 0.0
    for step in range(1, _MAX_STEPS):
        close_enough = least_bound - greatest_value <= _GAP * least_bound
        if close_enough or time.monotonic() > deadline:
            break

        # The mixes take a step of multiplicative weights.
        log_mix += mix_rate * problem.action_prices(price)
        log_mix -= problem.camera_max(log_mix)  # keeps exp from overflowing
        log_mix = np.maximum(log_mix, _LEAST_LOG_SHARE)
        last_mix = mix
        mix = np.exp(log_mix)
        mix /= problem.camera_sum(mix)

        # The prices answer the mixes as they will be after one more such step, which damps the circling.
        next_mix = 2 * mix - last_mix
        shortfall = 1 - problem.times_seen(next_mix)  # (regions,)
        price = np.clip(price + _PRICE_RATE * shortfall, 0, 1)

        weight = 4 / (step + 3)  # a mean that favours late steps
        mean_price += weight * (price - mean_price)
        mean_mix += weight * (mix - mean_mix)

        if step % _STEPS_A_CHECK == 0:
            least_bound = min(least_bound, problem.bound(price), problem.bound(mean_price))
            greatest_value = max(greatest_value, problem.value(mix), problem.value(mean_mix))
    return least_bound


class _Relaxation:
    """The sums that the iteration needs. A price is (regions,), and a mix is (actions,)."""

    def __init__(self, regions: Regions, action_counts: Ints) -> None:
        self._seen = regions.seen.tocsr()  # (actions, regions)
        self._seen_by = self._seen.T.tocsr()  # (regions, actions)
        self._value = regions.value
        self._action_counts = action_counts
        self._first_action = np.cumsum(action_counts) - action_counts  # (cameras,)

    def bound(self, price: Floats) -> float:
        """What these prices prove: the dual's objective."""
        above_prices = self._value @ (1 - price)
        costliest_actions = np.maximum.reduceat(self.action_prices(price), self._first_action)  # (cameras,)
        return float(above_prices + costliest_actions.sum())

    def value(self, mix: Floats) -> float:
        """What these mixes see: the relaxation's objective."""
        return float(self._value @ np.minimum(1, self.times_seen(mix)))

    def action_prices(self, price: Floats) -> Floats:
        """(actions,): the price of all that each action sees."""
        return self._seen @ (self._value * price)

    def times_seen(self, mix: Floats) -> Floats:
        """(regions,): the shares of the actions that see each region, added up."""
        return self._seen_by @ mix

    def camera_max(self, numbers: Floats) -> Floats:
        """(actions,): for each action, the largest number of any action of its camera."""
        return np.maximum.reduceat(numbers, self._first_action).repeat(self._action_counts)

    def camera_sum(self, numbers: Floats) -> Floats:
        """(actions,): for each action, the sum over all actions of its camera."""
        return np.add.reduceat(numbers, self._first_action).repeat(self._action_counts)
