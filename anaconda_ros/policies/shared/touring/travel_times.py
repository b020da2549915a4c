"""How long a camera's moves take, learned from the moves that it makes."""

import numpy as np

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.policies.team import Team

_BIN = 15.0  # [deg] turns are grouped by size, in steps of this
_LEARNING_RATE = 0.3  # the weight of the latest move


class TravelTimes:
    """An estimate of the rounds that one camera loses on a turn of each size.

    A turn is measured between the centres of the two footprints.
    """

    def __init__(self, team: Team, row: int) -> None:
        self._team, self._row = team, row
        centres = team.gains.centres[row, : team.gains.counts[row]] - team.position[row]  # NaN for an empty footprint
        self._bearings = np.nan_to_num(np.degrees(np.arctan2(centres[:, 1], centres[:, 0])))  # (actions,)
        # [rounds] for each bin
        self._measured: Floats = np.full(int(360 / _BIN) + 1, np.nan)
        self._expected: Floats = np.zeros(len(self._measured))

    @property
    def longest(self) -> float:
        """The rounds of the slowest kind of move so far."""
        return float(np.nan_to_num(self._measured).max())

    def learn(self, start: int, end: int, rounds: int) -> None:
        """Record that a move between these two actions lost so many rounds."""
        size = self._bins_from(start)[end]
        before = self._measured[size]
        self._measured[size] = rounds if np.isnan(before) else before + _LEARNING_RATE * (rounds - before)

        # A size of turn that was never made is scaled from the nearest size that was.
        sizes, known = np.arange(len(self._measured)), np.flatnonzero(~np.isnan(self._measured))
        nearest = known[np.abs(sizes[:, None] - known).argmin(axis=1)]
        self._expected = self._measured[nearest] * (sizes + 1) / (nearest + 1)

    def rounds_from(self, start: int) -> Floats:
        """Return the (actions,) rounds that a move from this action is expected to lose."""
        rounds: Floats = self._expected[self._bins_from(start)]
        rounds[start] = 0
        return rounds

    def _bins_from(self, start: int) -> Ints:
        turns = np.abs((self._bearings - self._bearings[start] + 180) % 360 - 180)  # [deg] the short way round
        pans = self._team.motor_pans[self._row]
        if pans is not None:
            is_past_end_stop = np.abs(pans - pans[start]) > 180
            turns = np.where(is_past_end_stop, 360 - turns, turns)
        bins: Ints = np.rint(turns / _BIN).astype(int)
        return bins
