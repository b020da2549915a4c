"""A multi-target tracker, fed by one camera's own scans and those of its neighbours.

A scan is a view with the positions of all targets in it, and no identities. Each track is a Kalman filter of constant
velocity, with a chance that its target exists. A scan's positions go to the tracks that explain them best, and those
left over begin new ones. A track that should have been in the view, and was not, becomes less likely.
"""

from dataclasses import dataclass, fields

import numpy as np
import shapely

from anaconda_ros.arrays import Bools, Floats, Ints
from anaconda_ros.site.footprint import Shape

_FIRST_NOISE = 0.2  # [m] of a detection, on each axis; it is then learnt
_MIN_NOISE, _MAX_NOISE = 0.05, 1.0  # [m]
_NOISE_LEARNING = 0.02  # the share by which one sighting changes it
_MEDIAN_INNOVATION = 2 * np.log(2)  # in variances, of a normal distribution in two dimensions
_CLOSE_SIGHTINGS = 1.0  # [s] apart, so that the innovation is mostly the detector's
_FIRST_SPEED = 0.6  # [m/s] the spread on each axis of a new track's velocity: that of people
_FASTEST = 20.0  # [m/s] of vehicles
_VELOCITY_NOISE = 0.25  # [m/s] by which a walker's velocity changes in a second, on each axis
_VELOCITY_NOISE_AT_REST = 0.2  # the same for a person who stands
_VELOCITY_NOISE_AT_SPEED = 0.1  # the same for a vehicle, as a share of its speed
_WALKING = 0.45  # [m/s]
_DAMPING_AT_REST = 0.7  # [1/s] of the velocity of a person who stands
_LIFETIME_AT_REST = 30  # [s] `_LIFETIME` for a person who stands
_GATE = 4.0  # standard deviations beyond which a position is another target's
_DETECTED = 0.98  # the chance that a target in view is detected
_FIRST_EXISTENCE = 0.8  # it may be a false alarm
_SURE = 0.99  # the existence of a track that was just seen again
_LIFETIME = 6.0  # [s] in which an unseen track's existence falls to 1/e
_MIN_EXISTENCE = 0.18
_MAX_TRACKS = 256
_NO_MATCH = 2 * _GATE**2  # the cost of leaving a pair unmatched

# Seven equally likely places, in standard deviations, with the mean and spread of a normal distribution.
_ANGLES = np.arange(6) * np.pi / 3
SPREAD: Floats = np.vstack([[0, 0], np.sqrt(7 / 3) * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])])


