"""The weight vectors of Algorithms 2 and 3, kept as logarithms so that they cannot overflow.

A vector lies along an array's last axis. The paper's `w ← w · exp(x)` is then `log_w += x`.

The paper's rates need the horizon T. With no horizon (ours, not the paper's), the rates are those of T = 300, and no
weight falls below e^-8 of the largest. A learner then recovers from a change in the same time however long it has run.
"""

from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Bools, Floats, Ints

ASSUMED_HORIZON = 300
LOG_OF_ZERO = -1e30  # the logarithm of a weight that is never drawn; -inf would turn sums into NaN
_LOG_FLOOR = -8.0


class Draw(NamedTuple):
    """One draw from each vector's distribution, which is `weights / total`."""

    picked: Ints  # an index into each vector
    weights: Floats
    total: Floats


def draw_from(log_weights: Floats, uniform: Floats) -> Draw:
    """Draw from each vector by inverting its cumulative sum. `uniform` holds one number in [0, 1) for each."""
    weights = np.exp(log_weights)
    cumulative = weights.cumsum(axis=-1)
    total = cumulative[..., -1]
    passed = cumulative > (uniform * total)[..., None]
    return Draw(passed.argmax(axis=-1), weights, total)


def rescaled(log_weights: Floats, allowed: Bools, horizon: int | None) -> Floats:
    """The same distributions with a largest weight of 1; and with no horizon, the floor under all that is allowed.

    It overwrites `log_weights`.
    """
    # This is max(axis=-1), which numpy is slow at when that axis is short.
    largest = np.ascontiguousarray(log_weights.T).max(axis=0).T
    log_weights -= largest[..., None]
    if horizon:
        return log_weights
    return np.maximum(log_weights, np.where(allowed, _LOG_FLOOR, LOG_OF_ZERO))
