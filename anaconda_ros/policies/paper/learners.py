"""Algorithms 2 and 3 of the paper, for a batch of cameras. Weights are kept as logarithms.

With no horizon (ours, not the paper's), the rates are those of T = 300, and no weight falls below e^-8 of
the largest. A learner then recovers from a change in the same time however long it has run.
"""

import numpy as np

from anaconda_ros.policies.team import Team
from anaconda_ros.site.footprint import Array

_OPEN_HORIZON = 300
_OPEN_FLOOR = -8.0
_NEVER = -1e30  # the logarithm of a weight that is never drawn


def _draw(log_weights: Array, uniform: Array) -> tuple[Array, Array, Array]:
    """Sample along the last axis: the index, all weights, and their sum."""
    weights = np.exp(log_weights)
    running = weights.cumsum(axis=-1)
    total = running[..., -1]
    return (running > (uniform * total)[..., None]).argmax(axis=-1), weights, total


def _level(log_weights: Array, allowed: Array, horizon: int | None) -> Array:
    """The same distribution with a largest weight of 1."""
    log_weights -= np.ascontiguousarray(log_weights.T).max(axis=0).T[..., None]  # faster than along short rows
    return log_weights if horizon else np.maximum(log_weights, np.where(allowed, _OPEN_FLOOR, _NEVER))


class ActionCoordination:
    """Algorithm 2: multiplicative weights on marginal gains."""

    def __init__(self, team: Team, horizon: int | None) -> None:
        self.team, self.horizon = team, horizon
        counts = team.gains.counts[:, None]
        self._allowed = np.arange(counts.max()) < counts
        self.rate = np.sqrt(8 * np.log(counts) / (horizon or _OPEN_HORIZON))  # η_1, line 1
        self.log_weights = np.where(self._allowed, 0.0, _NEVER)  # line 2

    def draw(self, round: int) -> Array:
        """Lines 4 and 5."""
        return _draw(self.log_weights, self.team.random(round, 1)[:, 0])[0]

    def update(self, heard: Array) -> None:
        """Lines 7 and 8."""
        rewards = self.team.gains.marginal_gain(heard) / self.team.gains.scale
        self.log_weights = _level(self.log_weights + self.rate * rewards, self._allowed, self.horizon)


class NeighborSelection:
    """Algorithm 3: one EXP3-IX learner for each slot, on the mutual information that its neighbour adds."""

    def __init__(self, team: Team, horizon: int | None) -> None:
        self.team, self.horizon = team, horizon
        self.log_weights = np.zeros((len(team), 0, team.present.shape[1]))  # (cameras, slots, candidates)
        self.refit()

    def refit(self, newcomer: tuple[int, int] | None = None) -> None:
        """Follow the team's candidates and bandwidth. A newcomer starts level with the best candidate."""
        team, slots = self.team, self.team.slots
        weights = team.widen(self.log_weights, _NEVER)
        weights = np.pad(weights, ((0, 0), (0, max(0, slots.max() - weights.shape[1])), (0, 0)))
        if newcomer:
            weights[newcomer[0], :, newcomer[1]] = 0.0
        self._open = np.arange(weights.shape[1]) < slots[:, None]
        weights[~self._open] = 0.0
        allowed = team.present[:, None]
        self.log_weights = _level(np.where(allowed, weights, _NEVER), allowed, self.horizon)
        count = np.maximum(team.present.sum(axis=1, keepdims=True), 1)
        self.rate = np.sqrt(2 * np.log(count) / (count * (self.horizon or _OPEN_HORIZON)))  # η_2, line 1
        self._slots = np.ogrid[: len(team), : weights.shape[1]]

    def draw(self, round: int) -> Array:
        """Lines 6 and 7: the column that each slot picks, or -1."""
        uniform = self.team.random(round, self.log_weights.shape[1], stream=1)
        columns, weights, total = _draw(self.log_weights, uniform)
        self._drawn = (*self._slots, columns)
        self._chance = weights[self._drawn] / total
        return np.where(self._open, columns, -1)

    def update(self, actions: Array, heard: Array) -> None:
        """Lines 9 to 11. The 1 that line 10 gives to every candidate alike cancels, and is left out."""
        rewards = self.team.gains.mutual_information(actions, heard) / self.team.gains.scale
        rewards[:, 1:] = rewards[:, 1:] - rewards[:, :-1]
        self.log_weights[self._drawn] -= self._open * self.rate * (1 - rewards) / (self._chance + self.rate / 2)
        self.log_weights = _level(self.log_weights, self.team.present[:, None], self.horizon)
