"""How often a motor may move."""

import math
from collections import deque
from collections.abc import Iterable

from anaconda_ros.ptz.limits import Limits

_HOUR = 3600.0  # [s]
_BURST = 0.1  # of the hour's moves, which a paced motor may make in quick succession


class MoveBudget:
    """A record of one motor's moves, which enforces the dwell time between them and the cap for each hour.

    A `paced` budget also spreads the moves over the hour. That is for a camera on a robot: every turn of the robot
    calls for a correction, and those would use up the hour's moves in minutes.
    """

    def __init__(
        self, limits: Limits, paced: bool = False, earlier_moves: Iterable[float] = (), rest_until: float = -math.inf
    ) -> None:
        self.moves = 0  # since we started
        self.recent_moves = deque(sorted(earlier_moves))  # the start times of the last hour's moves
        self.rest_until = rest_until
        self._limits = limits
        self._paced = paced

    def is_spent(self, now: float) -> bool:
        """Return whether the motor has made `moves_per_hour` moves within the last hour."""
        self._forget_old_moves(now)
        return len(self.recent_moves) >= self._limits.moves_per_hour

    def is_ahead_of_pace(self, now: float) -> bool:
        """Return whether a paced motor has used its burst, and all the moves that it has earned since."""
        if not self._paced:
            return False
        burst = math.ceil(_BURST * self._limits.moves_per_hour)
        moves_per_second = (self._limits.moves_per_hour - burst) / _HOUR
        latest_first = enumerate(reversed(self.recent_moves), start=1)
        return any(moves + 1 > burst + moves_per_second * (now - since) for moves, since in latest_first)

    def allows_move(self, now: float) -> bool:
        """Return whether the motor has rested long enough, and has a move left."""
        return now >= self.rest_until and not self.is_spent(now) and not self.is_ahead_of_pace(now)

    def count_move(self, now: float) -> None:
        self.moves += 1
        self._forget_old_moves(now)
        self.recent_moves.append(now)
        self.start_rest(now)

    def start_rest(self, now: float, at_least: float = 0.0) -> None:
        """Allow no move for the dwell time, or for `at_least` seconds if that is longer."""
        self.rest_until = now + max(self._limits.dwell, at_least)

    def shorten_rest(self, now: float) -> None:
        """Cut a long rest down to the dwell time."""
        self.rest_until = min(self.rest_until, now + self._limits.dwell)

    def _forget_old_moves(self, now: float) -> None:
        while self.recent_moves and self.recent_moves[0] <= now - _HOUR:
            self.recent_moves.popleft()
