"""The rounds of a run, kept for the report's slider."""

import math
from collections.abc import Callable
from typing import NamedTuple

from anaconda_ros.site import Footprint
from anaconda_ros.site.view import View

_MAX_FRAMES = 400
_MAX_VIEWS = 150_000
_MAX_VISITS = 150_000


class Frame(NamedTuple):
    """One round of a replay.

    Attributes:
        round: The number of the round, from 0.
        cameras: For each camera that was present, by id: its `position`, `action`, `aim`, `footprint`, and the ids
            that it `heard`.
    """

    round: int
    cameras: dict[str, View]


class Visit(NamedTuple):
    """A view that a camera held and then left, with the last round in which it held it."""

    camera: str
    view: View
    last_round: int


class Trail(NamedTuple):
    """The past views of a tour, from which the report works out how long ground has gone unseen in any frame."""

    visits: list[Visit]  # in the order in which they ended
    first_round: int = 0  # visits that ended earlier were dropped, to bound the memory


class Recorder:
    """A recorder of rounds for the replay. It keeps all of a short run, and an even sample of a long or large one."""

    def __init__(self) -> None:
        self._frames: list[Frame] = []
        self._stride = 1
        self._latest: dict[str, View] = {}
        self._first_round_of_visits = 0
        # Of the visits to one view that end between two frames, only the last matters.
        self._visits: dict[tuple[Footprint, int], Visit] = {}

    def add(self, round: int, cameras: Callable[[], dict[str, View]]) -> None:
        """Record this round if it is in the sample. Only then is `cameras` called."""
        if round % self._stride:
            return
        views = cameras()
        self._frames.append(Frame(round, views))
        room = min(_MAX_FRAMES, _MAX_VIEWS // (1 + len(views)))
        if len(self._frames) > max(2, room):
            self._frames = self._frames[::2]
            self._stride *= 2
            self._visits = {self._key(visit): visit for visit in self._sorted_visits()}

    def add_visits(self, round: int, cameras: dict[str, View]) -> None:
        """Record the views that cameras have just left. Call it for every round of a tour."""
        for name, view in self._latest.items():
            has_left = name not in cameras or cameras[name].footprint is not view.footprint
            if has_left and not view.footprint.shape.is_empty:
                visit = Visit(name, view, round - 1)
                self._visits[self._key(visit)] = visit
        self._latest = cameras
        if len(self._visits) > _MAX_VISITS:  # cameras on robots never repeat a view
            kept = self._sorted_visits()[_MAX_VISITS // 2 :]
            self._visits = {self._key(visit): visit for visit in kept}
            self._first_round_of_visits = kept[0].last_round

    def trail(self) -> Trail:
        """Return the views that cameras have left."""
        return Trail(self._sorted_visits(), self._first_round_of_visits)

    def ending_with(self, last: Frame) -> list[Frame]:
        """Return the recorded rounds before `last`, followed by `last`."""
        return [*(frame for frame in self._frames if frame.round < last.round), last]

    def _sorted_visits(self) -> list[Visit]:
        return sorted(self._visits.values(), key=lambda visit: visit.last_round)

    def _key(self, visit: Visit) -> tuple[Footprint, int]:
        return visit.view.footprint, math.ceil((visit.last_round + 1) / self._stride)
