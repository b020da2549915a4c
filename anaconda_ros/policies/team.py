"""What a batch of cameras know before anyone speaks: their own actions, and who is in range."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from anaconda_ros.coverage import Gains
from anaconda_ros.site import Camera
from anaconda_ros.site.footprint import Array

Position = tuple[float, float]

_GOLDEN, _MIX_1, _MIX_2 = np.array([[0x9E3779B97F4A7C15], [0xBF58476D1CE4E5B9], [0x94D049BB133111EB]], dtype=np.uint64)
_AHEAD = 32  # rounds whose random numbers are made at once


class Team:
    """One row for each camera of a batch, and one column for each of its candidates.

    The simulator's batches hold hundreds of cameras, and a node's holds one. A row never reads another row.
    A candidate keeps its column while it stays; a free column is reused.
    """

    def __init__(
        self, cameras: Sequence[Camera], candidates: Sequence[Mapping[str, Position]], gains: Gains, seed: int
    ) -> None:
        """`candidates` maps, for each camera, the ids of those in range to their positions."""
        self.ids = [camera.id for camera in cameras]
        self.gains = gains
        self.bandwidth = np.array([camera.neighbors for camera in cameras])  # α_i
        self.position = np.array([camera.position for camera in cameras], dtype=float)  # [m]
        self.reach = np.array([camera.fov.reach for camera in cameras])  # [m] how far each can see
        shape = len(cameras), max(1, *map(len, candidates))
        self.present = np.zeros(shape, dtype=bool)  # whether a column holds a candidate
        self.distance = np.zeros(shape)  # [m] to that candidate
        self.places = np.zeros((len(cameras), 2, shape[1]))  # [m] its x and y
        self.names = np.full(shape, None, dtype=object)  # its id
        self.columns: list[dict[str, int]] = [{} for _ in cameras]  # from id to column
        for row, others in enumerate(candidates):
            for name in sorted(others):
                self._place(row, name, others[name])
        self._drawn: dict[int, Any] = {}
        digests = (hashlib.blake2b(f"{seed}/{name}".encode(), digest_size=8).digest() for name in self.ids)
        self._keys = np.array([[int.from_bytes(d, "little")] for d in digests], dtype=np.uint64)

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def slots(self) -> Array:
        """min(α_i, |M_i|): how many neighbours each camera can hear."""
        slots: Array = np.minimum(self.bandwidth, self.present.sum(axis=1))
        return slots

    def random(self, round: int, count: int, stream: int = 0) -> Array:
        """(cameras, count) numbers in [0, 1), fixed by the arguments, the seed and the camera's id.

        This is SplitMix64 on a counter. Policies may use the streams 0 to 127.
        """
        first = round - round % _AHEAD
        if self._drawn.get(stream, (None,))[0] != (first, count):
            self._drawn[stream] = (first, count), self._draw_ahead(first, count, stream)
        return self._drawn[stream][1][round - first].copy()

    def _draw_ahead(self, first: int, count: int, stream: int) -> Array:
        rounds = np.arange(first, first + _AHEAD, dtype=np.uint64)[:, None, None]
        z = self._keys + ((rounds << 24) + np.arange(count, dtype=np.uint64) + (stream << 16)) * _GOLDEN
        z = (z ^ (z >> 30)) * _MIX_1
        z = (z ^ (z >> 27)) * _MIX_2
        numbers: Array = ((z ^ (z >> 31)) >> 11) * 2.0**-53
        return numbers

    def top(self, priority: Array) -> Array:
        """For `Choice.listen`: each camera's α candidates with the highest (cameras, columns) priority."""
        slots = self.slots
        columns = np.argsort(np.where(self.present, -priority, np.inf), axis=1, kind="stable")[:, : slots.max()]
        return np.where(np.arange(columns.shape[1]) < slots[:, None], columns, -1)

    def widen(self, array: Array, fill: Any) -> Array:
        """`array`, with its last axis filled up to the present number of columns."""
        missing = self.present.shape[1] - array.shape[-1]
        return _append(array, missing, fill) if missing else array

    def _place(self, row: int, name: str, position: Position) -> int:
        column = self.columns[row].get(name)
        if column is None:
            if self.present[row].all():
                self.present = _append(self.present, 2, False)
                self.distance, self.names = self.widen(self.distance, 0.0), self.widen(self.names, None)
                self.places = self.widen(self.places, 0.0)
            column = self.columns[row][name] = int(self.present[row].argmin())
        self.present[row, column], self.names[row, column] = True, name
        self.places[row, :, column], self.distance[row, column] = position, math.dist(self.position[row], position)
        return column

    def _remove(self, row: int, name: str) -> int:
        column = self.columns[row].pop(name)
        self.present[row, column], self.names[row, column] = False, None
        return column


def _append(array: Array, columns: int, fill: Any) -> Array:
    return np.concatenate([array, np.full((*array.shape[:-1], columns), fill, dtype=array.dtype)], axis=-1)
