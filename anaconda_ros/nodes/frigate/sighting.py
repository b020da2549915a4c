"""Where one object is now, although its last event is of a moment ago.

Frigate sends an event each time that an object's foot has moved a step in the picture. So two events give a velocity,
and tell when the third is due. If that does not come, the object has stopped within a step, or has gone.
"""

import math
from typing import NamedTuple

from anaconda_ros.nodes.frigate.events import Box, Event
from anaconda_ros.nodes.frigate.ground import Place
from anaconda_ros.nodes.frigate.sources import Size
from anaconda_ros.site import Aim

_STEP = 0.05  # of the picture's diagonal
_JITTER = 0.1  # [steps] by which the box of one who stands may shift
_FASTEST = 50.0  # [m/s] beyond which Frigate has taken one object for another
_SLOWING = 1.5  # a step may take this many times as long as the last
_SLACK = 0.5  # [s] for Frigate's next frame, and for its work on it
_LONGEST_COURSE = 5.0  # [s]


class Course(NamedTuple):
    """How an object goes on from its last event."""

    velocity: tuple[float, float]  # [m/s]
    lasts: float  # [s] after which the next event is overdue
    leads_out: bool  # its box is about to cross the picture's edge, or has


class Sighting(NamedTuple):
    """An event that has a place."""

    event: Event
    place: Place
    aim: Aim  # one whose view is known to hold the place
    taken: float  # when its frame was
    course: Course | None = None  # None if it is not known to move

    def place_after(self, seconds: float) -> Place:
        """If it keeps its course."""
        x, y = self.place
        east, north = self.course.velocity if self.course else (0.0, 0.0)
        return x + seconds * east, y + seconds * north


def course_between(first: Sighting, second: Sighting, size: Size) -> Course | None:
    """Of one object, seen twice from one aim."""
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
    """If it shifts as much again, so many times. Frigate may lose one whose head is out and whose feet are well in."""
    across = times * (second.middle - first.middle)
    down = times * (second.bottom - first.bottom)
    fits_across = -second.left <= across <= size.width - second.right
    fits_down = -second.top <= down <= size.height - second.bottom
    return not (fits_across and fits_down)


def _steps_between(first: Event, second: Event, size: Size) -> float:
    """As Frigate measures it: in shares of the picture's width and of its height."""
    across = (second.box.middle - first.box.middle) / size.width
    down = (second.box.bottom - first.box.bottom) / size.height
    step = _STEP * math.hypot(*size) / max(size)
    return math.hypot(across, down) / step
