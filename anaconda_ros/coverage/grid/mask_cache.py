"""The masks of the footprints that each camera has heard, so that each is rasterised only once.

    camera 0   {None: 0, b2: 1, c0: 3}           masks[0]   no bits: nothing was heard
    camera 1   {None: 0, c0: 2}                  masks[1]   b2 on the points of camera 0
                                                 masks[2]   c0 on the points of camera 1
                                                 masks[3]   c0 on the points of camera 0

Stationary neighbours have few footprints, so soon all of them are cached. Cameras on robots keep sending new ones,
so the cache is emptied when it is full. That is cheaper than tracking which masks are still in use.
"""

import math
from itertools import chain, repeat

import numpy as np

from anaconda_ros.arrays import Bits, Footprints, Ints
from anaconda_ros.coverage.grid.rasterise import rasterise
from anaconda_ros.coverage.grid.sample_points import SamplePoints
from anaconda_ros.coverage.scan_lines import footprint_edges
from anaconda_ros.site.footprint import Footprint

_MASKS_PER_CAMERA = 512  # the cache is full beyond this many masks a camera, or this many bytes
_MAX_BYTES = 2**28
_BYTES_PER_WORD = 8
_WORDS_PER_CALL = 4096  # keeps the temporary arrays of `rasterise` within the processor's cache

_Table = dict[Footprint | None, int]  # one camera's: where each footprint's mask is


class MaskCache:
    """A cache of footprints' bit masks. `masks` is (masks, actions, words); read it only after `look_up`."""

    masks: Bits
    _used: int  # `masks` has room to spare after these
    _tables: list[_Table]  # for each camera
    _tables_of_all: dict[int, list[_Table]]  # what `_tables_of` gives for all cameras, by k
    _last_footprints: list[Footprint | None] | None  # of the last call for all cameras
    _last_index: Ints  # and its answer

    def __init__(self, points: SamplePoints, all_rows: Ints) -> None:
        """Start empty. `look_up` is fastest when its `rows` is the same object as `all_rows`."""
        self._points = points
        self._all_rows = all_rows
        words_per_mask = math.prod(points.mask_shape)
        self._capacity = min(_MASKS_PER_CAMERA * len(all_rows), _MAX_BYTES // (_BYTES_PER_WORD * words_per_mask))
        self._masks_per_call = max(1, _WORDS_PER_CALL // words_per_mask)
        self._clear()

    def look_up(self, heard: Footprints, rows: Ints) -> Ints:
        """Return the index in `masks` of each heard footprint, as (cameras, k). Missing masks are added."""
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
        """Return each camera's table k times: one for each entry of a flattened `heard`."""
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
        for first in range(0, len(new_rows), self._masks_per_call):
            some = slice(first, first + self._masks_per_call)
            masks = rasterise(self._points, new_rows[some], outlines[some])
            self.masks[self._used : self._used + len(masks)] = masks
            self._used += len(masks)

    def _make_room(self, needed: int) -> None:
        if needed > len(self.masks):
            with_spare = needed * 5 // 4
            # In place, so that a large cache is never in memory twice. No view of it outlives a call for gains.
            self.masks.resize((with_spare, *self._points.mask_shape), refcheck=False)


def _read(tables: list[_Table], footprints: list[Footprint | None]) -> Ints:
    """Return tables[n][footprints[n]] for every n. This runs in every round, so it avoids a Python loop."""
    return np.fromiter(map(dict.__getitem__, tables, footprints), np.int64, len(footprints))
