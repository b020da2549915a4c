"""Field-of-view models: a camera's actions, and the open ground that each would see.

A model lists its `aims`, and gives the `view` of any aim: a convex outline on flat ground with no obstacles, as
(corners, 2) in metres from the camera. An outline with no corners sees nothing.

Two conventions meet here. A heading turns anticlockwise from +x, as in ROS. Pan turns clockwise from the heading, as
on a PTZ camera. So an aim faces `heading - pan`.

A pinhole camera sees a pyramid, whose tip is the lens and whose four sides pass through the image's edges. Each side
meets the ground in a straight line, and the view lies on one side of that line. So `Ptz.view` starts from the disc of
all the ground that is near enough, and clips it four times. Projecting the image's corners onto the ground would be
shorter, but fails once a corner is above the horizon; clipping needs no special case.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Floats

MAX_ACTIONS = 1000  # of one camera
MAX_DISTANCE = 2500.0  # [m] also the cut-off where only a pixel density is given
DENSITIES = {"detect": 25.0, "observe": 62.5, "recognize": 125.0, "recognise": 125.0, "identify": 250.0}  # [px/m]

_NO_OUTLINE = np.zeros((0, 2))
_DISC_CORNERS = 32
_CUT_OFF_CORNERS = 96  # more, since a narrow view keeps only a few of them
_CORNERS_AROUND_A_DISC = 256
_EDGES_OF_A_PYRAMID = ((0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (2, 3), (3, 4), (4, 1))  # corner 0 is the tip
FIXED_TILT = -20.0  # [deg] of a fixed camera that gives none
_MIN_REACH = 1e-3  # [m]
_LEVEL = 1e-9  # a ray that falls by less than this counts as level


class Aim(NamedTuple):
    """The direction and zoom of a camera.

    Attributes:
        pan: Degrees to the right of the camera's heading.
        tilt: Degrees above the horizon; negative looks down.
        zoom: The magnification; 1 is the widest view.
        name: The name of the preset, if it is one.
    """

    pan: float = 0.0
    tilt: float = 0.0
    zoom: float = 1.0
    name: str = ""


def wrap(degrees: float) -> float:
    """Return the same direction as an angle above -180 and at most 180."""
    return 180.0 - (180.0 - degrees) % 360.0


@dataclass(frozen=True)
class Disc:
    """The paper's field of view: each action sees a disc of ground whose centre is one radius from the camera.

    In the methods, `heading` is the direction of pan 0 in degrees anticlockwise from east. Points are arrays of shape
    (points, 2), in metres from the camera.

    Attributes:
        radius: The disc's radius, in metres.
        directions: The number of actions, evenly spaced anticlockwise from east.
        height: The camera's height in metres, which sets its tilt and its shadows. None means one radius.
    """

    radius: float = 7.0
    directions: int = 8
    height: float | None = None

    @property
    def reach(self) -> float:
        """How far from the camera its footprints go, in metres."""
        return 2 * self.radius

    def reach_for(self, subject_height: float) -> float:
        """Return `reach`. The subject's height makes no difference to a disc."""
        return self.reach

    def aims(self, heading: float) -> list[Aim]:
        """Return the aim of each action."""
        tilt = -math.degrees(math.atan2(self.eye_height, self.radius))
        yaws = [360 * k / self.directions for k in range(self.directions)]
        return [Aim(pan=wrap(heading - yaw), tilt=tilt) for yaw in yaws]

    def view(self, aim: Aim, heading: float, subject_height: float = 0.0) -> Floats:
        """Return the corners of the disc around the point that `aim` looks at, or none if that is too far away."""
        if not -170 < aim.tilt < -2:  # too near the horizon for a disc to mean anything
            return _NO_OUTLINE
        distance = self.eye_height / math.tan(math.radians(-aim.tilt))
        if distance > 3 * self.radius:  # a real camera under manual control, far from any of its actions
            return _NO_OUTLINE
        yaw = math.radians(heading - aim.pan)
        centre = distance * np.array([math.cos(yaw), math.sin(yaw)])  # (2,)
        return self.radius * _unit_circle(_DISC_CORNERS) + centre

    def whole_view(self, aim: Aim, heading: float, top: float, distance: float) -> Floats:
        """Return points whose convex hull holds the whole disc. `top` and `distance` matter only to `Ptz`."""
        outline = self.view(aim, heading)
        if not len(outline):
            return outline
        centre = outline.mean(axis=0)
        return centre + self.radius * _around_unit_circle(_CORNERS_AROUND_A_DISC)

    def steepest_rise(self, aim: Aim) -> float:
        """Return infinity: unlike `Ptz`, a disc has no picture whose upper edge limits how high it sees."""
        return math.inf

    @property
    def eye_height(self) -> float:
        """The camera's height above the ground, in metres."""
        return self.height or self.radius


