"""Turning one axis by about a given angle, on a device that does not say how far a command will take it.

Devices differ in step size, in speed, and even in which direction is positive. So each axis starts with a small probe,
and every correction refines the estimate by how far the axis really went. The zoom is scaled by `ZOOM_DEGREES`.
"""

import math
from abc import ABC, abstractmethod

from anaconda_ros.ptz.driver import LONGEST_RUN, NoAnswer, Position, Refused
from anaconda_ros.ptz.motion.attempt import ModeFailed, MoveContext
from anaconda_ros.ptz.motion.travel import ZOOM_DEGREES

_LARGEST_CORRECTION = 90.0  # [deg] well under half a turn, so that a reading shows which way an endless pan went
# Each probe is (towards the goal, strong). The last goes backwards, in case a reversed axis is against its end stop.
_PROBES = ((True, False), (True, True), (False, True))
_PROBE_STEP = 8.0  # [deg] beyond any backlash

_SPEEDS = (0.06, 0.25, 1.0)  # of the device's fastest
_PROBE_SPEED = 0.25
_PROBE_TIME = 0.3  # [s]
_SHORTEST_GOOD_PULSE = 0.2  # [s] a shorter one is mostly the network's jitter, and the motor's start and stop
_LONG_ENOUGH_TO_MOVE = 0.6  # [s]
# Guesses from one of `_SPEEDS` to the next, whose real ratio is anything from 1 to 10 or so. Both err on the fast side.
_FASTER, _SLOWER = 10.0, 0.5


def along(axis: str, amount: float) -> Position:
    """Return a step or a velocity that moves only this axis."""
    return Position(0.0, 0.0, 0.0)._replace(**{axis: amount})


def pulse(context: MoveContext, velocity: Position, seconds: float) -> float:
    """Make a continuous move for that long, and stop it whatever happens. Return the seconds that it really ran."""
    started = context.clock()
    context.may_be_running = True
    try:
        context.driver.run(velocity)
        context.sleep(max(0.0, started + seconds - context.clock()))
        return max(context.clock() - started, seconds)  # the start and the stop take about as long to arrive
    finally:
        try:
            context.driver.stop()
        except (Refused, NoAnswer) as error:
            raise ModeFailed(f"it did not confirm a stop: {error}") from None
        context.may_be_running = False


class Corrector(ABC):
    """The controller of one axis in one mode, which learns the axis's direction and gain."""

    most_idle_corrections: int  # in a row, after which an axis that has moved before is jammed

    def __init__(self, context: MoveContext, axis: str) -> None:
        self.sign = 0  # 1 if the position rises under a positive command, -1 if it falls; 0 until the axis has moved
        self._context = context
        self._axis = axis
        self._idle_corrections = 0  # in a row

    @property
    def is_unresponsive(self) -> bool:
        """Whether so many corrections in a row had no effect that more would be useless."""
        return self._idle_corrections >= (self.most_idle_corrections if self.sign else len(_PROBES))

    def correct(self, degrees: float) -> None:
        """Turn by about that many degrees. Until the axis has moved once, send a probe of a fixed size instead."""
        if self.sign:
            self._turn(math.copysign(min(abs(degrees), _LARGEST_CORRECTION), degrees))
        else:
            towards_goal, is_strong = _PROBES[self._idle_corrections]
            self._probe(math.copysign(1, degrees if towards_goal else -degrees), is_strong)

    def learn(self, degrees: float) -> None:
        """Update the estimates, given that the latest correction moved the axis by that many degrees."""
        if abs(degrees) > self._context.noise:
            self._idle_corrections = 0
            self._learn_from_motion(degrees)
            return
        self._idle_corrections += 1
        if self.sign:
            self._learn_from_rest()

    @abstractmethod
    def _probe(self, direction: float, is_strong: bool) -> None: ...

    @abstractmethod
    def _turn(self, degrees: float) -> None: ...

    @abstractmethod
    def _learn_from_motion(self, degrees: float) -> None: ...

    @abstractmethod
    def _learn_from_rest(self) -> None: ...

    def _learn_sign(self, degrees: float, command: float) -> None:
        """Set `sign`. A small move the wrong way is only backlash or a late reading; a large one is a flipped dome."""
        if not self.sign or abs(degrees) > _PROBE_STEP / 2:
            self.sign = 1 if degrees * command > 0 else -1


