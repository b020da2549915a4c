"""One camera's deliberation: mean-field annealing of its distribution over its own actions.

Each step mixes the distribution with the softmax of the actions' expected gains, at a temperature that falls
geometrically. Gains are in shares of the camera's best footprint.

There is no common clock. A round is a whole step only if every chosen neighbour was heard and is not behind. If only
half of them were, it is a quarter of a step. So loss and delay make a deliberation take longer, and a camera that
started early waits for the others.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.policies.messages import FULL_PROGRESS, MAX_REPORTED_ACTIONS
from anaconda_ros.site import Footprint

_HOT, _COLD = 0.1, 0.018  # the first and last temperature

# The mix is the weight of the softmax in a whole step. Neighbours step at the same time, and oscillate if the mix is
# too large. So it shrinks when a step reverses the last one, and grows otherwise.
_FIRST_MIX, _MIN_MIX, _MAX_MIX = 0.4, 0.15, 0.95
_MIX_CHANGE = 0.4
_MIX_SPREAD = 0.5  # the mix varies at random by this share, or equal cameras would always choose alike

_MIN_PACE = 0.03  # of a step in a round, so that it ends whatever the neighbours say
_LAG = 0.3  # steps that a neighbour may be behind and still count
_ROUNDING = 1e-9


class Deliberation:
    """One camera's (actions,) `probabilities` on their way to a decision, which takes `steps` whole steps."""

    def __init__(self, steps: int, probabilities: Floats, start: float = 0.0) -> None:
        """`start` is the share of the steps that is skipped."""
        self.probabilities = probabilities
        self.rounds = 0  # so far
        self._steps = steps
        self._step = start * steps
        self._mix = _FIRST_MIX
        self._last_direction: Floats | None = None  # (actions,)
        self._pace = 0.0  # of the next step; none until a round has been heard

    @property
    def is_over(self) -> bool:
        return self._step >= self._steps - _ROUNDING

    @property
    def progress(self) -> int:
        """How far it has come, from 0 to just under FULL_PROGRESS, as messages carry it."""
        return min(FULL_PROGRESS - 1, round(FULL_PROGRESS * self._step / self._steps))

    def reheat(self) -> None:
        """Go back to the first temperature."""
        self._step = 0.0

    def keep_pace_with(self, neighbors: list[int | None]) -> None:
        """Set the size of the next step from each chosen neighbour's progress, which is None if it was not heard."""
        needed = FULL_PROGRESS * (self._step - _LAG) / self._steps - 1  # one less for the rounding in `progress`
        level = sum(progress is not None and progress >= needed for progress in neighbors)
        self._pace = max(_MIN_PACE, (level / len(neighbors)) ** 2) if neighbors else 1.0

    def advance(self, gains: Floats, tie_break: Floats, uniform: float) -> None:
        """Take the next step. `tie_break` fades with the temperature. `uniform` is a random number below 1."""
        self.rounds += 1
        self._step = min(self._steps, self._step + self._pace)
        temperature = _HOT * (_COLD / _HOT) ** (self._step / self._steps)
        direction = softmax(gains + tie_break * temperature / _HOT, temperature) - self.probabilities
        if self._last_direction is not None:
            reverses = (direction * self._last_direction).sum() < 0
            change = -_MIX_CHANGE if reverses else _MIX_CHANGE
            self._mix = min(_MAX_MIX, max(_MIN_MIX, self._mix * (1 + change * self._pace)))
        self._last_direction = direction
        mix = min(1.0, self._mix * (1 + _MIX_SPREAD * (2 * uniform - 1)))
        self.probabilities = self.probabilities + mix * self._pace * direction


def likeliest(
    probabilities: Floats, footprints: Sequence[Footprint], most: int = MAX_REPORTED_ACTIONS
) -> ActionProbabilities:
    """Cut a distribution down to its likeliest actions, so that a message is small however many a camera has."""
    actions = np.argsort(-probabilities, kind="stable")[:most]
    actions.sort()  # an action then keeps much the same shares from round to round, and the gains their noise
    cumulative = probabilities[actions].cumsum()
    ends = np.rint(SHARES * cumulative / cumulative[-1]).astype(int).tolist()  # so that the shares add up
    shares = [end - start for start, end in pairwise([0, *ends])]
    return ActionProbabilities(
        footprints=tuple(footprints[action] for action, share in zip(actions.tolist(), shares, strict=True) if share),
        shares=tuple(share for share in shares if share),
    )


def softmax(gains: Floats, temperature: float) -> Floats:
    """Return the distribution that favours an action by exp(gain / temperature)."""
    weights = np.exp((gains - gains.max()) / temperature)
    probabilities: Floats = weights / weights.sum()
    return probabilities