@dataclass(frozen=True)
class Ptz:
    """The field of view of a pan-tilt-zoom camera, modelled as a pinhole camera above flat ground.

    Its actions are its `presets`, or else every combination of pan, tilt and zoom. A fixed camera has one preset.

    In the methods, `heading` is the direction of pan 0 in degrees anticlockwise from east. Ground counts as seen when
    the point `subject_height` metres above it is in view. Points are arrays of shape (points, 2), in metres from the
    camera.

    Attributes:
        height: The height above the ground, in metres.
        lens_angle: The horizontal angle of view at zoom 1, in degrees.
        aspect: The picture's width divided by its height.
        distance: Ground farther than this many metres does not count.
        density: Ground with fewer pixels per metre does not count; 0 means no limit.
        pixels: The picture's width in pixels.
        pan_limits: The lowest and highest pan, in degrees.
        pan_steps: The number of pan angles.
        tilt_limits: The lowest and highest tilt, in degrees.
        tilt_steps: The number of tilt angles.
        zooms: The magnifications.
        presets: The aims to use as actions, instead of the combinations.
    """

    height: float = 5.0
    lens_angle: float = 60.0
    aspect: float = 16 / 9
    distance: float = 40.0
    density: float = 0.0
    pixels: int = 1920
    pan_limits: tuple[float, float] = (-180.0, 180.0)
    pan_steps: int = 12
    tilt_limits: tuple[float, float] = (-45.0, -20.0)
    tilt_steps: int = 2
    zooms: tuple[float, ...] = (1.0,)
    presets: tuple[Aim, ...] = ()

    @property
    def reach(self) -> float:
        """How far from the camera its footprints can go, in metres."""
        return self.reach_for(subject_height=0.0)

    def reach_for(self, subject_height: float) -> float:
        """Return `reach` for a subject of this height. With a `density`, it can be a little more than at height 0."""
        longest_zoom = max(aim.zoom for aim in self.aims(0))
        return max(_MIN_REACH, self._cut_off(longest_zoom, subject_height))

    @property
    def eye_height(self) -> float:
        """The camera's height above the ground, in metres."""
        return self.height

    def aims(self, heading: float) -> list[Aim]:
        """Return the aim of each action. Pan changes fastest, then tilt, then zoom."""
        if self.presets:
            return list(self.presets)
        leftmost, rightmost = self.pan_limits
        if rightmost - leftmost >= 360:  # the two limits are one direction, which must not come twice
            pans = [wrap(360 * k / self.pan_steps) for k in range(self.pan_steps)]
        else:
            pans = _steps(self.pan_limits, self.pan_steps)
        tilts = _steps(self.tilt_limits, self.tilt_steps)
        return [Aim(pan, tilt, zoom) for zoom in self.zooms for tilt in tilts for pan in pans]

    def view(self, aim: Aim, heading: float, subject_height: float = 0.0) -> Floats:
        """Return the corners of the convex outline that `aim` sees on open ground, or none if it sees no ground."""
        within_cut_off = self._cut_off(aim.zoom, subject_height) * _unit_circle(_CUT_OFF_CORNERS)
        return self._in_image(within_cut_off, aim, heading, subject_height)

    def whole_view(self, aim: Aim, heading: float, top: float, distance: float) -> Floats:
        """Return points whose convex hull is all that the picture shows below the height `top`, seen from above.

        Unlike `view`, this ignores the camera's own `distance` and `density`, and reaches at least `distance` metres.
        """
        # That solid is convex. Its corners are those of its floor and its ceiling, and the pyramid's own between them.
        corner_rays = self._corner_rays(aim, heading)  # (4, 3), each reaching 1 m in front of the lens
        depth = math.hypot(distance, max(self.height, top))  # of a pyramid that holds all that is near enough
        pyramid = np.concatenate([np.zeros((1, 3)), depth * corner_rays])  # (5, 3), from the lens
        floor, ceiling = -self.height, top - self.height
        points = [pyramid[(floor <= pyramid[:, 2]) & (pyramid[:, 2] <= ceiling)]]
        for start, end in _EDGES_OF_A_PYRAMID:
            one, other = pyramid[start], pyramid[end]
            for level in (floor, ceiling):
                if (one[2] < level) != (other[2] < level):
                    fraction = (level - one[2]) / (other[2] - one[2])
                    points.append((one + fraction * (other - one))[None])
        return np.concatenate(points)[:, :2]

    def steepest_rise(self, aim: Aim) -> float:
        """Return the steepest slope (rise over run) of any ray in the picture. It is negative if all point down."""
        upper_right, _, _, upper_left = self._corner_rays(aim, heading=aim.pan)  # so that they face +x
        middle = (upper_right + upper_left) / 2
        if middle[0] <= 0 or aim.tilt < -45:  # it may look past the vertical, and have another edge uppermost
            return math.inf
        return max(float(z / math.hypot(x, y)) for x, y, z in (middle, upper_right))

    def range_at(self, density: float, zoom: float, subject_height: float = 0.0) -> float:
        """Return how many metres along the ground the picture has at least `density` pixels per metre, at `zoom`."""
        slant_distance = self.pixels / (2 * self._half_width(zoom) * density)
        return math.sqrt(max(0.0, slant_distance**2 - (self.height - subject_height) ** 2))

    def ground_at(self, aim: Aim, heading: float, across: float, down: float) -> tuple[float, float] | None:
        """Return the (x, y) on the ground that a point of the picture shows, or None at or above the horizon.

        `across` and `down` run from 0 to 1, from the picture's upper left corner.
        """
        forward, right, up = _axes(aim, heading)
        half_width = self._half_width(aim.zoom)
        half_height = half_width / self.aspect
        ray = forward + (2 * across - 1) * half_width * right + (1 - 2 * down) * half_height * up  # (3,)
        x, y, z = ray.tolist()
        if z > -_LEVEL:
            return None
        return x * self.height / -z, y * self.height / -z

    def _in_image(self, outline: Floats, aim: Aim, heading: float, height: float) -> Floats:
        """Clip a convex outline at `height` to the part that the image shows."""
        forward, right, up = _axes(aim, heading)
        half_width = self._half_width(aim.zoom)
        half_height = half_width / self.aspect
        image_edges = ((right, half_width), (-right, half_width), (up, half_height), (-up, half_height))

        drop = self.height - height
        for outwards, half_size in image_edges:
            # A ray is within this edge if ray·outwards < half_size × ray·forward, that is, if ray·normal > 0.
            normal_x, normal_y, normal_z = half_size * forward - outwards
            # The ray to the point (x, y) is (x, y, -drop).
            margin = normal_x * outline[:, 0] + normal_y * outline[:, 1] - normal_z * drop  # (corners,)
            outline = _clip(outline, margin)
        return outline

    def _corner_rays(self, aim: Aim, heading: float) -> Floats:
        """Return the rays through the image's four corners, clockwise from the upper right."""
        forward, right, up = _axes(aim, heading)
        across = self._half_width(aim.zoom) * right
        upwards = self._half_width(aim.zoom) / self.aspect * up
        return forward + np.array([across + upwards, across - upwards, -across - upwards, -across + upwards])

    def _half_width(self, zoom: float) -> float:
        """Return half the width of what the image shows one metre in front of the lens."""
        return math.tan(math.radians(self.lens_angle / 2)) / zoom

    def _cut_off(self, zoom: float, subject_height: float) -> float:
        """Return how far along the ground a point may be, by `distance` and by `density`."""
        if not self.density:
            return self.distance
        return min(self.distance, self.range_at(self.density, zoom, subject_height))


