"""How long a camera's moves take, as it has found by making them."""

from collections import deque

import numpy as np

from anaconda_ros.arrays import Floats, Ints

_BIN = 15.0  # [deg] of a turn
_LEARNING = 0.3  # the weight of the latest move
_MOVES_KEPT = 64
_JITTER = 0.75  # [rounds] the misfit that counting in whole rounds, and polling the device, can explain
_BETTER = 0.6  # of the misfit with no end stop: one must leave less than this to be believed


class TravelTimes:
    """A turn is measured between the footprints' centres, so it needs no knowledge of the motor.

    Many motors have an end stop, and go the long way round between the views on its two sides. That is found from the
    moves too. Otherwise one such move would make every short turn seem slow.
    """

    def __init__(self, centres: Floats) -> None:
        """`centres` is (actions, 2), from the camera; NaN for an action that sees nothing."""
        self._bearings = np.nan_to_num(np.degrees(np.arctan2(centres[:, 1], centres[:, 0])))
        self._moves: deque[tuple[int, int, int]] = deque(maxlen=_MOVES_KEPT)  # start, end and rounds
        self._end_stop: float | None = None  # a bearing
        # For each size of turn.
        self._measured: Floats = np.full(int(360 / _BIN) + 1, np.nan)
        self._expected: Floats = np.zeros(len(self._measured))

    @property
    def longest(self) -> float:
        """The rounds of the slowest kind of move that it has made."""
        return float(np.nan_to_num(self._measured).max())

    def learn(self, start: int, end: int, rounds: int) -> None:
        """A move between these actions lost so many rounds. Turns never made are guessed in proportion."""
        self._moves.append((start, end, rounds))
        before, self._end_stop = self._end_stop, self._likeliest_end_stop()
        if self._end_stop == before:
            self._measure(start, end, rounds)
        else:  # the earlier moves were of other sizes than it thought
            self._measured[:] = np.nan
            for move in self._moves:
                self._measure(*move)

        sizes, known = np.arange(len(self._measured)), np.flatnonzero(~np.isnan(self._measured))
        nearest = known[np.abs(sizes[:, None] - known).argmin(axis=1)]
        self._expected = self._measured[nearest] * (sizes + 1) / (nearest + 1)

    def rounds_from(self, start: int) -> Floats:
        """(actions,)."""
        rounds: Floats = self._expected[self._sizes(start)]
        rounds[start] = 0
        return rounds

    def _measure(self, start: int, end: int, rounds: int) -> None:
        size = self._sizes(start)[end]
        before = self._measured[size]
        self._measured[size] = rounds if np.isnan(before) else before + _LEARNING * (rounds - before)

    def _sizes(self, start: int) -> Ints:
        turns = _turns(self._bearings[start], self._bearings, self._end_stop)
        sizes: Ints = np.rint(turns / _BIN).astype(int)
        return sizes

    def _likeliest_end_stop(self) -> float | None:
        """None if the short way round explains the moves about as well."""
        starts, ends, rounds = np.transpose(self._moves)  # (moves,) each

        def misfit(end_stop: float | None) -> float:
            return _misfit(_turns(self._bearings[starts], self._bearings[ends], end_stop), rounds)

        with_none = misfit(None)
        if with_none <= _JITTER:
            return None
        # The moves tell only between which of the views that they joined it lies.
        visited = np.unique(self._bearings[[*starts, *ends]])
        gaps = np.diff(visited, append=visited[0] + 360)
        best = min((visited + gaps / 2).tolist(), key=misfit)
        return float(best) if misfit(best) < _BETTER * with_none else None


def _turns(starts: Floats, ends: Floats, end_stop: float | None) -> Floats:
    """Degrees between these bearings, by the shortest way that does not pass the end stop."""
    if end_stop is None:
        return np.abs((ends - starts + 180) % 360 - 180)
    return np.abs((ends - end_stop) % 360 - (starts - end_stop) % 360)


def _misfit(turns: Floats, rounds: Ints) -> float:
    """In rounds: the standard deviation about the best line on which a longer turn is no quicker."""
    beyond_the_mean = turns - turns.mean()
    slope = (beyond_the_mean * rounds).sum() / ((beyond_the_mean**2).sum() or 1.0)
    return float((rounds - max(0.0, slope) * turns).std())