def _revised(estimate: float | None, measured: float) -> float:
    """Return the new estimate. It falls by half at most, since an end stop or a jam makes an axis seem slow."""
    return measured if estimate is None else max(measured, estimate / 2)


class StepCorrector(Corrector):
    """A corrector that uses relative moves."""

    most_idle_corrections = 4

    def __init__(self, context: MoveContext, axis: str) -> None:
        super().__init__(context, axis)
        self._gain: float | None = None  # degrees moved for each that is asked for
        self._step = 0.0  # the latest

    def _probe(self, direction: float, is_strong: bool) -> None:
        self._send(direction * _PROBE_STEP * (2 if is_strong else 1))

    def _turn(self, degrees: float) -> None:
        self._send(self.sign * degrees / (self._gain or 1.0))

    def _send(self, step: float) -> None:
        self._step = step
        self._context.driver.move_by(along(self._axis, step / ZOOM_DEGREES if self._axis == "zoom" else step))

    def _learn_from_motion(self, degrees: float) -> None:
        self._learn_sign(degrees, self._step)
        self._gain = _revised(self._gain, abs(degrees / self._step))

    def _learn_from_rest(self) -> None:
        self._gain = _revised(self._gain, 0.0)  # the step was below the smallest that it takes


class PulseCorrector(Corrector):
    """A corrector that uses timed pulses. Each is stopped before the position is read, in case that read hangs."""

    most_idle_corrections = 9  # it may take three at each speed to find one that starts the motor

    def __init__(self, context: MoveContext, axis: str) -> None:
        super().__init__(context, axis)
        self._speeds = list(_SPEEDS)  # without those too slow to start the motor
        self._rates: dict[float, float] = {}  # [deg/s] measured, by speed
        self._proven: set[float] = set()  # the speeds that have moved it
        self._lag = 0.0  # [s] of a pulse, before the motor starts
        self._velocity = 0.0  # of the latest pulse
        self._seconds = 0.0

    def _probe(self, direction: float, is_strong: bool) -> None:
        self._pulse(direction * (_SPEEDS[-1] if is_strong else _PROBE_SPEED), _PROBE_TIME)

    def _turn(self, degrees: float) -> None:
        def seconds_at(speed: float) -> float:
            return abs(degrees) / self._rate(speed)

        slow_enough = [speed for speed in self._speeds if seconds_at(speed) >= _SHORTEST_GOOD_PULSE]
        speed = max(slow_enough, default=self._speeds[0])
        if seconds_at(speed) > LONGEST_RUN and speed < self._speeds[-1]:  # a short pulse will measure the next speed
            speed = self._speeds[self._speeds.index(speed) + 1]
        self._pulse(math.copysign(speed, self.sign * degrees), min(self._lag + seconds_at(speed), LONGEST_RUN))

    def _rate(self, speed: float) -> float:
        """Return the degrees a second at this speed: measured, or else guessed from the nearest measured speed."""
        level = _SPEEDS.index(speed)
        nearest = min(self._rates, key=lambda measured: abs(_SPEEDS.index(measured) - level))
        levels_up = level - _SPEEDS.index(nearest)
        return self._rates[nearest] * (_FASTER if levels_up > 0 else _SLOWER) ** abs(levels_up)

    def _pulse(self, velocity: float, seconds: float) -> None:
        self._velocity = velocity
        self._seconds = seconds  # for a device that runs without answering
        self._seconds = pulse(self._context, along(self._axis, velocity), seconds)

    def _learn_from_motion(self, degrees: float) -> None:
        self._learn_sign(degrees, self._velocity)
        speed = abs(self._velocity)
        self._proven.add(speed)
        self._lag = min(self._lag, 0.9 * self._seconds)
        self._rates[speed] = _revised(self._rates.get(speed), abs(degrees) / (self._seconds - self._lag))

    def _learn_from_rest(self) -> None:
        speed = abs(self._velocity)
        if speed in self._proven and self._seconds < _LONG_ENOUGH_TO_MOVE:
            self._lag = self._seconds
        elif self._seconds >= _LONG_ENOUGH_TO_MOVE and speed < self._speeds[-1]:
            self._speeds = [faster for faster in self._speeds if faster > speed]
        else:
            self._rates[speed] = self._rate(speed) / 3
