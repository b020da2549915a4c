"""The central search: simulated annealing.

In a sweep, every camera draws a new action, with a chance that grows as exp(marginal gain / temperature). That is Gibbs
sampling. While it is hot, cameras often take a worse action, which leads them out of local optima. It cools from sweep
to sweep, and in the last ones each camera simply takes its best response.

Two things let numpy do much in one call:

- Cameras that cannot overlap do not change each other's gains, so they draw at once. They are grouped by colouring the
  graph of overlaps. In the row a - b - c - d, a sweep is two steps: a and c, and then b and d.
- Several chains, each a whole search with random numbers of its own, run side by side as the last axis of each array.
  In the end, each independent part of the site takes its aims from the chain that did best there.
"""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from anaconda_ros.arrays import Ints
from anaconda_ros.coverage.indexing import expand_ranges, offsets
from anaconda_ros.study.planning.regions import Regions

_CHAINS = 8
_MAX_ENTRIES_FOR_CHAINS = 400_000  # of `Regions.seen`; a larger site spends its time on one chain
_SWEEPS_A_CAMERA = 40
_MAX_SWEEPS = 1500
_HOT, _COLD = 0.07, 0.008  # temperatures, as shares of a camera's best footprint
_BEST_RESPONSE_SWEEPS = 6  # at the end

Floats32 = NDArray[np.float32]  # half the memory to go through, and precise enough for a search


class Search(NamedTuple):
    """What `anneal` found."""

    aims: Ints  # (cameras,)
    complete: bool  # whether it had all its sweeps


def anneal(
    regions: Regions,
    action_counts: Ints,
    overlapping: Sequence[Sequence[int]],
    parts: Ints,
    *,
    seed: int,
    deadline: float,
) -> Search:
    """An action for each camera. It cools faster if time is short."""
    regions = Regions(regions.seen.tocsr(), regions.value)
    cameras = len(action_counts)
    chains = _CHAINS if regions.seen.nnz < _MAX_ENTRIES_FOR_CHAINS else 1
    first_action = offsets(action_counts)
    groups = [_Group(members, regions, first_action, chains) for members in _colour_classes(overlapping)]

    random = np.random.default_rng(seed)
    times_seen = np.zeros((len(regions.value), chains), dtype=np.float32)  # (regions, chains): by how many cameras
    aims = np.zeros((cameras, chains), dtype=np.int64)

    def sweep(temperature: float) -> None:
        for group in groups:
            aims[group.cameras] = group.draw(times_seen, temperature, random)

    planned_sweeps = min(_MAX_SWEEPS, _SWEEPS_A_CAMERA * cameras)
    start = time.monotonic()
    complete = True
    for sweeps_done in range(planned_sweeps):
        progress = max(sweeps_done / planned_sweeps, _progress_by_clock(start, deadline))
        if progress >= 1:
            complete = False
            break
        sweep(temperature=_HOT * (_COLD / _HOT) ** progress)
    for _ in range(_BEST_RESPONSE_SWEEPS):
        sweep(temperature=0.0)

    best_chain = _best_chains(regions, times_seen, action_counts, parts)  # (parts,)
    return Search(aims[np.arange(cameras), best_chain[parts]], complete)


def _progress_by_clock(start: float, deadline: float) -> float:
    """Below 0 for the first half of the time, and 1 at the deadline.

    So the clock counts only once it is well ahead of the sweeps, and a search with time enough repeats exactly.
    """
    share_used = (time.monotonic() - start) / max(deadline - start, 1e-9)
    return 2 * share_used - 1


def _colour_classes(overlapping: Sequence[Sequence[int]]) -> list[Ints]:
    """The cameras in groups within which none overlap: a greedy colouring, from the most crowded camera down."""
    cameras = range(len(overlapping))
    colour = np.full(len(cameras), -1)
    for camera in sorted(cameras, key=lambda camera: len(overlapping[camera]), reverse=True):
        taken = {int(colour[other]) for other in overlapping[camera]}
        free = set(range(len(taken) + 1)) - taken
        colour[camera] = min(free)
    return [np.flatnonzero(colour == each) for each in range(colour.max() + 1)]


def _best_chains(regions: Regions, times_seen: Floats32, action_counts: Ints, parts: Ints) -> Ints:
    """(parts,): the chain in which each part sees the most."""
    part_of_action = np.repeat(parts, action_counts)
    regions_an_action = np.diff(regions.seen.indptr)
    part_of_region = np.zeros(len(regions.value), dtype=int)
    part_of_region[regions.seen.indices] = np.repeat(part_of_action, regions_an_action)

    values = []  # (chains, parts)
    for in_chain in times_seen.T:
        value_seen = regions.value * (in_chain > 0)
        values.append(np.bincount(part_of_region, weights=value_seen, minlength=parts.max() + 1))
    return np.argmax(values, axis=0)


class _Group:
    """Cameras that share no region, with only their own actions and the regions that those see."""

    def __init__(self, cameras: Ints, regions: Regions, first_action: Ints, chains: int) -> None:
        self.cameras = cameras
        # For each action of the group: its camera, as an index into `cameras`, and its index among that camera's.
        self._member, action_in_site = expand_ranges(first_action[cameras], first_action[cameras + 1])
        self._action = action_in_site - first_action[cameras][self._member]

        seen = regions.seen[action_in_site]
        self._regions = np.unique(seen.indices)
        self._seen = seen[:, self._regions].astype(np.float32)  # (actions, regions)
        self._seen_by = self._seen.T.tocsr()  # (regions, actions)
        self._value = regions.value[self._regions, None].astype(np.float32)  # (regions, 1)
        self._seen_now: Floats32 = np.zeros((len(self._regions), chains), dtype=np.float32)  # by these cameras

        # An action that a camera lacks stays at -inf, and is never drawn.
        most_actions = self._action.max() + 1
        self._gains = np.full((len(cameras), most_actions, chains), -np.inf, dtype=np.float32)
        self._gains[self._member, self._action] = self._seen @ self._value
        self._best_alone = self._gains.max(axis=1, keepdims=True)  # (cameras, 1, chains)

    def draw(self, times_seen: Floats32, temperature: float, random: np.random.Generator) -> Ints:
        """(cameras, chains): new actions, drawn by their marginal gains. It updates `times_seen`."""
        seen_by_others = times_seen[self._regions] - self._seen_now  # (regions, chains)
        value_left = self._value * (seen_by_others == 0)
        self._gains[self._member, self._action] = self._seen @ value_left

        # The largest of gain + T · Gumbel noise is a draw with chances in proportion to exp(gain / T).
        noise = temperature * self._best_alone * random.gumbel(size=self._gains.shape)
        aims: Ints = (self._gains + noise).argmax(axis=1)

        is_chosen = aims[self._member] == self._action[:, None]  # (actions, chains)
        self._seen_now = self._seen_by @ is_chosen.astype(np.float32)
        times_seen[self._regions] = seen_by_others + self._seen_now
        return aims
