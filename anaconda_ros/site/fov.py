"""Field-of-view models: a camera's actions, and the open ground that each would see."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from anaconda_ros.site.footprint import Array


@cache
def unit_circle(corners: int) -> Array:
    """A regular polygon with the area of the unit circle."""
    step = 2 * math.pi / corners
    angles = np.arange(corners) * step
    return np.column_stack([np.cos(angles), np.sin(angles)]) * math.sqrt(step / math.sin(step))


@dataclass(frozen=True)
class Disc:
    """The paper's model: action k sees a disc whose centre is one radius away, k·360/directions° from +x."""

    radius: float = 7.0
    directions: int = 8

    @property
    def reach(self) -> float:
        """How far from the camera its footprints go, in metres."""
        return 2 * self.radius

    def views(self) -> list[Array]:
        """For each action, its outline on open ground in metres from the camera."""
        angles = np.arange(self.directions) * (2 * math.pi / self.directions)
        return [self.radius * (unit_circle(32) + np.array([math.cos(a), math.sin(a)])) for a in angles]
