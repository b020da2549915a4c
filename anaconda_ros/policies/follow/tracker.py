"""Where one camera believes targets to be, from its own scans and those that it is told of.

A scan is a view with the positions of all targets in it, and no names. Each track is a Kalman filter of constant
velocity, with a chance that its target exists. A scan's positions go to the tracks that explain them best, and those
left over begin new ones. A track that should have been in the view, and was not, becomes less likely.
"""

from dataclasses import dataclass, fields

import numpy as np
import shapely

from anaconda_ros.arrays import Bools, Floats, Ints
from anaconda_ros.site.footprint import Shape

_FIRST_NOISE = 0.2  # [m] of a detection, on each axis; it is then learnt
_LEAST_NOISE, _MOST_NOISE = 0.05, 1.0  # [m]
_NOISE_LEARNING = 0.02  # the share by which one sighting changes it
_MEDIAN_SURPRISE = 2 * np.log(2)  # in variances, of a normal distribution in two dimensions
_CLOSE_SIGHTINGS = 1.0  # [s] apart, so that the surprise is mostly the detector's
_FIRST_SPEED = 0.6  # [m/s] the spread on each axis of a new track's velocity: that of people
_FASTEST = 20.0  # [m/s] of vehicles
_WANDER = 0.25  # [m/s] by which a walker's velocity changes in a second, on each axis
_WANDER_AT_REST = 0.2  # and that of one who stands
_WANDER_AT_SPEED = 0.1  # and a vehicle's, as a share of its speed
_WALKING = 0.45  # [m/s]
_SETTLING = 0.7  # [1/s] how soon the shuffling of one who stands dies away
_LIFETIME_AT_REST = 30  # [s] for one who stands
_GATE = 4.0  # standard deviations beyond which a position is another target's
_DETECTED = 0.98  # the chance that a target in view is detected
_FIRST_EXISTENCE = 0.8  # it may be a false alarm
_SURE = 0.99
_LIFETIME = 6.0  # [s] in which an unseen track's existence falls to 1/e
_LEAST_EXISTENCE = 0.18
_MOST_TRACKS = 256
_NO_MATCH = 2 * _GATE**2  # its cost

# Seven equally likely places, in standard deviations, with the mean and spread of a normal distribution.
_ANGLES = np.arange(6) * np.pi / 3
SPREAD: Floats = np.vstack([[0, 0], np.sqrt(7 / 3) * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])])


