"""A simulated detector of moving targets, used by the simulator and the world node."""

import math
import zlib
from dataclasses import dataclass

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.errors import InputError
from anaconda_ros.site.footprint import Footprint

_TRIES = 20  # random places drawn in a view's bounding box for each false alarm, since some fall outside the view


@dataclass(frozen=True)
class Detector:
    """A simulated detector of moving targets. By default it finds every target in view, at its exact position.

    Attributes:
        noise: The standard deviation of a detected position on each axis, in metres.
        misses: The probability that a target in view is not detected, from 0 to 1.
        false_alarms: The mean number of false detections per camera and round, from 0 to 100.

    Raises:
        InputError: If a value is out of range.
    """

    noise: float = 0.0
    misses: float = 0.0
    false_alarms: float = 0.0

    def __post_init__(self) -> None:
        if not (0 <= self.noise < math.inf and 0 <= self.misses <= 1 and 0 <= self.false_alarms <= 100):
            raise InputError(f"{self}: noise must be 0 or more, misses 0 to 1 and false alarms 0 to 100")

    def detect(self, targets: Floats, view: Footprint, *, camera: str, round: int, seed: int) -> Floats:
        """Simulate what one camera detects in one round. The same arguments always give the same result.

        Args:
            targets: The true positions in metres, of shape (targets, 2).
            view: The ground that the camera sees.
            camera: The camera's id.
            round: The number of the round.
            seed: The run's random seed.

        Returns:
            Positions in metres, of shape (detections, 2). They are sorted by x, so their order reveals no identity.
        """
        found = targets[shapely.intersects_xy(view.shape, targets[:, 0], targets[:, 1])]
        if (self.noise or self.misses or self.false_alarms) and not view.shape.is_empty:
            random = np.random.default_rng([seed, zlib.crc32(camera.encode()), round])
            found = found[random.random(len(found)) >= self.misses]
            found = found + random.normal(0, self.noise, found.shape)
            count = random.poisson(self.false_alarms)
            south_west, north_east = np.reshape(view.shape.bounds, (2, 2))
            places = random.uniform(south_west, north_east, (_TRIES * count, 2))
            found = np.vstack([found, places[shapely.intersects_xy(view.shape, places[:, 0], places[:, 1])][:count]])
        in_order: Floats = found[np.argsort(found[:, 0], kind="stable")]
        return in_order
