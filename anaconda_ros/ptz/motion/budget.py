"""How often a motor may move."""

import math
from collections import deque

from anaconda_ros.ptz.limits import Limits

_HOUR = 3600.0  # [s]


class MoveBudget:
    """A record of one motor's moves, which enforces the dwell time between them and the cap for each hour."""

    def __init__(self, limits: Limits) -> None:
        self.moves = 0
        self._limits = limits
        self._recent_moves: deque[float] = deque()  # the start times of the last hour's moves
        self._rest_until = -math.inf

    def is_spent(self, now: float) -> bool:
        """Return whether the motor has made `moves_per_hour` moves within the last hour."""
        while self._recent_moves and self._recent_moves[0] <= now - _HOUR:
            self._recent_moves.popleft()
        return len(self._recent_moves) >= self._limits.moves_per_hour

    def allows_move(self, now: float) -> bool:
        """Return whether the motor has rested long enough, and has a move left."""
        return now >= self._rest_until and not self.is_spent(now)

    def count_move(self, now: float) -> None:
        self.moves += 1
        self._recent_moves.append(now)
        self.start_rest(now)

    def start_rest(self, now: float, at_least: float = 0.0) -> None:
        """Allow no move for the dwell time, or for `at_least` seconds if that is longer."""
        self._rest_until = now + max(self._limits.dwell, at_least)

    def shorten_rest(self, now: float) -> None:
        """Cut a long rest down to the dwell time."""
        self._rest_until = min(self._rest_until, now + self._limits.dwell)
