"""A follower's moves for the hour. Half may be spent at once; the rest are spread, so that one is always to come."""

from collections import deque

from anaconda_ros.policies.tour.pace import HOUR, even_pace
from anaconda_ros.ptz.limits import Limits


class Budget:
    """With no device, there is no limit."""

    def __init__(self, device: Limits | None, rate: float) -> None:
        self.even_pace = even_pace(device, rate) if device else 0  # the rounds between moves that would use it up
        self._free_moves = max(1, device.moves_per_hour // 2) if device else None
        self._rounds_an_hour = HOUR * rate
        self._moves: deque[int] = deque()  # the rounds of those in the last hour

    @property
    def is_sparing(self) -> bool:
        """Whether the first half is spent."""
        return self._free_moves is not None and len(self._moves) >= self._free_moves

    @property
    def rest(self) -> int:
        """The fewest rounds on a view, at present."""
        return 2 * self.even_pace if self.is_sparing else 0

    def begin_round(self, round: int) -> None:
        """Moves of over an hour ago count no more."""
        while self._moves and self._moves[0] <= round - self._rounds_an_hour:
            self._moves.popleft()

    def spend(self, round: int) -> None:
        """On one move."""
        self._moves.append(round)
