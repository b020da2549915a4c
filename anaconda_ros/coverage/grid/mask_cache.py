"""The masks of the footprints that each camera has heard, so that each is rasterised only once.

    camera 0   {None: 0, b2: 1, c0: 3}           masks[0]   no bits: nothing was heard
    camera 1   {None: 0, c0: 2}                  masks[1]   b2 on the points of camera 0
                                                 masks[2]   c0 on the points of camera 1
                                                 masks[3]   c0 on the points of camera 0

Neighbours that stand still have few footprints between them, and soon all are here. Those on robots send new ones for
ever, so the cache starts afresh when it is full. That is cheaper than tracking which masks are still in use.
"""

import math
from itertools import chain, repeat

import numpy as np

from anaconda_ros.arrays import Bits, Footprints, Ints
from anaconda_ros.coverage.grid.rasterise import rasterise
from anaconda_ros.coverage.grid.sample_points import SamplePoints
from anaconda_ros.coverage.scan_lines import footprint_edges
from anaconda_ros.site.footprint import Footprint

_MASKS_A_CAMERA = 512  # the cache is full beyond this many masks a camera, or this many bytes
_MAX_BYTES = 2**28
_BYTES_A_WORD = 8
_WORDS_A_CALL = 4096  # keeps the temporary arrays of `rasterise` within the processor's cache

_Table = dict[Footprint | None, int]  # one camera's: where each footprint's mask is


class MaskCache:
    """`masks` is (masks, actions, words). Read it after `look_up`, which may replace it."""

    masks: Bits
    _used: int  # `masks` has room to spare after these
    _tables: list[_Table]  # for each camera
    _tables_of_all: dict[int, list[_Table]]  # what `_tables_of` gives for all cameras, by k
    _last_footprints: list[Footprint | None] | None  # of the last call for all cameras
    _last_index: Ints  # and its answer

    def __init__(self, points: SamplePoints, all_rows: Ints) -> None:
        """`all_rows` is the very array that `look_up` gets when every camera asks. That case is the fastest."""
        self._points = points
        self._all_rows = all_rows
        words_a_mask = math.prod(points.mask_shape)
        self._capacity = min(_MASKS_A_CAMERA * len(all_rows), _MAX_BYTES // (_BYTES_A_WORD * words_a_mask))
        self._masks_a_call = max(1, _WORDS_A_CALL // words_a_mask)
        self._clear()

    def look_up(self, heard: Footprints, rows: Ints) -> Ints:
        """(cameras, k): where in `masks` each heard footprint's mask is. Missing ones are made on the way."""
        footprints = heard.ravel().tolist()
        all_ask = rows is self._all_rows
        if all_ask and footprints == self._last_footprints:  # Anaconda asks twice a round
            return self._last_index
        if self._used > self._capacity:  # only here, so that no index of this call goes stale
            self._clear()

        k = heard.shape[1]
        tables = self._tables_of(rows, k)
        try:
            index = _read(tables, footprints)
        except KeyError:
            self._add_missing(tables, footprints, rows.repeat(k).tolist())
            index = _read(tables, footprints)
        index = index.reshape(heard.shape)

        if all_ask:
            self._last_footprints = footprints
            self._last_index = index
        return index

    def _clear(self) -> None:
        self.masks = np.zeros((1, *self._points.mask_shape), dtype=np.uint64)
        self._used = 1
        self._tables = [{None: 0} for _ in self._all_rows]
        self._tables_of_all = {}
        self._last_footprints = None

    def _tables_of(self, rows: Ints, k: int) -> list[_Table]:
        """Each camera's table k times: one for each entry of a flattened `heard`."""
        all_ask = rows is self._all_rows
        if all_ask and k in self._tables_of_all:
            return self._tables_of_all[k]
        tables = list(chain.from_iterable(repeat(self._tables[row], k) for row in rows.tolist()))
        if all_ask:
            self._tables_of_all[k] = tables
        return tables

    def _add_missing(self, tables: list[_Table], footprints: list[Footprint], rows: list[int]) -> None:
        new_rows: list[int] = []
        new_footprints: list[Footprint] = []
        for table, footprint, row in zip(tables, footprints, rows, strict=True):
            if footprint not in table:
                table[footprint] = self._used + len(new_rows)
                new_rows.append(row)
                new_footprints.append(footprint)

        self._make_room(self._used + len(new_rows))
        outlines = footprint_edges(new_footprints)
        for first in range(0, len(new_rows), self._masks_a_call):
            some = slice(first, first + self._masks_a_call)
            masks = rasterise(self._points, new_rows[some], outlines[some])
            self.masks[self._used : self._used + len(masks)] = masks
            self._used += len(masks)

    def _make_room(self, needed: int) -> None:
        if needed > len(self.masks):
            with_spare = needed * 5 // 4
            # In place, so that a large cache is never in memory twice. No view of it outlives a call for gains.
            self.masks.resize((with_spare, *self._points.mask_shape), refcheck=False)


def _read(tables: list[_Table], footprints: list[Footprint | None]) -> Ints:
    """tables[n][footprints[n]] for every n, with no loop in Python: this runs in every round."""
    return np.fromiter(map(dict.__getitem__, tables, footprints), np.int64, len(footprints))
