"""The age of an event's frame, which Frigate stamps with its own clock.

An event's lag is its time of arrival minus its `frame_time`. That is the true delay plus the offset between the two
clocks, and we cannot measure these separately. While the median lag is a plausible delay, we assume no offset.
Otherwise we assume that the median event had the usual delay, and that the remainder is the offset.
"""

import statistics
from collections import deque

OLDEST = 10.0  # [s] an older frame says little of the present
_EARLIEST = -0.5  # [s] the lowest plausible age, after correcting for the offset
_SHORTEST_DELAY, _USUAL_DELAY, _LONGEST_DELAY = -0.1, 0.3, 2.0  # [s]
_LAGS_KEPT = 9  # their median ignores an odd event, and follows a change of the clock within five
_LAGS_NEEDED = 3  # to tell a wrong clock from one late event


class FrameClock:
    """An estimate of the offset between Frigate's clock and ours."""

    def __init__(self) -> None:
        self.behind = 0.0  # [s] how far Frigate's clock is behind ours
        self._lags: deque[float] = deque(maxlen=_LAGS_KEPT)

    def age(self, frame_time: float, wall_time: float) -> float | None:
        """Return the frame's age in seconds when its event arrived at `wall_time`, or None if unknown or too old."""
        lag = wall_time - frame_time
        self._lags.append(lag)
        if len(self._lags) < _LAGS_NEEDED:
            return max(0.0, lag) if _is_a_delay(lag) else None
        typical = statistics.median(self._lags)
        self.behind = 0.0 if _is_a_delay(typical) else typical - _USUAL_DELAY
        age = lag - self.behind
        return max(0.0, age) if _EARLIEST <= age <= OLDEST else None


def _is_a_delay(lag: float) -> bool:
    return _SHORTEST_DELAY <= lag <= _LONGEST_DELAY
