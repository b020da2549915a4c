"""One camera's deliberation: mean-field annealing of its distribution over its own actions.

Each step mixes the distribution with the softmax of the actions' expected gains, at a temperature that falls
geometrically. Gains are in shares of the camera's best footprint.

There is no common clock. A round is a whole step only if every chosen neighbour was heard and is not behind. If
only a share of them were, it is that share squared of a step. So loss and delay make it take longer, and cameras that
started apart close up.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.policies.interface import DONE, MOST_INCLINED
from anaconda_ros.site import Footprint

_HOT, _COLD = 0.1, 0.018  # the first and last temperature

# The mix is the softmax's part in a whole step. Neighbours step at the same time, and with too large a mix they
# swing to and fro together. So it shrinks when a step goes back on the last, and grows while they agree.
_FIRST_MIX, _LEAST_MIX, _MOST_MIX = 0.4, 0.15, 0.95
_MIX_CHANGE = 0.4
_MIX_SPREAD = 0.5  # each step's is drawn within this share of that, or cameras that are alike would never part

_LEAST_PACE = 0.03  # of a step in a round, so that it ends whatever the neighbours say
_LAG = 0.3  # steps that a neighbour may be behind and still count
_ROUNDING = 1e-9


class Deliberation:
    """`probabilities` is (actions,)."""

    def __init__(self, steps: int, probabilities: Floats, start: float = 0.0) -> None:
        """`start` is the part of the way, from 0 to 1, that is skipped."""
        self.probabilities = probabilities
        self.rounds = 0  # that it has taken
        self._steps = steps
        self._step = start * steps
        self._mix = _FIRST_MIX
        self._last_pull: Floats | None = None  # (actions,)
        self._pace = 0.0  # of the next step; none until a round has been heard

    @property
    def is_over(self) -> bool:
        return self._step >= self._steps - _ROUNDING

    @property
    def progress(self) -> int:
        """For the message: from 0 to just under DONE."""
        return min(DONE - 1, round(DONE * self._step / self._steps))

    def reheat(self) -> None:
        """Go back to the first temperature."""
        self._step = 0.0

    def keep_pace_with(self, neighbors: list[int | None]) -> None:
        """After a round: the progress of each chosen neighbour, or None if it was not heard."""
        needed = DONE * (self._step - _LAG) / self._steps - 1  # one less for the rounding in `progress`
        abreast = sum(progress is not None and progress >= needed for progress in neighbors)
        self._pace = max(_LEAST_PACE, (abreast / len(neighbors)) ** 2) if neighbors else 1.0

    def advance(self, gains: Floats, taste: Floats, uniform: float) -> None:
        """Take the next step. `taste` is added to the gains, less and less. `uniform` is a random number below 1."""
        self.rounds += 1
        self._step = min(self._steps, self._step + self._pace)
        temperature = _HOT * (_COLD / _HOT) ** (self._step / self._steps)
        pull = softmax(gains + taste * temperature / _HOT, temperature) - self.probabilities
        if self._last_pull is not None:
            goes_back = (pull * self._last_pull).sum() < 0
            change = -_MIX_CHANGE if goes_back else _MIX_CHANGE
            self._mix = min(_MOST_MIX, max(_LEAST_MIX, self._mix * (1 + change * self._pace)))
        self._last_pull = pull
        mix = min(1.0, self._mix * (1 + _MIX_SPREAD * (2 * uniform - 1)))
        self.probabilities = self.probabilities + mix * self._pace * pull


def likeliest(probabilities: Floats, footprints: Sequence[Footprint], most: int = MOST_INCLINED) -> ActionProbabilities:
    """What is told of a distribution: only a few actions, so that a message is small however many a camera has."""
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
    """The distribution that favours an action by exp(gain / temperature)."""
    weights = np.exp((gains - gains.max()) / temperature)
    probabilities: Floats = weights / weights.sum()
    return probabilities
