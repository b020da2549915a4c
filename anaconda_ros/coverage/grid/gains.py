"""Marginal gains and mutual information, as the weight of the sample points that heard footprints cover."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from anaconda_ros.arrays import Floats, Footprints, Ints
from anaconda_ros.coverage.dynamic.local_ground import LocalGround
from anaconda_ros.coverage.grid.bits import POINTS_PER_WORD, count_bits
from anaconda_ros.coverage.grid.dither import DRAWS, points_below
from anaconda_ros.coverage.grid.mask_cache import MaskCache
from anaconda_ros.coverage.grid.sample_points import lay_out_points
from anaconda_ros.coverage.ground import ActionSets, Ground
from anaconda_ros.coverage.objective import Gains
from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.site.footprint import Footprint


class GridGains(Gains):
    """The `Gains` of `Coverage`. A camera's results are the same to the last bit, whichever batch it is in.

    In the sums below, c is a camera, a an action, w a word, and k a footprint that was heard.
    """

    def __init__(self, ground: Ground, actions: ActionSets) -> None:
        super().__init__(actions)
        self._ground = ground
        points = lay_out_points(ground, actions)
        self._cache = MaskCache(points, all_rows=self._all)
        self._weights = points.weights  # (cameras, actions, words)
        self.alone = POINTS_PER_WORD * self._weights.sum(axis=2)

    def surroundings(self, row: int) -> LocalGround:
        return LocalGround(self._ground, self.actions[row])

    def expected_gain(self, others: Sequence[Sequence[ActionProbabilities]], rows: Ints) -> Floats:
        """Estimate the mean gains in one pass over the points, at the cost of one `marginal_gain`. See dither.py."""
        self.evaluations[rows] += self.counts[rows]
        # One entry for each footprint that each camera knows of.
        footprints: list[Footprint] = []
        draws: list[int] = []
        shares: list[int] = []
        share_ends: list[int] = []
        first_entry = [0]  # (cameras + 1,)
        for known in others:
            for draw, chances in enumerate(known):
                footprints += chances.footprints
                draws += [draw % DRAWS] * len(chances.shares)
                shares += chances.shares
                share_ends += accumulate(chances.shares)
            first_entry.append(len(footprints))
        if not footprints:
            return self.alone[rows]

        heard = np.fromiter(footprints, object, len(footprints))[:, None]
        mask_index = self._cache.look_up(heard, rows.repeat(np.diff(first_entry)))[:, 0]  # (entries,)
        below = points_below(self._weights.shape[2])
        drawn_at = below[draws, share_ends] ^ below[draws, np.subtract(share_ends, shares)]  # (entries, words)

        covered = np.zeros((len(rows), *self._weights.shape[1:]), dtype=np.uint64)  # (cameras, actions, words)
        for n, (first, end) in enumerate(pairwise(first_entry)):  # all at once could take gigabytes
            masks = self._cache.masks.take(mask_index[first:end], axis=0)
            masks &= drawn_at[first:end, None]
            covered[n] = np.bitwise_or.reduce(masks, axis=0)
        overlap = np.einsum("caw,caw->ca", count_bits(covered).astype(float), self._weights[rows])
        return self.alone[rows] - overlap

    def _marginal_gain(self, heard: Footprints, rows: Ints) -> Floats:
        cameras = slice(None) if rows is self._all else rows  # a slice copies nothing
        if not heard.size:
            return self.alone[cameras].copy()
        mask_index = self._cache.look_up(heard, rows).T  # (k, cameras)
        masks = self._cache.masks

        covered = masks.take(mask_index[0], axis=0)  # (cameras, actions, words)
        for index in mask_index[1:]:
            covered |= masks.take(index, axis=0)

        covered_points = count_bits(covered).astype(float)
        overlap = np.einsum("caw,caw->ca", covered_points, self._weights[cameras])
        return self.alone[cameras] - overlap

    def _mutual_information(self, actions: Ints, heard: Footprints, rows: Ints) -> Floats:
        mask_index = self._cache.look_up(heard, rows).T  # (k, cameras)

        # Only one action of each camera matters. With the first two axes made one, a single `take` gathers its words.
        _, most_actions, words = self._weights.shape
        masks = self._cache.masks.reshape(-1, words)
        covered = masks.take(mask_index * most_actions + actions, axis=0)  # (k, cameras, words)
        weights = self._weights.reshape(-1, words).take(rows * most_actions + actions, axis=0)  # (cameras, words)

        for k in range(1, len(covered)):
            covered[k] |= covered[k - 1]  # by this footprint, or by any before it

        covered_points = count_bits(covered).astype(float)
        return np.einsum("kcw,cw->ck", covered_points, weights)
