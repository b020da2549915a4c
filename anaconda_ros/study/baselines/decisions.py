"""What the baselines share: deciding by marginal gains, and keeping the record."""

from collections.abc import Container, Sequence

import numpy as np

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.coverage import Objective
from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.policies.sizes import footprint_bytes
from anaconda_ros.report import Accounts
from anaconda_ros.site import Site
from anaconda_ros.site.view import NO_ACTION
from anaconda_ros.study.network import BATCH_SIZE


class Decisions:
    """A baseline's run: who decided what in which round, whom it heard, and what that cost."""

    def __init__(self, site: Site, objective: Objective) -> None:
        self.site = site
        self.actions = [allowed.footprints for allowed in site.offers]  # V_i
        self.aims: Ints = np.full(
            len(site.cameras), NO_ACTION
        )  # (cameras,): an index into each camera's allowed actions
        self.rounds: list[list[int]] = []  # the cameras that decide in each
        self.values: list[float] = []  # f after each
        self.heard: list[list[int]] = [[] for _ in site.cameras]
        self.accounts = Accounts()
        self.notes: list[str] = []
        self._everyone = range(len(site.cameras))
        self.overlapping = objective.overlapping(self.actions)
        self._gains = [objective.gains(self.actions[i : i + BATCH_SIZE]) for i in self._everyone[::BATCH_SIZE]]

    def evaluate(self, i: int, known: Container[int]) -> Floats:
        """Return camera i's marginal gains, given the actions of those `known` cameras that have decided."""
        gains = self._marginal_gain(i, known)
        self.accounts.evaluations += len(gains)
        return gains

    def action_bytes(self, i: int) -> int:
        """Return the bytes that camera i's chosen action adds to a message."""
        return footprint_bytes(self.actions[i][self.aims[i]])

    def expected_gains(self, others: Sequence[Sequence[ActionProbabilities]]) -> list[Floats]:
        """Return every camera's expected gains, given its probabilities for the others' actions."""
        found = []
        for gains, first in zip(self._gains, self._everyone[::BATCH_SIZE], strict=True):
            gains.evaluations.fill(0)
            padded = gains.expected_gain(others[first : first + BATCH_SIZE], np.arange(len(gains.counts)))
            found += [own[:count] for own, count in zip(padded, gains.counts.tolist(), strict=True)]
            self.accounts.evaluations += int(gains.evaluations.sum())
        return found

    def most_evaluations(self) -> int:
        """Return the evaluations of the slowest camera in the last `expected_gains`."""
        return max(int(gains.evaluations.max()) for gains in self._gains)

    def commit(self, actions: dict[int, int]) -> None:
        """End a round in which these cameras take these actions."""
        value = self.values[-1] if self.values else 0.0
        for i, action in actions.items():
            value += float(self._marginal_gain(i, self._everyone)[action])
            self.aims[i] = action
        self.rounds.append(list(actions))
        self.values.append(value)

    def _marginal_gain(self, i: int, known: Container[int]) -> Floats:
        others = [j for j in self.overlapping[i] if self.aims[j] != NO_ACTION and j in known]
        heard = np.array([[self.actions[j][self.aims[j]] for j in others]], dtype=object)  # (1, others)
        batch, row = divmod(i, BATCH_SIZE)
        gains = self._gains[batch].marginal_gain(heard, np.array([row]))
        return gains[0, : len(self.actions[i])]
