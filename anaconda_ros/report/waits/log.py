"""A log of the waits that have ended, from which each sample point's longest recent wait can be found."""

from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Ints

_MOST_WAITS_PER_POINT = 8  # on average; this bounds the memory
_LEAST_BEFORE_PRUNING = 50_000  # waits


class LongestWaits(NamedTuple):
    """Each sample point's longest wait. Both fields are (points,)."""

    rounds: Ints  # 0 if the point never waited
    last_round: Ints


class _Batch(NamedTuple):
    """The waits that ended together."""

    last_round: int
    points: Ints  # (waits,)
    rounds: Ints  # (waits,)


class WaitLog:
    """The waits that may still turn out to be their point's longest.

    The figures cover the later half of a run, whose start moves on as the run goes on. One longest wait for each point
    is therefore not enough: it may fall behind that start. But a wait can be dropped once its point has had a later
    one that is at least as long, which leaves only a few for each point.
    """

    def __init__(self, points: int) -> None:
        self._points = points
        self._batches: list[_Batch] = []  # the oldest first
        self._size = 0
        self._size_to_prune_at = _LEAST_BEFORE_PRUNING

    def __len__(self) -> int:
        return self._size

    def add(self, last_round: int, points: Ints, rounds: Ints, first_round: int) -> None:
        """Log these points' waits. Those that ended before `first_round` will never be asked for."""
        if not len(points):
            return
        self._batches.append(_Batch(last_round, points, rounds))
        self._size += len(points)
        if self._size > self._size_to_prune_at:
            self._prune(first_round)

    def longest(self, first_round: int, ages: Ints, round: int) -> LongestWaits:
        """Return each point's longest wait from `first_round` on. `ages` are the waits that still go on in `round`."""
        longest = LongestWaits(ages.copy(), np.full(self._points, round))
        for batch in self._newest_first(first_round):
            is_longer = batch.rounds > longest.rounds[batch.points]
            points = batch.points[is_longer]
            longest.rounds[points] = batch.rounds[is_longer]
            longest.last_round[points] = batch.last_round
        return longest

    def _prune(self, first_round: int) -> None:
        to_beat = np.zeros(self._points, dtype=np.int64)
        self._keep_longer_than(to_beat, first_round)
        if self._size > _MOST_WAITS_PER_POINT * self._points:  # only if the waits have long been getting shorter
            median = np.median(np.concatenate([batch.rounds for batch in self._batches]))
            self._keep_longer_than(np.full(self._points, int(median)), first_round)
        self._size_to_prune_at = max(_LEAST_BEFORE_PRUNING, 2 * (self._size + self._points))

    def _keep_longer_than(self, to_beat: Ints, first_round: int) -> None:
        """Keep the waits that are longer than their point's entry in `to_beat`, and than its later waits."""
        kept = []
        for batch in self._newest_first(first_round):
            is_longer = batch.rounds > to_beat[batch.points]
            if is_longer.any():
                points, rounds = batch.points[is_longer], batch.rounds[is_longer]
                to_beat[points] = rounds
                kept.append(_Batch(batch.last_round, points, rounds))
        self._batches = kept[::-1]
        self._size = sum(len(batch.points) for batch in kept)

    def _newest_first(self, first_round: int) -> list[_Batch]:
        return [batch for batch in reversed(self._batches) if batch.last_round >= first_round]
