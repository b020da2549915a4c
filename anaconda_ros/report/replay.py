"""The rounds of a run, kept for the report's slider."""

from collections.abc import Callable
from typing import NamedTuple

from anaconda_ros.site.view import View

_MAX_FRAMES = 400
_MAX_VIEWS = 150_000


class Frame(NamedTuple):
    """All cameras that were there in one round."""

    round: int
    cameras: dict[str, View]


class Recorder:
    """Keeps every round of a short run, and evenly fewer of a long or a large one."""

    def __init__(self) -> None:
        self._frames: list[Frame] = []
        self._stride = 1

    def add(self, round: int, cameras: Callable[[], dict[str, View]]) -> None:
        """Offer a round; `cameras` is called only if it is kept."""
        if round % self._stride:
            return
        views = cameras()
        self._frames.append(Frame(round, views))
        room = min(_MAX_FRAMES, _MAX_VIEWS // (1 + len(views)))
        if len(self._frames) > max(2, room):
            self._frames = self._frames[::2]
            self._stride *= 2

    def ending_with(self, last: Frame) -> list[Frame]:
        """The kept rounds, and the last."""
        return [*(frame for frame in self._frames if frame.round < last.round), last]
