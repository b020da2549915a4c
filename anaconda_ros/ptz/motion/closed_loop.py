"""The two modes in which we steer the device: move one axis, wait until it rests, and correct what is left.

Each such correction is a relative move or a short timed pulse. One axis moves at a time, since some devices cannot
move diagonally, and so that each axis's response is measured separately.
"""

import math

from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.motion.attempt import REST, Attempt, ModeFailed, MotionMonitor, MoveContext, MoveResult, Runaway
from anaconda_ros.ptz.motion.corrections import Corrector, PulseCorrector
from anaconda_ros.ptz.motion.travel import ZOOM_DEGREES, describe, short_way

_SHORTEST_REST = 0.35  # [s]
_CORRECTIONS_TO_SHOW_PROMPTNESS = 2
_LONGEST_COAST = 4.0  # [s] after a stop; more than a continuous move's timeout and a late reading together
_MOST_FRUITLESS_CORRECTIONS = 14  # of one axis in a row, none of which brought it nearer than it had been


class LearnedResponse:
    """A model of how a device responds in one mode. It is kept from one move to the next."""

    def __init__(self, context: MoveContext, kind: type[Corrector]) -> None:
        self.correctors = {axis: kind(context, axis) for axis in Position._fields}
        self._corrections_seen = 0
        self._longest_pause = 0.0  # [s]

    @property
    def rest(self) -> float:
        """Seconds without motion that end a correction. Some devices update their position only once a second."""
        is_prompt = self._corrections_seen >= _CORRECTIONS_TO_SHOW_PROMPTNESS and self._longest_pause < _SHORTEST_REST
        return _SHORTEST_REST if is_prompt else max(REST, 1.5 * self._longest_pause)

    def note_motion(self, monitor: MotionMonitor) -> None:
        """Record how promptly a correction showed in the position."""
        self._corrections_seen += 1
        self._longest_pause = max(self._longest_pause, monitor.longest_pause)


class ClosedLoopMove(Attempt):
    """A move to an angle, made of relative moves or pulses."""

    def __init__(self, context: MoveContext, start: Position, goal: Position, response: LearnedResponse) -> None:
        super().__init__(context, start)
        self._goal = goal
        self._response = response
        self._at = start  # after the latest correction; its pan is unwrapped, so it may pass ±180°
        self._moved = False
        self._axis = ""  # the axis that is being corrected
        self._nearest: dict[str, float] = {}  # [deg] each axis's smallest distance to the goal so far
        self._fruitless = 0

    @property
    def moved(self) -> bool:
        return self._moved or self.monitor.moved

    def begin(self) -> None:
        """Send nothing yet: a pulse takes time, and the caller should first report that the device is moving."""

    def step(self, position: Position | None) -> MoveResult | None:
        if position is None:
            if self.monitor.still_for > self.context.limits.stall_time:
                raise ModeFailed("it no longer reports its position")
            return None
        self.monitor.update(position)
        is_pulsing = isinstance(self._response.correctors.get(self._axis), PulseCorrector)
        if is_pulsing and self.monitor.moved_for > _LONGEST_COAST:
            self.context.may_be_running = True
            raise Runaway("it accepted a stop, but kept turning")
        before = self._at
        here = position._replace(pan=before.pan + short_way(position.pan - before.pan))
        gaps = self.context.travel.gaps(here, self._goal)
        remaining = [axis for axis, gap in gaps.items() if gap > self.context.limits.tolerance]
        if self._axis and not self._correction_is_over(seems_there=not remaining):
            return None

        self._at = here
        if self._axis:
            self._response.correctors[self._axis].learn(_degrees(self._axis, before, here))
            if self.monitor.moved:
                self._moved = True
                self._response.note_motion(self.monitor)
        if not remaining:
            return MoveResult(self.context.view_status)
        self._axis = remaining[0]
        self._check_progress(gaps[self._axis], position)
        self._correct(position)
        return None

    def _correction_is_over(self, seems_there: bool) -> bool:
        rest = self._response.rest
        if seems_there or not self.monitor.moved:  # a late reading must not end the move, nor pass for a jam
            rest = max(rest, REST)
        if not self.monitor.moved:
            rest = max(rest, self.context.limits.stall_time / 3)  # three probes make a stall
        return self.monitor.still_for >= rest

    def _check_progress(self, gap: float, position: Position) -> None:
        axis = self._axis
        if gap < self._nearest.get(axis, math.inf) - self.context.noise:
            self._nearest[axis] = gap
            self._fruitless = 0
        else:
            self._fruitless += 1

        if self._response.correctors[axis].is_unresponsive:
            if not self.moved:
                raise self.no_motion()
            raise ModeFailed(f"its {axis} stopped moving at {describe(position)}")
        if self._fruitless >= _MOST_FRUITLESS_CORRECTIONS:
            raise ModeFailed(f"its {axis} came no nearer than {self._nearest[axis]:.1f}°; allow a larger tolerance")

    def _correct(self, position: Position) -> None:
        corrector = self._response.correctors[self._axis]
        self.send(lambda: corrector.correct(_degrees(self._axis, self._at, self._goal)))
        self.monitor = MotionMonitor(self.context, position)


def _degrees(axis: str, start: Position, end: Position) -> float:
    """Return the signed distance from start to end along one axis, in the device's degrees."""
    difference: float = getattr(end, axis) - getattr(start, axis)
    return ZOOM_DEGREES * difference if axis == "zoom" else difference
