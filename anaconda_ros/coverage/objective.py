"""The interface between the policies and whatever they maximise."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import shapely

from anaconda_ros.site.footprint import Array, Footprint

ActionSets = Sequence[Sequence[Footprint]]


class Objective(ABC):
    """The paper's f: normalised, non-decreasing, submodular and second-order submodular.

    Implement `value` and `total`. The other methods only exist to be made faster.
    """

    @abstractmethod
    def value(self, footprints: Sequence[Footprint]) -> float:
        """f of a set of actions."""

    @property
    @abstractmethod
    def total(self) -> float:
        """The value that counts as a coverage of 1."""

    def gains(self, actions: ActionSets) -> "Gains":
        """Marginal gains for a batch of cameras with these action sets."""
        return _PlainGains(self, actions)

    def overlapping(self, actions: ActionSets) -> list[list[int]]:
        """For each camera, the others whose actions may change its marginal gains."""
        return [[j for j in range(len(actions)) if j != i] for i in range(len(actions))]

    def scorer(self, actions: ActionSets) -> Callable[[Array], float]:
        """A function from each camera's action index (-1 for none) to f, for scoring many rounds."""
        return lambda aims: self.value(chosen(actions, aims))


def chosen(actions: ActionSets, aims: Array) -> list[Footprint]:
    """The footprints of one action index a camera, where -1 is none."""
    return [own[aim] for own, aim in zip(actions, aims.tolist(), strict=True) if aim >= 0]


class Gains(ABC):
    """What each camera of a batch can work out about its own actions.

    `heard` is an object array (cameras, k) of the footprints that each was told, with None for nothing.
    `rows` picks the cameras that the arguments speak of; by default all.
    """

    alone: Array  # (cameras, actions): f(a), and 0 beyond a camera's own number of actions

    def __init__(self, actions: ActionSets) -> None:
        self.actions = actions
        self.counts = np.array([len(own) for own in actions])  # |V_i|
        self.evaluations = np.zeros(len(actions), dtype=np.int64)  # of f so far, counted as in Proposition 2
        self._all = np.arange(len(actions))

    @cached_property
    def scale(self) -> Array:
        """(cameras, 1): the value of each camera's best footprint, which normalises its rewards to [0, 1]."""
        return np.maximum(self.alone.max(axis=1, keepdims=True), 1e-300)

    @cached_property
    def centres(self) -> Array:
        """(cameras, actions, 2): the centre of each footprint, or NaN."""
        centres = np.full((*self.alone.shape, 2), np.nan)
        for row, own in enumerate(self.actions):
            centres[row, : len(own)] = shapely.bounds(shapely.centroid([footprint.shape for footprint in own]))[:, :2]
        return centres

    def marginal_gain(self, heard: Array, rows: Array | None = None) -> Array:
        """f(a | heard) for every action: (cameras, actions). Algorithm 2, line 7."""
        rows = self._all if rows is None else rows
        self.evaluations[rows] += self.counts[rows]
        return self._marginal_gain(heard, rows)

    def mutual_information(self, actions: Array, heard: Array, rows: Array | None = None) -> Array:
        """I(a; the first j of heard) for each camera's action a and j = 1…k: (cameras, k). Definition 3."""
        rows = self._all if rows is None else rows
        self.evaluations[rows] += 2 * heard.astype(bool).sum(axis=1) + 1
        return self._mutual_information(actions, heard, rows)

    @abstractmethod
    def _marginal_gain(self, heard: Array, rows: Array) -> Array: ...

    @abstractmethod
    def _mutual_information(self, actions: Array, heard: Array, rows: Array) -> Array: ...


class _PlainGains(Gains):
    """Gains straight from their definitions, for any objective."""

    def __init__(self, objective: Objective, actions: ActionSets) -> None:
        super().__init__(actions)
        self._f = objective.value
        self.alone = self._marginal_gain(np.empty((len(actions), 0), dtype=object), self._all)

    def _given(self, own: Sequence[Footprint], heard: Array) -> list[float]:
        others = [footprint for footprint in dict.fromkeys(heard) if footprint is not None]
        base = self._f(others)
        return [self._f([*others, footprint]) - base for footprint in own]

    def _marginal_gain(self, heard: Array, rows: Array) -> Array:
        gains = np.zeros((len(rows), self.counts.max()))
        for n, row in enumerate(rows):
            gains[n, : self.counts[row]] = self._given(self.actions[row], heard[n])
        return gains

    def _mutual_information(self, actions: Array, heard: Array, rows: Array) -> Array:
        information = np.zeros(heard.shape)
        for n, k in np.ndindex(heard.shape):
            (gain,) = self._given([self.actions[int(rows[n])][int(actions[n])]], heard[n, : k + 1])
            information[n, k] = self.alone[rows[n], actions[n]] - gain
        return information
