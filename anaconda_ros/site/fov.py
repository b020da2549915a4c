"""Field-of-view models: a camera's actions, and the open ground that each would see."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from anaconda_ros.site.footprint import Array

_NOTHING = np.zeros((0, 2))


class Aim(NamedTuple):
    """Where a camera points: degrees right of its heading and above the horizon, and its magnification."""

    pan: float = 0.0
    tilt: float = 0.0
    zoom: float = 1.0
    name: str = ""  # of a preset


def wrap(degrees: float) -> float:
    """The same direction, above -180 and at most 180."""
    return 180.0 - (180.0 - degrees) % 360.0


@cache
def _unit_circle(corners: int) -> Array:
    """A regular polygon with the area of the unit circle."""
    step = 2 * math.pi / corners
    angles = np.arange(corners) * step
    return np.column_stack([np.cos(angles), np.sin(angles)]) * math.sqrt(step / math.sin(step))


@dataclass(frozen=True)
class Disc:
    """The paper's model: action k sees a disc whose centre is one radius away, k·360/directions° from +x."""

    radius: float = 7.0
    directions: int = 8
    height: float | None = None  # [m] sets the tilt of a real camera; by default one radius

    @property
    def reach(self) -> float:
        """How far from the camera its footprints go, in metres."""
        return 2 * self.radius

    def aims(self, heading: float) -> list[Aim]:
        """The actions of a camera whose pan 0 faces `heading` degrees from +x towards +y."""
        tilt = -math.degrees(math.atan2(self.height or self.radius, self.radius))
        return [Aim(wrap(heading - 360 * k / self.directions), tilt) for k in range(self.directions)]

    def view(self, aim: Aim, heading: float) -> Array:
        """The outline of what any aim sees on open ground, in metres from the camera."""
        if not -170 < aim.tilt < -2:  # too near the horizon for a disc to mean anything
            return _NOTHING
        away, angle = (self.height or self.radius) / math.tan(math.radians(-aim.tilt)), math.radians(heading - aim.pan)
        if away > 3 * self.radius:
            return _NOTHING
        return self.radius * _unit_circle(32) + away * np.array([math.cos(angle), math.sin(angle)])


@dataclass(frozen=True)
class Ptz:
    """A pinhole camera above flat ground. Its actions are `presets`, or else a grid within its limits."""

    height: float = 5.0  # [m]
    lens_angle: float = 60.0  # [deg] across the image at zoom 1
    aspect: float = 16 / 9  # width over height
    distance: float = 40.0  # [m] along the ground; nothing farther counts
    density: float = 0.0  # [px/m] nothing coarser counts
    pixels: int = 1920  # across the image
    pan_limits: tuple[float, float] = (-180.0, 180.0)
    pan_steps: int = 12
    tilt_limits: tuple[float, float] = (-45.0, -20.0)
    tilt_steps: int = 2
    zooms: tuple[float, ...] = (1.0,)
    presets: tuple[Aim, ...] = ()

    @property
    def reach(self) -> float:
        """How far from the camera its footprints can go, in metres."""
        return max(1e-3, self._cut_off(max(aim.zoom for aim in self.aims(0))))

    def aims(self, heading: float) -> list[Aim]:
        """The actions: pan changes fastest, then tilt, then zoom."""
        if self.presets:
            return list(self.presets)
        if self.pan_limits[1] - self.pan_limits[0] >= 360:
            pans = [wrap(360 * k / self.pan_steps) for k in range(self.pan_steps)]
        else:
            pans = _steps(self.pan_limits, self.pan_steps)
        tilts = _steps(self.tilt_limits, self.tilt_steps)
        return [Aim(pan, tilt, zoom) for zoom in self.zooms for tilt in tilts for pan in pans]

    def view(self, aim: Aim, heading: float) -> Array:
        """The outline of what any aim sees on open ground, in metres from the camera.

        It is the disc within the cut-off, clipped by the view's four side planes; the horizon needs no special case.
        """
        yaw, tilt = math.radians(heading - aim.pan), math.radians(aim.tilt)
        forward = np.array([math.cos(tilt) * math.cos(yaw), math.cos(tilt) * math.sin(yaw), math.sin(tilt)])
        right = np.array([math.sin(yaw), -math.cos(yaw), 0.0])
        up = np.array([-math.sin(tilt) * math.cos(yaw), -math.sin(tilt) * math.sin(yaw), math.cos(tilt)])
        across = self._half_width(aim.zoom)
        outline = self._cut_off(aim.zoom) * _unit_circle(96)
        for side, half in ((right, across), (-right, across), (up, across / self.aspect), (-up, across / self.aspect)):
            x, y, z = half * forward - side
            outline = _clip(outline, x * outline[:, 0] + y * outline[:, 1] - z * self.height)
        return outline

    def _half_width(self, zoom: float) -> float:
        return math.tan(math.radians(self.lens_angle / 2)) / zoom

    def _cut_off(self, zoom: float) -> float:
        if not self.density:
            return self.distance
        slant = self.pixels / (2 * self._half_width(zoom) * self.density)
        return min(self.distance, math.sqrt(max(0.0, slant**2 - self.height**2)))


def _steps(limits: tuple[float, float], count: int) -> list[float]:
    """From one limit to the other; a single step is midway."""
    return list(dict.fromkeys(np.linspace(*limits, count).tolist())) if count > 1 else [sum(limits) / 2]


def _clip(outline: Array, inside: Array) -> Array:
    """The part of a convex outline where a linear function, given at its corners, is positive."""
    following, next_inside = np.roll(outline, -1, axis=0), np.roll(inside, -1)
    crosses = (inside > 0) != (next_inside > 0)
    share = np.divide(inside, inside - next_inside, out=np.zeros_like(inside), where=crosses)
    both = np.stack([outline, outline + share[:, None] * (following - outline)], axis=1)
    clipped: Array = both[np.column_stack([inside > 0, crosses])]
    return clipped
