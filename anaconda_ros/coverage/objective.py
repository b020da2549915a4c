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
    """The function f that cameras maximise together: the value of a set of footprints.

    To write your own, implement `value` and `total`. Override the other methods only to make them faster. Their
    argument `actions` holds, for each camera, the footprint of each of its actions.

    The paper's guarantees need f to be 0 for no footprints, non-decreasing, submodular and second-order submodular.
    """

    @abstractmethod
    def value(self, footprints: Sequence[Footprint]) -> float:
        """Return f of these footprints together."""

    @property
    @abstractmethod
    def total(self) -> float:
        """The value that counts as a coverage of 1."""

    def gains(self, actions: ActionSets) -> "Gains":
        """Return the `Gains` of a batch of cameras with these actions."""
        return _PlainGains(self, actions)

    def overlapping(self, actions: ActionSets) -> list[list[int]]:
        """Return, for each camera, the indices of the cameras whose actions may change its marginal gains."""
        cameras = range(len(actions))
        return [[other for other in cameras if other != camera] for camera in cameras]

    def scorer(self, actions: ActionSets) -> Scorer:
        """Return a function that gives f for an array of shape (cameras,) of action indices, with -1 for none."""
        return lambda aims: self.value(chosen(actions, aims))


def chosen(actions: ActionSets, aims: Ints) -> list[Footprint]:
    """Return the footprint of each camera's action in `aims`, leaving out cameras whose action is -1."""
    return [own[aim] for own, aim in zip(actions, aims.tolist(), strict=True) if aim > NO_ACTION]


class Gains(ABC):
    """A calculator of how much each action would add to f, for a batch of cameras. `Objective.gains` makes one.

    In the methods, `rows` holds the indices of the cameras to work on; None means all. `heard` is an object array of
    shape (rows, k), with the footprints that each of those cameras has received, padded with None.

    Attributes:
        actions: For each camera, the footprint of each of its actions.
        counts: The number of actions of each camera, of shape (cameras,).
        alone: f of each action by itself, of shape (cameras, actions). It is padded with 0.
        evaluations: How often each camera has evaluated f, as in the paper's Proposition 2, of shape (cameras,).
    """

    alone: Floats

    def __init__(self, actions: ActionSets) -> None:
        self.actions = actions
        self.counts: Ints = np.array([len(own) for own in actions])
        self.evaluations: Ints = np.zeros(len(actions), dtype=np.int64)
        self._all: Ints = np.arange(len(actions))  # the default `rows`; a subclass may test for it with `is`

    @cached_property
    def scale(self) -> Floats:
        """The value of each camera's best action, of shape (cameras, 1). Dividing by it puts rewards within 0 to 1."""
        best = self.alone.max(axis=1, keepdims=True)
        return np.maximum(best, _LEAST_SCALE)

    @cached_property
    def centres(self) -> Floats:
        """The centre of each footprint in metres, of shape (cameras, actions, 2). It is NaN for an empty footprint."""
        centres = np.full((*self.alone.shape, 2), np.nan)
        for row, own in enumerate(self.actions):
            centroids = shapely.centroid([footprint.shape for footprint in own])
            # `bounds` gives NaN for an empty centroid, which `get_coordinates` would skip.
            centres[row, : len(own)] = shapely.bounds(centroids)[:, :2]
        return centres

    def marginal_gain(self, heard: Footprints, rows: Ints | None = None) -> Floats:
        """Return what each action would add to `heard`, of shape (rows, actions). This is Algorithm 2, line 7."""
        charged = _ALL if rows is None else rows
        self.evaluations[charged] += self.counts[charged]
        return self._marginal_gain(heard, self._all if rows is None else rows)

    def mutual_information(self, actions: Ints, heard: Footprints, rows: Ints | None = None) -> Floats:
        """Return how much of each camera's action the footprints that it heard also cover (the paper's Definition 3).

        `actions` has one action index for each row. The result has the shape (rows, k): column j is the overlap with
        the first j + 1 footprints of `heard`.
        """
        charged = _ALL if rows is None else rows
        footprints_heard = heard.astype(bool).sum(axis=1)  # (cameras,)
        self.evaluations[charged] += 2 * footprints_heard + 1  # f of the first j with and without a, and f(a) once
        return self._mutual_information(actions, heard, self._all if rows is None else rows)

    def expected_gain(self, others: Sequence[Sequence[ActionProbabilities]], rows: Ints) -> Floats:
        """Return each action's mean marginal gain when other cameras choose at random, of shape (rows, actions).

        For each row, `others` lists the other cameras' action distributions, each as `footprints` and their `shares`
        in 64ths. The cameras are taken to choose independently. This default implementation averages over samples,
        and counts the evaluations of each.
        """
        gains = np.zeros((len(rows), self.alone.shape[1]))
        for n, known in enumerate(others):
            samples = _sample_actions(known)
            gains[n] = np.mean([self.marginal_gain(sample[None], rows[n : n + 1])[0] for sample in samples], axis=0)
        return gains

    def surroundings(self, row: int) -> LocalGround:
        """Return sample points on the ground that camera `row` can see, for a policy that gives them its own weights.

        Raises:
            InputError: If the objective is not `Coverage`.
        """
        raise InputError("this policy gives the ground its own weights, so it needs the objective Coverage")

    @abstractmethod
    def _marginal_gain(self, heard: Footprints, rows: Ints) -> Floats: ...

    @abstractmethod
    def _mutual_information(self, actions: Ints, heard: Footprints, rows: Ints) -> Floats: ...


def _sample_actions(others: Sequence[ActionProbabilities]) -> Footprints:
    """Draw (samples, others) footprints as a fixed Latin hypercube. If all actions are certain, draw one sample."""
    count = 1 if all(chances.shares in ((), (SHARES,)) for chances in others) else _SAMPLES
    random = np.random.default_rng(0)
    samples = np.full((count, len(others)), None, dtype=object)
    for column, (footprints, shares) in enumerate(others):
        ends = list(accumulate(shares))
        quantiles = (random.permutation(count) + 0.5) * SHARES / count
        samples[:, column] = [(*footprints, None)[bisect(ends, quantile)] for quantile in quantiles]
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
        """Return f(a | heard) for each a of `own`. A footprint that was heard twice counts once."""
        others = [footprint for footprint in dict.fromkeys(heard) if footprint is not None]
        without = self._f(others)
        return [self._f([*others, footprint]) - without for footprint in own]
