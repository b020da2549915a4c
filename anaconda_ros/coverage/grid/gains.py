"""Marginal gains and mutual information, as the weight of the sample points that heard footprints cover."""

import numpy as np

from anaconda_ros.arrays import Floats, Footprints, Ints
from anaconda_ros.coverage.grid.bits import POINTS_A_WORD, count_bits
from anaconda_ros.coverage.grid.mask_cache import MaskCache
from anaconda_ros.coverage.grid.sample_points import lay_out_points
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.coverage.objective import ActionSets, Gains


class GridGains(Gains):
    """Gains of `Coverage`. A camera's numbers are the same to the last bit in any batch.

    In the sums below, c is a camera, a an action, w a word, and k a footprint that was heard.
    """

    def __init__(self, ground: Ground, actions: ActionSets) -> None:
        super().__init__(actions)
        points = lay_out_points(ground, actions)
        self._cache = MaskCache(points, all_rows=self._all)
        self._weights = points.weights  # (cameras, actions, words)
        self.alone = POINTS_A_WORD * self._weights.sum(axis=2)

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
