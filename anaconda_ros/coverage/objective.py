"""The interface between the policies and whatever they maximise."""

from abc import ABC, abstractmethod
from bisect import bisect
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np
import shapely

from anaconda_ros.arrays import Floats, Footprints, Ints
from anaconda_ros.coverage.dynamic.local_ground import LocalGround
from anaconda_ros.coverage.ground import ActionSets
from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.errors import InputError
from anaconda_ros.site.footprint import Footprint
from anaconda_ros.site.view import NO_ACTION

Scorer = Callable[[Ints], float]  # from (cameras,) action indices to f

_SAMPLES = 16  # of the others' actions, for an expected gain under any objective

_LEAST_SCALE = 1e-300  # rewards are divided by the scale, also those of a camera that sees nothing

_ALL = slice(None)  # indexes faster than an array of all rows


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
        cameras = range(len(actions))
        return [[other for other in cameras if other != camera] for camera in cameras]

    def scorer(self, actions: ActionSets) -> Scorer:
        """A function from each camera's action index (-1 for none) to f, for scoring many rounds."""
        return lambda aims: self.value(chosen(actions, aims))


def chosen(actions: ActionSets, aims: Ints) -> list[Footprint]:
    """The footprints of one action index a camera, where -1 is none."""
    return [own[aim] for own, aim in zip(actions, aims.tolist(), strict=True) if aim > NO_ACTION]


class Gains(ABC):
    """What each camera of a batch can work out about its own actions.

    `heard` is an object array (cameras, k) of the footprints that each was told, with None for nothing.
    `rows` picks the cameras that the arguments speak of; by default all.
    """

    alone: Floats  # (cameras, actions): f(a), and 0 beyond a camera's own number of actions

    def __init__(self, actions: ActionSets) -> None:
        self.actions = actions
        self.counts: Ints = np.array([len(own) for own in actions])  # (cameras,): |V_i|
        self.evaluations: Ints = np.zeros(len(actions), dtype=np.int64)  # (cameras,): of f, as Proposition 2 counts
        self._all: Ints = np.arange(len(actions))  # the default `rows`; a subclass can tell it by identity

    @cached_property
    def scale(self) -> Floats:
        """(cameras, 1): the value of each camera's best footprint, which normalises its rewards to [0, 1]."""
        best = self.alone.max(axis=1, keepdims=True)
        return np.maximum(best, _LEAST_SCALE)

    @cached_property
    def centres(self) -> Floats:
        """(cameras, actions, 2): the centre of each footprint, or NaN."""
        centres = np.full((*self.alone.shape, 2), np.nan)
        for row, own in enumerate(self.actions):
            centroids = shapely.centroid([footprint.shape for footprint in own])
            # A point's bounds are its coordinates, and unlike those they are there, as NaN, for an empty footprint.
            centres[row, : len(own)] = shapely.bounds(centroids)[:, :2]
        return centres

    def marginal_gain(self, heard: Footprints, rows: Ints | None = None) -> Floats:
        """f(a | heard) for every action: (cameras, actions). Algorithm 2, line 7."""
        charged = _ALL if rows is None else rows
        self.evaluations[charged] += self.counts[charged]
        return self._marginal_gain(heard, self._all if rows is None else rows)

    def mutual_information(self, actions: Ints, heard: Footprints, rows: Ints | None = None) -> Floats:
        """I(a; the first j of heard) for each camera's action a and j = 1…k: (cameras, k). Definition 3."""
        charged = _ALL if rows is None else rows
        footprints_heard = heard.astype(bool).sum(axis=1)  # (cameras,)
        self.evaluations[charged] += 2 * footprints_heard + 1  # f of the first j with and without a, and f(a) once
        return self._mutual_information(actions, heard, self._all if rows is None else rows)

    def expected_gain(self, others: Sequence[Sequence[ActionProbabilities]], rows: Ints) -> Floats:
        """(cameras, actions): the mean of f(a | S), when each of a camera's `others` draws its part of S by itself.

        It is the gradient of f's multilinear extension. This way samples S, and is charged for each sample.
        """
        gains = np.zeros((len(rows), self.alone.shape[1]))
        for n, known in enumerate(others):
            samples = _sample_actions(known)
            gains[n] = np.mean([self.marginal_gain(sample[None], rows[n : n + 1])[0] for sample in samples], axis=0)
        return gains

    def surroundings(self, row: int) -> LocalGround:
        """One camera's ground, for a policy that weighs it by itself. Only `Coverage` has any."""
        raise InputError("this policy weighs the ground by itself, and so needs the objective Coverage")

    @abstractmethod
    def _marginal_gain(self, heard: Footprints, rows: Ints) -> Floats: ...

    @abstractmethod
    def _mutual_information(self, actions: Ints, heard: Footprints, rows: Ints) -> Floats: ...


def _sample_actions(others: Sequence[ActionProbabilities]) -> Footprints:
    """(samples, others): a Latin hypercube, which is always the same. One sample will do where all is certain."""
    count = 1 if all(chances.shares in ((), (SHARES,)) for chances in others) else _SAMPLES
    random = np.random.default_rng(0)
    samples = np.full((count, len(others)), None, dtype=object)
    for column, (footprints, shares) in enumerate(others):
        ends = list(accumulate(shares))
        tickets = (random.permutation(count) + 0.5) * SHARES / count
        samples[:, column] = [(*footprints, None)[bisect(ends, ticket)] for ticket in tickets]
    return samples


class _PlainGains(Gains):
    """Gains straight from their definitions, for any objective."""

    def __init__(self, objective: Objective, actions: ActionSets) -> None:
        super().__init__(actions)
        self._f = objective.value
        nothing_heard = np.empty((len(actions), 0), dtype=object)
        self.alone = self._marginal_gain(nothing_heard, self._all)

    def _marginal_gain(self, heard: Footprints, rows: Ints) -> Floats:
        gains = np.zeros((len(rows), self.counts.max()))  # (cameras, actions)
        for n, row in enumerate(rows.tolist()):
            gains[n, : self.counts[row]] = self._gains_given(self.actions[row], heard[n])
        return gains

    def _mutual_information(self, actions: Ints, heard: Footprints, rows: Ints) -> Floats:
        information = np.zeros(heard.shape)  # (cameras, k)
        for n, j in np.ndindex(heard.shape):
            row, action = int(rows[n]), int(actions[n])
            (gain,) = self._gains_given([self.actions[row][action]], heard[n, : j + 1])
            information[n, j] = self.alone[row, action] - gain
        return information

    def _gains_given(self, own: Sequence[Footprint], heard: Footprints) -> list[float]:
        """f(a | heard) for each a of `own`. f is a function of sets, so a footprint heard twice counts once."""
        others = [footprint for footprint in dict.fromkeys(heard) if footprint is not None]
        without = self._f(others)
        return [self._f([*others, footprint]) - without for footprint in own]