@dataclass
class Tracks:
    """Columns of a table. The two axes have the same variances."""

    time: Floats  # (tracks,) [s] of the last sighting, to which the rest refers
    position: Floats  # (tracks, 2)
    velocity: Floats  # (tracks, 2)
    variances: Floats  # (tracks, 3): of position, of position with velocity, and of velocity
    existence: Floats  # (tracks,)
    is_new: Bools  # (tracks,): seen once, with no velocity

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: Ints | Bools) -> "Tracks":
        return Tracks(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __add__(self, other: "Tracks") -> "Tracks":
        return Tracks(*(np.concatenate([getattr(one, field.name) for one in (self, other)]) for field in fields(self)))

    def predict(self, time: float) -> tuple[Floats, Floats]:
        """The positions and the variances at that time, which may be just before a track's own."""
        seconds = time - self.time
        seconds /= 1 + np.abs(seconds) * self._by_pace(_SETTLING, 0.0)  # or a standing group would soon be anywhere
        position, cross, velocity = self.variances.T
        wander = np.maximum(self._by_pace(_WANDER_AT_REST, _WANDER), _WANDER_AT_SPEED * np.hypot(*self.velocity.T))
        wander = wander**2 * np.abs(seconds)
        variances = [
            position + 2 * seconds * cross + seconds**2 * (velocity + wander / 3),
            cross + seconds * (velocity + wander / 2),
            velocity + wander,
        ]
        return self.position + seconds[:, None] * self.velocity, np.column_stack(variances)

    def likely_places(self, time: float, narrowing: float = 1.0) -> Floats:
        """(tracks, 7, 2), with their spread times `narrowing`."""
        position, variances = self.predict(time)
        places: Floats = position[:, None] + narrowing * np.sqrt(variances[:, 0])[:, None, None] * SPREAD
        return places

    def chance(self, time: float) -> Floats:
        """(tracks,): that each target is still there."""
        chances: Floats = self.existence * np.exp(
            -np.maximum(0, time - self.time) / self._by_pace(_LIFETIME_AT_REST, _LIFETIME)
        )
        return chances

    def _by_pace(self, at_rest: float, walking: float) -> Floats:
        """(tracks,): between the two. One whose speed is still uncertain may be walking."""
        speed = np.sqrt((self.velocity**2).sum(axis=1) + 2 * self.variances[:, 2])
        values: Floats = np.interp(speed, [_WALKING / 3, _WALKING], [at_rest, walking])
        return values


class Tracker:
    """Targets within `private` are neither taken up nor kept."""

    def __init__(self, private: Shape) -> None:
        from scipy.optimize import linear_sum_assignment  # slow to import, so neither for every policy nor in a round

        self._assign = linear_sum_assignment
        self._private = private
        self.noise = _FIRST_NOISE
        self.tracks = _new_tracks(0.0, np.zeros((0, 4)), self.noise)

    def allowed(self, targets: Floats) -> Floats:
        """Those rows, each of which begins with x and y, that are in no private zone."""
        kept: Floats = targets[~shapely.intersects_xy(self._private, targets[:, 0], targets[:, 1])]
        return kept

    def take(self, time: float, view: Shape, targets: Floats) -> tuple[Floats, Bools]:
        """A scan. `targets` is (targets, 4): x, y and the velocity, which is NaN where it is not known.

        Returns the same with the velocities that we now hold, and which of them are new to us.
        """
        tracks = self.tracks
        places = tracks.likely_places(time)
        in_view = shapely.intersects_xy(view, places[..., 0], places[..., 1]).mean(axis=1)  # (tracks,)
        track, target = self._match(time, targets[:, :2], in_view)

        missed = _DETECTED * in_view * (tracks.time < time)
        missed[track] = 0
        tracks.existence *= (1 - missed) / (1 - missed * tracks.existence)
        is_news = tracks.time[track] <= time  # a relayed scan may be older than the track
        self._correct(time, track[is_news], targets[target[is_news], :2])

        told = targets.copy()
        told[target, 2:] = np.where(tracks.is_new[track, None], np.nan, tracks.velocity[track])
        is_new = np.ones(len(targets), dtype=bool)
        is_new[target] = False
        self.tracks = tracks + _new_tracks(time, targets[is_new], self.noise)
        return told, is_new

    def forget(self, time: float) -> None:
        """Let go of the unlikely, and of those that have gone into a private zone."""
        chance = self.tracks.chance(time)
        position, _ = self.tracks.predict(time)
        is_kept = (chance > _LEAST_EXISTENCE) & ~shapely.intersects_xy(self._private, position[:, 0], position[:, 1])
        likeliest = np.argsort(-chance, kind="stable")
        self.tracks = self.tracks[likeliest[is_kept[likeliest]][:_MOST_TRACKS]]

    def _match(self, time: float, positions: Floats, in_view: Floats) -> tuple[Ints, Ints]:
        """Pairs of a track and a position, as two arrays of indices."""
        tracks = self.tracks
        expected, variances = tracks.predict(time)
        # Never less, since a detector that is mostly exact may still jump.
        variance = variances[:, :1] + max(self.noise, _FIRST_NOISE) ** 2  # (tracks, 1)
        distance = np.linalg.norm(expected[:, None] - positions, axis=2)  # (tracks, positions)
        cost = distance**2 / variance + 2 * np.log(variance / tracks.chance(time)[:, None])
        is_near = distance**2 < _GATE**2 * variance
        # What was seen once, and is no longer where a person could be, may be a vehicle.
        has_gone = tracks.is_new & (in_view > 0) & ~is_near.any(axis=1)
        within_a_drive = distance < _FASTEST * np.minimum(1.0, time - tracks.time)[:, None]
        drove = has_gone[:, None] & within_a_drive & ~is_near.any(axis=0)
        cost = np.where(is_near, cost, np.where(drove, distance, _NO_MATCH))
        track, target = self._assign(cost)
        is_match = (is_near | drove)[track, target]
        track, target = track[is_match], target[is_match]
        tracks.variances[track[drove[track, target]], 2] = _FASTEST**2
        return track, target

    def _correct(self, time: float, rows: Ints, positions: Floats) -> None:
        """The Kalman filter's update."""
        tracks = self.tracks
        expected, variances = tracks[rows].predict(time)
        position, cross, velocity = variances.T
        total = position + self.noise**2
        position_gain, velocity_gain = position / total, cross / total
        surprise = positions - expected
        is_close = ~tracks.is_new[rows] & (tracks.time[rows] < time) & (time - tracks.time[rows] <= _CLOSE_SIGHTINGS)
        self._learn_noise(((surprise**2).sum(axis=1) / total)[is_close])
        tracks.position[rows] = expected + position_gain[:, None] * surprise
        tracks.velocity[rows] += velocity_gain[:, None] * surprise
        tracks.variances[rows] = np.column_stack(
            [position * (1 - position_gain), cross * (1 - position_gain), velocity - cross * velocity_gain]
        )
        tracks.is_new[rows] &= tracks.time[rows] == time
        tracks.time[rows] = time
        tracks.existence[rows] = _SURE

    def _learn_noise(self, surprises: Floats) -> None:
        """It is right when half of them, each in its own variances, are above the median."""
        too_large = np.sign(surprises - _MEDIAN_SURPRISE).sum()
        self.noise = float(np.clip(self.noise * np.exp(_NOISE_LEARNING * too_large), _LEAST_NOISE, _MOST_NOISE))


def _new_tracks(time: float, targets: Floats, noise: float) -> Tracks:
    is_new = np.isnan(targets[:, 2])
    speed_spread = np.where(is_new, _FIRST_SPEED, 2 * _WANDER)
    return Tracks(
        time=np.full(len(targets), time),
        position=targets[:, :2],
        velocity=np.nan_to_num(targets[:, 2:]),
        variances=np.column_stack([np.full(len(targets), noise**2), np.zeros(len(targets)), speed_spread**2]),
        existence=np.where(is_new, _FIRST_EXISTENCE, _SURE),
        is_new=is_new,
    )
