"""What a batch of cameras know before anyone speaks: their own actions, and who is in range."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from anaconda_ros.arrays import Bools, Floats, Ints, Names
from anaconda_ros.coverage import Gains
from anaconda_ros.policies.random_numbers import RandomNumbers
from anaconda_ros.site import Camera

Position = tuple[float, float]
Element = TypeVar("Element", bound=np.generic)

NOBODY = -1  # in place of a candidate's column
USUAL_RATE = 2.0  # rounds a second: that of real cameras, and what a round stands for where there is no clock
_MORE_COLUMNS = 2  # added at once when a camera's are full


class Team:
    """The cameras that one policy object decides for: up to 256 in the simulator, and one in a ROS node.

    Each camera has a row. Each of its candidates, the cameras in its radio range, has a column. A candidate keeps
    its column until it leaves. A policy must not use one row to decide for another, because a node has only its own.

    Attributes:
        ids: Each camera's id.
        gains: Each camera's actions, and what they gain: see `Gains`.
        rate: Rounds a second.
        devices: Each camera's `Device`, or None.
        bandwidth: (cameras,) how many neighbours each may hear in a round, the paper's α.
        position: (cameras, 2) x and y, in metres.
        reach: (cameras,) how far each sees, in metres.
        present: (cameras, columns) whether the column holds a candidate.
        names: (cameras, columns) the candidate's id.
        distance: (cameras, columns) metres to the candidate.
        places: (cameras, 2, columns) the candidate's x and y, in metres.
        motor_pans: For each camera whose motor has end stops, the (actions,) pan angles along its travel, in
            degrees. Otherwise None.
    """

    def __init__(
        self,
        cameras: Sequence[Camera],
        candidates: Sequence[Mapping[str, Position]],
        gains: Gains,
        seed: int,
        rate: float = USUAL_RATE,
    ) -> None:
        """`candidates` maps, for each camera, the ids of those in range to their positions."""
        self.ids = [camera.id for camera in cameras]
        self.gains = gains
        self.rate = rate
        self.devices = [camera.device for camera in cameras]
        self.motor_pans: list[Floats | None] = [None] * len(cameras)  # whoever knows the motors fills it in
        self._random = RandomNumbers(self.ids, seed)

        self.bandwidth: Ints = np.array([camera.neighbors for camera in cameras])
        self.position: Floats = np.array([camera.position for camera in cameras], dtype=float)
        self.reach: Floats = np.array([camera.fov.reach for camera in cameras])

        rows, width = len(cameras), max(1, *map(len, candidates))
        self.present: Bools = np.zeros((rows, width), dtype=bool)
        self.distance: Floats = np.zeros((rows, width))
        self.places: Floats = np.zeros((rows, 2, width))
        self.names: Names = np.full((rows, width), None, dtype=object)
        self.columns: list[dict[str, int]] = [{} for _ in cameras]  # from id to column
        for row, others in enumerate(candidates):
            for name in sorted(others):
                self._place(row, name, others[name])

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def slots(self) -> Ints:
        """(cameras,) how many neighbours each camera can hear: its bandwidth, or its candidates if they are fewer."""
        slots: Ints = np.minimum(self.bandwidth, self.present.sum(axis=1))
        return slots

    def random(self, round: int, count: int, stream: int = 0) -> Floats:
        """Return (cameras, count) random numbers in [0, 1), which depend only on the arguments, the seed and the id.

        Use no other random numbers, and the nodes will repeat the simulator exactly. For several independent draws
        in one round, use different streams from 0 to 127.
        """
        return self._random.uniform(round, count, stream)

    def top(self, priority: Floats) -> Ints:
        """Return a `Choice.listen` that holds each camera's candidates of highest (cameras, columns) `priority`."""
        slots = self.slots
        most_slots = slots.max()
        rank = np.where(self.present, -priority, np.inf)  # empty columns sort last
        best_columns = np.argsort(rank, axis=1, kind="stable")[:, :most_slots]
        in_use = np.arange(most_slots) < slots[:, None]
        return np.where(in_use, best_columns, NOBODY)

    def widen(self, array: NDArray[Element], fill: object) -> NDArray[Element]:
        """Return `array` with its last axis padded with `fill` to the team's present number of columns."""
        missing = self.present.shape[1] - array.shape[-1]
        return _append_columns(array, missing, fill) if missing else array

    # Only `Policy` calls what follows, so that a policy learns of every change.

    def _place(self, row: int, name: str, position: Position) -> int:
        """Add a candidate, or move it. Return its column."""
        if name not in self.columns[row]:
            self.columns[row][name] = self._free_column(row)
        column = self.columns[row][name]
        self.present[row, column] = True
        self.names[row, column] = name
        self.places[row, :, column] = position
        self.distance[row, column] = math.dist(self.position[row], position)
        return column

    def _remove(self, row: int, name: str) -> int:
        """Drop a candidate. Return the column that it had."""
        column = self.columns[row].pop(name)
        self.present[row, column] = False
        self.names[row, column] = None
        return column

    def _relocate(self, row: int, position: Position) -> None:
        """Move one of the team's own cameras."""
        self.position[row] = position
        self.distance[row] = [math.dist(position, place) for place in self.places[row].T]

    def _free_column(self, row: int) -> int:
        if self.present[row].all():
            self.present = _append_columns(self.present, _MORE_COLUMNS, False)
            self.distance = self.widen(self.distance, 0.0)
            self.places = self.widen(self.places, 0.0)
            self.names = self.widen(self.names, None)
        return int(self.present[row].argmin())


def _append_columns(array: NDArray[Element], count: int, fill: object) -> NDArray[Element]:
    more = np.full((*array.shape[:-1], count), fill, dtype=array.dtype)
    return np.concatenate([array, more], axis=-1)
