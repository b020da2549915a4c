"""How a following camera spends its device's hourly moves."""

from collections import deque

from anaconda_ros.policies.dwell import HOUR, rounds_between_moves
from anaconda_ros.site import Device


class MovePacer:
    """A pace for one camera's moves that fits its device's hourly budget. With no device, there is no limit.

    Half of the budget may be spent at once. The rest is spread evenly, so that the camera never stops for long.
    """

    def __init__(self, device: Device | None, rate: float) -> None:
        self.even_interval = rounds_between_moves(device, rate) if device else 0
        self._free_moves = max(1, device.moves_per_hour // 2) if device else None
        self._rounds_an_hour = HOUR * rate
        self._moves: deque[int] = deque()  # the round of each

    @property
    def is_half_spent(self) -> bool:
        return self._free_moves is not None and len(self._moves) >= self._free_moves

    @property
    def min_dwell(self) -> int:
        """The fewest rounds on a view that the budget allows now."""
        return 2 * self.even_interval if self.is_half_spent else 0

    def begin_round(self, round: int) -> None:
        """Forget the moves of more than an hour ago."""
        while self._moves and self._moves[0] <= round - self._rounds_an_hour:
            self._moves.popleft()

    def spend(self, round: int) -> None:
        """Record a move."""
        self._moves.append(round)
