"""The position prior: ground near a candidate is likely to be covered by that candidate, and so is worth less.

It needs no message, only where the candidates stand. `steady`, `meanfield` and `dfs-sg,prior=true` use it.
"""

import numpy as np

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.policies.team import Team

_PENALTY = 0.4  # for each candidate that stands at a footprint's centre
_RADIUS = 1.5  # in the camera's own reaches: a candidate this far from the centre no longer counts


def crowding_penalty(team: Team, counted: Bools) -> Floats:
    """Return the (cameras, actions) penalty, from 0 to 1. Multiply an action's gain by exp(−penalty).

    `counted` is (cameras, candidates), and marks the candidates that count.
    """
    centres = team.gains.centres  # (cameras, actions, 2); NaN for an action that sees nothing
    east = centres[:, :, 0, None] - team.places[:, None, 0]  # (cameras, actions, candidates)
    north = centres[:, :, 1, None] - team.places[:, None, 1]
    radius = _RADIUS * team.reach[:, None, None]
    nearness = np.fmax(0, 1 - np.hypot(east, north) / radius) * counted[:, None]  # fmax turns NaN into 0

    # Unlike `sum`, `cumsum` adds in order, so the last bit does not depend on how wide the batch is.
    crowding = nearness.cumsum(axis=2)[..., -1]  # (cameras, actions)

    # Only differences matter: the least crowded action that sees any ground gets no penalty.
    useful = team.gains.alone > 0
    least = np.where(useful, crowding, crowding.max(axis=1, keepdims=True)).min(axis=1, keepdims=True)
    penalty: Floats = np.clip(_PENALTY * (crowding - least), 0, 1)
    return penalty
