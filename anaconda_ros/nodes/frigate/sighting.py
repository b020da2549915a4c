"""Extrapolation of an object's position from its last event to the present.

Frigate sends an event whenever an object's feet have moved a fixed step in the picture. So two events give a velocity,
and predict when the third is due. If the third does not come, the object has stopped within one step, or has left.
"""

import math
from typing import NamedTuple

from anaconda_ros.nodes.frigate.events import Box, ObjectEvent
from anaconda_ros.nodes.frigate.ground import Place
from anaconda_ros.nodes.frigate.sources import Size
from anaconda_ros.site import Aim

_STEP = 0.05  # of the picture's diagonal
_JITTER = 0.1  # [steps] by which the box of a standing person may shift
_FASTEST = 50.0  # [m/s] beyond which Frigate has confused two objects
_SLOWING = 1.5  # a step may take this many times as long as the last
_SLACK = 0.5  # [s] for Frigate's next frame, and for its work on it
_LONGEST_COURSE = 5.0  # [s]


class Course(NamedTuple):
    """The predicted motion of an object after its last event."""

    velocity: tuple[float, float]  # [m/s]
    lasts: float  # [s] after which the next event is overdue
    leads_out: bool  # its box is about to cross the picture's edge, or has


class Sighting(NamedTuple):
    """An event that has been projected onto the ground."""

    event: ObjectEvent
    place: Place
    aim: Aim  # an aim whose view is known to contain the place
    taken: float  # the time of its frame
    course: Course | None = None  # None if it is not known to move

    def place_after(self, seconds: float) -> Place:
        """Return where the object will be after `seconds`, if it keeps its course."""
        x, y = self.place
        east, north = self.course.velocity if self.course else (0.0, 0.0)
        return x + seconds * east, y + seconds * north


def course_between(first: Sighting, second: Sighting, size: Size) -> Course | None:
    """Return the course of an object that was seen twice with the same aim, or None if it does not move."""
    if second.event.stationary:
        return None
    seconds = second.event.frame_time - first.event.frame_time  # both on Frigate's clock, however wrong that is
    if seconds <= 0:  # an object that is hidden keeps its last frame
        return first.course
    steps = _steps_between(first.event, second.event, size)
    if steps < _JITTER or math.dist(first.place, second.place) > _FASTEST * seconds:
        return None
    east = (second.place[0] - first.place[0]) / seconds
    north = (second.place[1] - first.place[1]) / seconds
    lasts = _SLOWING * seconds / steps + _SLACK
    leads_out = _leads_out(first.event.box, second.event.box, _SLOWING / steps, size)
    return Course((east, north), min(lasts, _LONGEST_COURSE), leads_out)


def _leads_out(first: Box, second: Box, times: float, size: Size) -> bool:
    """Return whether the box leaves the picture if its last shift repeats `times` times."""
    across = times * (second.middle - first.middle)
    down = times * (second.bottom - first.bottom)
    # Any edge counts: Frigate may lose a person whose head is outside, even if the feet are well inside.
    fits_across = -second.left <= across <= size.width - second.right
    fits_down = -second.top <= down <= size.height - second.bottom
    return not (fits_across and fits_down)


def _steps_between(first: ObjectEvent, second: ObjectEvent, size: Size) -> float:
    """Return the distance between two boxes in steps, measured as Frigate does: in shares of width and height."""
    across = (second.box.middle - first.box.middle) / size.width
    down = (second.box.bottom - first.box.bottom) / size.height
    step = _STEP * math.hypot(*size) / max(size)
    return math.hypot(across, down) / step
