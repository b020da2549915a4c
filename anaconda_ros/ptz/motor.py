"""The care of one device: when it may move, whether it arrived, and what to do when it fails."""

import contextlib
import math
import threading
import time
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, LoginError, Position

State = Literal["connecting", "offline", "resting", "moving", "stuck", "manual", "held"]

_POLL = 0.5  # [s] at rest
_POLL_MOVING = 0.2
_BACKOFF = 0.5, 15.0  # [s] the first and the longest wait to reconnect
_LOGIN_BACKOFF = 15.0, 900.0  # [s] after a refused login, so as not to lock the account
_RETRY = 10.0, 600.0  # [s] and to try a stuck motor again
_STILL = 0.1  # [deg] less than this is noise
_ZOOM_DEGREES = 50.0  # the whole zoom travel counts as this many degrees, so the usual tolerance is 2 % of it
_LONGEST_MOVE = 120.0  # [s]


@dataclass(frozen=True)
class Limits:
    """What a motor is spared. Seconds and degrees."""

    dwell: float = 5.0  # at rest between two moves
    moves_per_hour: int = 60
    manual_hold: float = 300.0  # left alone after someone else moved it
    tolerance: float = 1.0  # this near counts as there
    stall_time: float = 5.0  # with no motion, after which a move has failed


class Goal(NamedTuple):
    """Where to go; by the device's preset of that name, if one is given."""

    position: Position
    preset: str = ""


class Status(NamedTuple):
    """What is known of the device at one moment."""

    state: State = "connecting"
    capabilities: Capabilities | None = None
    position: Position | None = None  # None: nobody knows what it sees
    bound_for: Goal | None = None  # where it will soon be, if not there yet
    problem: str = ""
    moves: int = 0
    capped: bool = False  # it wants to move, but has used up the hour's moves
    goal: Goal | None = None  # that this status takes into account


def apart(one: Position, other: Position) -> float:
    """The largest difference on any axis, in degrees."""
    pan = abs((one.pan - other.pan + 180) % 360 - 180)
    return max(pan, abs(one.tilt - other.tilt), _ZOOM_DEGREES * abs(one.zoom - other.zoom))