def _axes(aim: Aim, heading: float) -> tuple[Floats, Floats, Floats]:
    """Return a camera's forward, right and up directions in the site's frame, each (3,)."""
    yaw = math.radians(heading - aim.pan)
    tilt = math.radians(aim.tilt)
    forward = np.array([math.cos(tilt) * math.cos(yaw), math.cos(tilt) * math.sin(yaw), math.sin(tilt)])
    right = np.array([math.sin(yaw), -math.cos(yaw), 0.0])
    up = np.array([-math.sin(tilt) * math.cos(yaw), -math.sin(tilt) * math.sin(yaw), math.cos(tilt)])
    return forward, right, up


@cache
def _unit_circle(corners: int) -> Floats:
    """Return a regular polygon with the area of the unit circle, as (corners, 2)."""
    step = 2 * math.pi / corners
    angles = np.arange(corners) * step  # (corners,)
    radius = math.sqrt(step / math.sin(step))  # a little over 1, for what the straight sides cut off
    return np.column_stack([np.cos(angles), np.sin(angles)]) * radius


def _around_unit_circle(corners: int) -> Floats:
    """Return a regular polygon whose sides touch the unit circle, as (corners, 2)."""
    angles = (np.arange(corners) + 0.5) * 2 * math.pi / corners
    return np.column_stack([np.cos(angles), np.sin(angles)]) / math.cos(math.pi / corners)


def _steps(limits: tuple[float, float], count: int) -> list[float]:
    """Return evenly spaced values from one limit to the other. A single step is midway."""
    if count <= 1:
        return [sum(limits) / 2]
    steps = np.linspace(*limits, count).tolist()
    return list(dict.fromkeys(steps))  # equal limits give one step, and not the same one many times


def _clip(outline: Floats, margin: Floats) -> Floats:
    """Return the part of a convex outline where `margin`, a linear function given at its corners, is positive.

    This is one pass of Sutherland-Hodgman clipping. Going round the outline, each corner is kept if it is inside, and
    is followed by a new corner if the side that starts there crosses the line where the margin is 0.
    """
    next_corner = np.roll(outline, -1, axis=0)  # (corners, 2)
    next_margin = np.roll(margin, -1)  # (corners,)
    inside = margin > 0
    crosses = inside != (next_margin > 0)
    fraction = np.divide(margin, margin - next_margin, out=np.zeros_like(margin), where=crosses)  # along each side
    crossing = outline + fraction[:, None] * (next_corner - outline)  # (corners, 2)

    corner_then_crossing = np.stack([outline, crossing], axis=1)  # (corners, 2, 2)
    keep = np.column_stack([inside, crosses])  # (corners, 2)
    return corner_then_crossing[keep]
