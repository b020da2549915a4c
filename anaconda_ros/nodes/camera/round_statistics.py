"""How fast a camera's rounds run, and how many neighbours miss them. No ROS in here."""

import time
from collections import deque

from anaconda_ros.nodes.health import WARN, Health

_RATE_SAMPLES = 10  # over which the rate is measured
_SAMPLE_PERIOD = 0.8  # [s] at least; reports come each second, and also when something happens
_RECENT = 20  # rounds over which missed deadlines are judged
_SLOW_SHARE, _RATE_NOISE = 0.7, 0.1  # a camera is slow below this share of its rate, less this many rounds a second


class RoundStatistics:
    """The counters behind the diagnostics `round`, `rate` and `missed_deadlines`."""

    def __init__(self) -> None:
        self._missed_deadlines = 0
        self._recently_chosen: deque[int] = deque(maxlen=_RECENT)  # how many neighbours, in each round
        self._recently_heard: deque[int] = deque(maxlen=_RECENT)
        self._progress = deque([(time.monotonic(), -1)], maxlen=_RATE_SAMPLES)  # (time, round)

    def count_round(self, chosen: int, heard: int) -> None:
        """Record how many neighbours were chosen in a round, and how many of them were heard."""
        self._missed_deadlines += chosen - heard
        self._recently_chosen.append(chosen)
        self._recently_heard.append(heard)

    def report(self, health: Health, latest_round: int, expected_rate: float) -> None:
        """Add to the camera's diagnostics. With an `expected_rate` of 0, no rate is too slow."""
        now = time.monotonic()
        if now - self._progress[-1][0] > _SAMPLE_PERIOD:
            self._progress.append((now, latest_round))
        then, round_then = self._progress[0]
        rate = round((latest_round - round_then) / (now - then), 2) if now > then else 0.0
        health.values |= {"round": latest_round, "rate": rate, "missed_deadlines": self._missed_deadlines}

        chosen, heard = sum(self._recently_chosen), sum(self._recently_heard)
        if len(self._recently_chosen) == _RECENT and heard < chosen / 2:
            health.problem(WARN, f"missed {chosen - heard} of its neighbours' last {chosen} deadlines")
        if latest_round > _RECENT and rate < _SLOW_SHARE * expected_rate - _RATE_NOISE:
            health.problem(WARN, f"runs {rate} rounds a second, not {expected_rate:g}")