class Motor:
    """Any thread may set `goal` and `held`, and read `status`. Only `step` talks to the device."""

    def __init__(
        self, driver: Driver, limits: Limits, log: Callable[[str], None], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.goal: Goal | None = None  # the latest aim wins
        self.held = False
        self.status = Status()
        self._driver, self._limits, self._log, self._clock = driver, limits, log, clock
        self._capabilities: Capabilities | None = None
        self._connected = False
        self._problem = ""
        self._position: Position | None = None
        self._moving: Goal | None = None
        self._reached: Goal | None = None  # the goal that it rests at
        self._settling = False  # it may still be coasting or homing, which is nobody's hand
        self._commands: deque[float] = deque()  # their times, within the last hour
        self._failures: Counter[tuple[float, float]] = Counter()  # in a row, of each kind
        self._moves = self._stalls = 0
        self._reconnect_at = self._free_at = self._manual_until = self._last_motion = -math.inf
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="motor", daemon=True)

    def start(self) -> None:
        """Step on a thread of its own, so that no round ever waits for the device."""
        self._thread.start()

    def shut_down(self) -> threading.Thread:
        """Stop any motion of ours, and end. Join the thread to wait for that."""
        self._stopping.set()
        return self._thread

    def step(self) -> None:
        """Look at the device once, and command it if it is time to."""
        try:
            if not self._connected and self._clock() >= self._reconnect_at:
                self._connect()
            if self._connected:
                self._observe(self._driver.position())
                self._failures.clear()
                self._command()
        except Exception as error:  # a driver's bug must show in the status, not end the thread unseen
            self._driver.close()
            self._connected, self._position, self._reached = False, None, None
            self._problem = str(error) if isinstance(error, DeviceError) else f"{type(error).__name__} in the driver"
            waits = _LOGIN_BACKOFF if isinstance(error, LoginError) else _BACKOFF
            self._reconnect_at = self._clock() + _backoff(waits, self._failures[waits])
            self._failures[waits] += 1
        self.status = self._status()

    def _run(self) -> None:
        while not self._stopping.is_set():
            self.step()
            self._stopping.wait(_POLL_MOVING if self._moving else _POLL)
        if self._moving:
            with contextlib.suppress(DeviceError):
                if not self._connected:
                    self._driver.connect()
                self._driver.stop()
        self._driver.close()

    def _connect(self) -> None:
        self._capabilities = self._driver.connect()
        self._connected = self._settling = True
        self._moving, self._problem, self._stalls = None, "", 0
        self._free_at = min(self._free_at, self._clock() + self._limits.dwell)

    def _observe(self, position: Position | None) -> None:
        now, before = self._clock(), self._position
        moved = math.inf if position is None or before is None else apart(position, before)
        if self._moving:
            if position and moved > _STILL:
                self._position, self._last_motion = position, now
            self._follow(self._moving, position)
        elif position is None:
            self._settling = False
        elif self._settling or before is None:
            self._position, self._settling = position, moved > self._limits.tolerance / 2
        elif moved > self._limits.tolerance:
            self._position, self._reached, self._stalls = position, None, 0
            self._manual_until = now + self._limits.manual_hold
        if self._stalls and self.goal and self._is_at(self.goal):
            self._stalls = 0

    def _follow(self, goal: Goal, position: Position | None) -> None:
        """Arrival is judged by position, because devices lie about whether they move."""
        now = self._clock()
        stalled = now - self._last_motion > self._limits.stall_time
        # Where a preset lies is the device's business, and one that cannot tell its position gets its time.
        if (position and apart(position, goal.position) <= self._limits.tolerance) or (
            stalled and (goal.preset or not position)
        ):
            self._position, self._reached, self._stalls, wait = position or goal.position, goal, 0, 0.0
        elif self.held:
            self._driver.stop()
            wait = 0.0
        elif stalled or now - self._commands[-1] > _LONGEST_MOVE:
            self._driver.stop()
            wait, self._stalls = _backoff(_RETRY, self._stalls), self._stalls + 1
            self._problem = f"did not reach pan {goal.position.pan:.1f}°, tilt {goal.position.tilt:.1f}°"
        else:
            return
        self._moving, self._settling, self._free_at = None, True, now + max(wait, self._limits.dwell)

    def _is_at(self, goal: Goal) -> bool:
        return goal == self._reached or bool(
            self._position and apart(self._position, goal.position) <= self._limits.tolerance
        )

    def _wanted(self) -> Goal | None:
        """The goal, if the motor is ours to move and not there."""
        goal = self.goal
        free = self._connected and not self.held and self._clock() >= self._manual_until
        return goal if goal and free and not self._is_at(goal) else None

    def _capped(self) -> bool:
        while len(self._commands) > 1 and self._commands[0] <= self._clock() - 3600:
            self._commands.popleft()
        return len(self._commands) >= self._limits.moves_per_hour and self._commands[0] > self._clock() - 3600

    def _command(self) -> None:
        goal, now = self._wanted(), self._clock()
        if goal is None or self._moving or self._settling or now < self._free_at or self._capped():
            return
        # Counted before it is sent: a command whose answer is lost may still have moved the motor.
        self._commands.append(now)
        self._moves += 1
        self._moving, self._reached, self._last_motion, self._free_at = goal, None, now, now + self._limits.dwell
        pan, tilt, zoom = goal.position
        self._log(f"preset {goal.preset}" if goal.preset else f"pan {pan:.1f}°, tilt {tilt:.1f}°, zoom {zoom:.2f}")
        if goal.preset:
            self._driver.go_to_preset(goal.preset)
        else:
            self._driver.move(goal.position)

    def _status(self) -> Status:
        state: State = "resting"
        if not self._connected:
            state = "offline"
        elif self.held:
            state = "held"
        elif self._clock() < self._manual_until:
            state = "manual"
        elif self._stalls:
            state = "stuck"
        elif self._moving:
            state = "moving"
        goal, wanted = self.goal, self._wanted()
        capped = bool(wanted) and self._capped()
        bound_for = (self._moving if capped else wanted or self._moving) if state in ("resting", "moving") else None
        problem = self._problem if state in ("offline", "stuck") else ""
        return Status(state, self._capabilities, self._position, bound_for, problem, self._moves, capped, goal)


def _backoff(waits: tuple[float, float], failures: int) -> float:
    return float(min(waits[0] * 2 ** min(failures, 20), waits[1]))
