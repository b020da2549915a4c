"""The central search: simulated annealing, in which cameras that cannot overlap take their turns together."""

import time
from collections.abc import Sequence

import numpy as np

from anaconda_ros.coverage.indexing import expand_ranges
from anaconda_ros.site.footprint import Array
from anaconda_ros.study.planning.regions import Regions

_CHAINS = 8  # searches side by side; each independent part keeps its best
_SWEEPS = 1500
_HOT, _COLD = 0.07, 0.008  # temperatures, as shares of a camera's best footprint
_QUENCH = 6  # sweeps of best responses at the end


class _Turn:
    """Cameras that share no region, and their slice of the regions."""

    def __init__(self, cameras: Array, regions: Regions, first: Array, chains: int) -> None:
        self.cameras = cameras
        self.camera, actions = expand_ranges(first[cameras], first[cameras + 1])
        self.action = actions - first[cameras][self.camera]
        seen = regions.seen[actions]
        self.regions = np.unique(seen.indices)
        self.seen = seen[:, self.regions].astype(np.float32)
        self.seen_by = self.seen.T.tocsr()
        self.value = regions.value[self.regions, None].astype(np.float32)
        self.table = np.full((len(cameras), self.action.max() + 1, chains), -np.inf, dtype=np.float32)
        self.scale = self._spread(self.seen @ self.value).max(axis=1, keepdims=True)
        self.own = np.zeros((len(self.regions), chains), dtype=np.float32)  # what these cameras see now

    def take(self, cover: Array, heat: float, random: np.random.Generator) -> Array:
        """Draw new actions by their marginal gains (Gibbs sampling), and update how often regions are seen."""
        others = cover[self.regions] - self.own
        gains = self._spread(self.seen @ (self.value * (others == 0)))
        aims: Array = (gains + heat * self.scale * random.gumbel(size=gains.shape)).argmax(axis=1)
        self.own = self.seen_by @ (aims[self.camera] == self.action[:, None]).astype(np.float32)
        cover[self.regions] = others + self.own
        return aims

    def _spread(self, gains: Array) -> Array:
        self.table[self.camera, self.action] = gains
        return self.table


def anneal(
    regions: Regions,
    counts: Array,
    overlapping: Sequence[Sequence[int]],
    parts: Array,
    seed: int,
    deadline: float,
) -> tuple[Array, bool]:
    """An action for each camera, and whether the search had all its sweeps. It cools faster if time is short."""
    regions = Regions(regions.seen.tocsr(), regions.value)
    first = np.cumsum([0, *counts])
    chains = _CHAINS if regions.seen.nnz < 400_000 else 1
    colour = np.full(len(counts), -1)
    for i in sorted(range(len(counts)), key=lambda i: -len(overlapping[i])):
        colour[i] = min(set(range(len(overlapping[i]) + 1)) - set(colour[list(overlapping[i])].tolist()))
    turns = [_Turn(np.flatnonzero(colour == c), regions, first, chains) for c in range(colour.max() + 1)]

    random = np.random.default_rng(seed)
    cover = np.zeros((len(regions.value), chains), dtype=np.float32)
    aims = np.zeros((len(counts), chains), dtype=int)
    start, sweep, sweeps = time.monotonic(), 0, min(_SWEEPS, 40 * len(counts))
    left = _QUENCH
    while left:
        # The clock counts only once it is well ahead of the sweeps, so a search with time enough repeats exactly.
        used = (time.monotonic() - start) / max(deadline - start, 1e-9)
        late = 2 * used - 1
        done = max(sweep / sweeps, late)
        heat = _HOT * (_COLD / _HOT) ** done if done < 1 else 0.0
        for turn in turns:
            aims[turn.cameras] = turn.take(cover, heat, random)
        sweep, left = sweep + 1, left - (done >= 1)

    part_of = np.zeros(len(regions.value), dtype=int)
    part_of[regions.seen.indices] = np.repeat(np.repeat(parts, counts), np.diff(regions.seen.indptr))
    worth = [np.bincount(part_of, regions.value * (seen > 0), parts.max() + 1) for seen in cover.T]
    return aims[np.arange(len(counts)), np.argmax(worth, axis=0)[parts]], sweep >= sweeps + _QUENCH