@dataclass
class TrackTable:
    """The Kalman filters of all tracks, with a row for each. The x and y axes have the same variances."""

    time: Floats  # (tracks,) [s] of the last sighting, to which the rest refers
    position: Floats  # (tracks, 2)
    velocity: Floats  # (tracks, 2)
    variances: Floats  # (tracks, 3): of position, of position with velocity, and of velocity
    existence: Floats  # (tracks,)
    is_new: Bools  # (tracks,): seen once, with no velocity

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: Ints | Bools) -> "TrackTable":
        return TrackTable(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __add__(self, other: "TrackTable") -> "TrackTable":
        return TrackTable(
            *(np.concatenate([getattr(one, field.name) for one in (self, other)]) for field in fields(self))
        )

    def predict(self, time: float) -> tuple[Floats, Floats]:
        """Return the positions and the variances at that time, which may be just before a track's own."""
        seconds = time - self.time
        # Without damping, a group that stands still would soon be predicted anywhere.
        seconds /= 1 + np.abs(seconds) * self._by_speed(_DAMPING_AT_REST, 0.0)
        position, cross, velocity = self.variances.T
        process_noise = np.maximum(
            self._by_speed(_VELOCITY_NOISE_AT_REST, _VELOCITY_NOISE),
            _VELOCITY_NOISE_AT_SPEED * np.hypot(*self.velocity.T),
        )
        process_noise = process_noise**2 * np.abs(seconds)
        variances = [
            position + 2 * seconds * cross + seconds**2 * (velocity + process_noise / 3),
            cross + seconds * (velocity + process_noise / 2),
            velocity + process_noise,
        ]
        return self.position + seconds[:, None] * self.velocity, np.column_stack(variances)

    def likely_places(self, time: float, narrowing: float = 1.0) -> Floats:
        """Return (tracks, 7, 2) equally likely positions, with their spread scaled by `narrowing`."""
        position, variances = self.predict(time)
        places: Floats = position[:, None] + narrowing * np.sqrt(variances[:, 0])[:, None, None] * SPREAD
        return places

    def chance(self, time: float) -> Floats:
        """Return the (tracks,) probability that each target still exists."""
        chances: Floats = self.existence * np.exp(
            -np.maximum(0, time - self.time) / self._by_speed(_LIFETIME_AT_REST, _LIFETIME)
        )
        return chances

    def _by_speed(self, at_rest: float, walking: float) -> Floats:
        """Interpolate a value for each track by its speed. An uncertain speed counts as walking."""
        speed = np.sqrt((self.velocity**2).sum(axis=1) + 2 * self.variances[:, 2])
        values: Floats = np.interp(speed, [_WALKING / 3, _WALKING], [at_rest, walking])
        return values


class Tracker:
    """One camera's tracks. It keeps none inside the `private` shape."""

    def __init__(self, private: Shape) -> None:
        from scipy.optimize import linear_sum_assignment  # slow to import, so it is done here, before the rounds

        self._assign = linear_sum_assignment
        self._private = private
        self.noise = _FIRST_NOISE
        self.tracks = _new_tracks(0.0, np.zeros((0, 4)), self.noise)

    def outside_private_zones(self, targets: Floats) -> Floats:
        """Filter rows that begin with x and y."""
        kept: Floats = targets[~shapely.intersects_xy(self._private, targets[:, 0], targets[:, 1])]
        return kept

    def update(self, time: float, view: Shape, targets: Floats) -> tuple[Floats, Bools]:
        """Update the tracks with a scan. `targets` is (targets, 4): x, y and the velocity or NaN.

        Return the same rows with the tracked velocities, and which of the targets are new.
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

        tracked = targets.copy()
        tracked[target, 2:] = np.where(tracks.is_new[track, None], np.nan, tracks.velocity[track])
        is_new = np.ones(len(targets), dtype=bool)
        is_new[target] = False
        self.tracks = tracks + _new_tracks(time, targets[is_new], self.noise)
        return tracked, is_new

    def drop_unlikely(self, time: float) -> None:
        """Drop the tracks that are unlikely to exist, and those that have entered a private zone."""
        chance = self.tracks.chance(time)
        position, _ = self.tracks.predict(time)
        is_kept = (chance > _MIN_EXISTENCE) & ~shapely.intersects_xy(self._private, position[:, 0], position[:, 1])
        likeliest = np.argsort(-chance, kind="stable")
        self.tracks = self.tracks[likeliest[is_kept[likeliest]][:_MAX_TRACKS]]

    def _match(self, time: float, positions: Floats, in_view: Floats) -> tuple[Ints, Ints]:
        """Assign positions to tracks. Return the pairs as two arrays of indices."""
        tracks = self.tracks
        expected, variances = tracks.predict(time)
        # Never less, since a detector that is mostly exact may still jump.
        variance = variances[:, :1] + max(self.noise, _FIRST_NOISE) ** 2  # (tracks, 1)
        distance = np.linalg.norm(expected[:, None] - positions, axis=2)  # (tracks, positions)
        cost = distance**2 / variance + 2 * np.log(variance / tracks.chance(time)[:, None])
        is_near = distance**2 < _GATE**2 * variance
        # A target that was seen once, and has moved further than a person could, may be a vehicle.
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
        """Apply the Kalman filter's update step."""
        tracks = self.tracks
        expected, variances = tracks[rows].predict(time)
        position, cross, velocity = variances.T
        total = position + self.noise**2
        position_gain, velocity_gain = position / total, cross / total
        innovation = positions - expected
        is_close = ~tracks.is_new[rows] & (tracks.time[rows] < time) & (time - tracks.time[rows] <= _CLOSE_SIGHTINGS)
        self._learn_noise(((innovation**2).sum(axis=1) / total)[is_close])
        tracks.position[rows] = expected + position_gain[:, None] * innovation
        tracks.velocity[rows] += velocity_gain[:, None] * innovation
        tracks.variances[rows] = np.column_stack(
            [position * (1 - position_gain), cross * (1 - position_gain), velocity - cross * velocity_gain]
        )
        tracks.is_new[rows] &= tracks.time[rows] == time
        tracks.time[rows] = time
        tracks.existence[rows] = _SURE

    def _learn_noise(self, innovations: Floats) -> None:
        """Adapt the detector's noise until half of the normalised innovations lie above their expected median."""
        too_large = np.sign(innovations - _MEDIAN_INNOVATION).sum()
        self.noise = float(np.clip(self.noise * np.exp(_NOISE_LEARNING * too_large), _MIN_NOISE, _MAX_NOISE))


def _new_tracks(time: float, targets: Floats, noise: float) -> TrackTable:
    is_new = np.isnan(targets[:, 2])
    speed_spread = np.where(is_new, _FIRST_SPEED, 2 * _VELOCITY_NOISE)
    return TrackTable(
        time=np.full(len(targets), time),
        position=targets[:, :2],
        velocity=np.nan_to_num(targets[:, 2:]),
        variances=np.column_stack([np.full(len(targets), noise**2), np.zeros(len(targets)), speed_spread**2]),
        existence=np.where(is_new, _FIRST_EXISTENCE, _SURE),
        is_new=is_new,
    )
