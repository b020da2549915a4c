"""How many targets each of one camera's actions would have in view, from when its motor arrives."""

import numpy as np

from anaconda_ros.arrays import Bools, Floats
from anaconda_ros.coverage.dynamic.local_ground import LocalGround
from anaconda_ros.policies.follow.claims import Unclaimed
from anaconda_ros.policies.follow.tracker import SPREAD, TrackTable

_DISCOUNT_TIME = 0.2  # [s] in which a later moment's weight falls to 1/e, for a camera that can turn again at once
_NARROWING = 0.75  # of a track's spread; most targets keep their course better than the filter allows for
_HORIZON = 4  # in discount times
_LONGEST_TRAVEL = 3.0  # [s] beyond the quickest move; a longer one is judged as if it took that long
_MAX_MOMENTS = 8
_USUAL_DWELL = 2.0  # [s] on a target; the time lost in a move is weighed against this


class Forecast:
    """One round's forecast of the targets in view.

    `now` is in seconds, and `travel` is the (actions,) seconds that each move takes. `dwell` is in rounds.
    """

    def __init__(self, now: float, travel: Floats, *, round_time: float, dwell: int) -> None:
        self._now = now
        # A camera that cannot soon turn again must look further ahead.
        quickest_move = float(np.partition(travel, 1)[1])
        committed = quickest_move + (dwell - 1) * round_time
        self._discount_time = _DISCOUNT_TIME + committed / 2
        self._arrival = np.minimum(travel, quickest_move + _LONGEST_TRAVEL)  # (actions,) [s]
        span = self._arrival.max() + round_time + _HORIZON * self._discount_time
        self._step = max(round_time, span / _MAX_MOMENTS)
        self._moments = np.arange(0, span, self._step)  # [s] from now
        self._in_view = np.zeros((len(self._moments), len(travel)))
        self.time_in_view: Floats = (_USUAL_DWELL + committed) / (
            _USUAL_DWELL + committed + travel
        )  # (actions,), a share
        self.evaluations = 0  # of the objective

    def add_tracks(self, ground: LocalGround, tracks: TrackTable, is_own: Bools, unclaimed: Unclaimed) -> None:
        """Add these tracks, as far as they are left to us. `is_own` is (tracks,), and marks those that we see."""
        if not len(tracks):
            return
        points = ground.points
        places = np.array([tracks.likely_places(self._now + moment, _NARROWING) for moment in self._moments])
        point = points.nearest(places)  # (moments, tracks, places); the last index stands for none
        target, own_target = np.append(unclaimed.target, 0), np.append(unclaimed.own_target, 0)
        left = np.where(is_own[:, None], own_target[point], target[point])
        weights = left * tracks.chance(self._now)[:, None] / len(SPREAD)
        for in_view, where, weight in zip(self._in_view, point, weights, strict=True):
            on_points = np.bincount(where.ravel(), weight.ravel(), minlength=len(points) + 1)[:-1]
            in_view += ground.gains(on_points * points.ground_weights)
        self.evaluations += self._in_view.size

    def targets(self, wait: float = 0.0) -> Floats:
        """Return the (actions,) targets in view, as a discounted mean, for a move that begins in `wait` seconds."""
        since_arrival = self._moments[:, None] - (wait + self._arrival)  # (moments, actions)
        has_arrived = np.clip(1 + since_arrival / self._step, 0, 1)  # the share of each step
        weights = has_arrived * np.exp(-np.maximum(0, since_arrival) / self._discount_time)
        mean: Floats = (weights * self._in_view).sum(axis=0) / weights.sum(axis=0)
        return mean * self.time_in_view
