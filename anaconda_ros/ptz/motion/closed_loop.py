"""The two ways in which we find the goal for the device: nudge an axis, wait until it rests, and see what is left.

One axis moves at a time, since some devices cannot go diagonally, and so that each is learnt by itself.
"""

import math

from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.motion.attempt import REST, Attempt, Failed, Outcome, Rig, Runaway, Watch
from anaconda_ros.ptz.motion.nudges import Nudger, Pulser
from anaconda_ros.ptz.motion.travel import ZOOM_DEGREES, describe, short_way

_SHORTEST_REST = 0.35  # [s]
_NUDGES_TO_SHOW_PROMPTNESS = 2
_LONGEST_COAST = 4.0  # [s] after a stop; more than a continuous move's timeout and a late reading together
_MOST_FRUITLESS_NUDGES = 14  # of one axis in a row, none of which brought it nearer than it had been


class Response:
    """What has been learnt of a device in one way of moving. It is kept from one move to the next."""

    def __init__(self, rig: Rig, kind: type[Nudger]) -> None:
        self.nudgers = {axis: kind(rig, axis) for axis in Position._fields}
        self._nudges_seen = 0
        self._longest_pause = 0.0  # [s]

    @property
    def rest(self) -> float:
        """Seconds of stillness after which a nudge is over. Some devices renew their position only once a second."""
        is_prompt = self._nudges_seen >= _NUDGES_TO_SHOW_PROMPTNESS and self._longest_pause < _SHORTEST_REST
        return _SHORTEST_REST if is_prompt else max(REST, 1.5 * self._longest_pause)

    def note_motion(self, watch: Watch) -> None:
        """Take in how a nudge showed in the position."""
        self._nudges_seen += 1
        self._longest_pause = max(self._longest_pause, watch.longest_pause)


class ClosedLoopMove(Attempt):
    """To an angle, by relative or continuous moves."""

    def __init__(self, rig: Rig, start: Position, goal: Position, response: Response) -> None:
        super().__init__(rig, start)
        self._goal = goal
        self._response = response
        self._at = start  # after the latest nudge; its pan counts on where an endless one starts again
        self._moved = False
        self._axis = ""  # that is being nudged
        self._nearest: dict[str, float] = {}  # [deg] that each axis has been to the goal
        self._fruitless = 0

    @property
    def moved(self) -> bool:
        return self._moved or self.watch.moved

    def begin(self) -> None:
        """The first nudge waits for `step`: a pulse takes time, and our caller should first say that it is moving."""

    def step(self, position: Position | None) -> Outcome | None:
        if position is None:
            if self.watch.still_for > self.rig.limits.stall_time:
                raise Failed("it no longer reports its position")
            return None
        self.watch.see(position)
        if isinstance(self._response.nudgers.get(self._axis), Pulser) and self.watch.moved_for > _LONGEST_COAST:
            self.rig.may_be_running = True
            raise Runaway("it accepted a stop, and turned on")
        before = self._at
        here = position._replace(pan=before.pan + short_way(position.pan - before.pan))
        gaps = self.rig.travel.gaps(here, self._goal)
        remaining = [axis for axis, gap in gaps.items() if gap > self.rig.limits.tolerance]
        if self._axis and not self._nudge_is_over(seems_there=not remaining):
            return None

        self._at = here
        if self._axis:
            self._learn(_degrees(self._axis, before, here))
        if not remaining:
            return Outcome(self.rig.view_status)
        self._axis = remaining[0]
        self._check_progress(gaps[self._axis], position)
        self._nudge(position)
        return None

    def _nudge_is_over(self, seems_there: bool) -> bool:
        rest = self._response.rest
        if seems_there or not self.watch.moved:  # a late reading must not end the move, nor pass for a jam
            rest = max(rest, REST)
        if not self.watch.moved:
            rest = max(rest, self.rig.limits.stall_time / 3)  # three probes make a stall
        return self.watch.still_for >= rest

    def _learn(self, degrees: float) -> None:
        response = self._response
        response.nudgers[self._axis].learn(degrees)
        if self.watch.moved:
            self._moved = True
            response.note_motion(self.watch)

    def _check_progress(self, gap: float, position: Position) -> None:
        axis = self._axis
        if gap < self._nearest.get(axis, math.inf) - self.rig.noise:
            self._nearest[axis] = gap
            self._fruitless = 0
        else:
            self._fruitless += 1

        if self._response.nudgers[axis].is_dead:
            if not self.moved:
                raise self.no_motion()
            raise Failed(f"its {axis} stopped moving at {describe(position)}")
        if self._fruitless >= _MOST_FRUITLESS_NUDGES:
            raise Failed(f"its {axis} came no nearer than {self._nearest[axis]:.1f}°; allow a larger tolerance")

    def _nudge(self, position: Position) -> None:
        nudger = self._response.nudgers[self._axis]
        self.send(lambda: nudger.nudge(_degrees(self._axis, self._at, self._goal)))
        self.watch = Watch(self.rig, position)


def _degrees(axis: str, start: Position, end: Position) -> float:
    """From start to end along one axis, in the device's degrees."""
    difference: float = getattr(end, axis) - getattr(start, axis)
    return ZOOM_DEGREES * difference if axis == "zoom" else difference
