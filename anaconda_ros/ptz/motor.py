"""The care of one device: when it may move, whether it arrived, and what to do when it fails.

A policy may want a new aim every round, but a motor wears out. So the policy only sets `goal`. Several times a
second, `Motor.step` reads the device's position, and sends the latest goal if the limits allow a move now.

The position is the only evidence, because devices lie about whether they move. `Steering` judges each move by it. A
change of position while no move of ours is under way means that someone else is steering, or that the camera is.

                     a goal, and the limits allow it                  every way has failed
    connecting ──► resting ─────────────────────────► moving ─────────────────────────────────► stuck
                   ▲  │  ▲──────── it arrived ──────────┘                                         │
     `manual_hold` │  │  └───────────────────────── a later try arrived ──────────────────────────┘
        has passed │  ▼ it moved, and not by us
                  manual ──► parked or touring, if that proves to be the camera's own habit

    from any state:  an error of the device ──► offline, until a new connection works
                     `held` is set          ──► held, until it is cleared; a move under way is stopped

The state is not stored. `_state` derives it from a few facts, of which several can hold at once: a stuck motor is
also moving while it tries again. After a connection and after each move the motor is *settling*, until two readings
agree. Homing or coasting is then not taken for someone else's move, and no new move starts.
"""

import contextlib
import math
import threading
import time
from collections import Counter, deque
from collections.abc import Callable
from typing import Literal, NamedTuple

from anaconda_ros.ptz.backoff import AFTER_REFUSED_LOGIN, Backoff
from anaconda_ros.ptz.calibration import Calibration
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, LoginError, Mode, Position
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.attempt import Goal, Outcome, is_placeholder
from anaconda_ros.ptz.motion.habits import Habit, Habits
from anaconda_ros.ptz.motion.steering import Steering, goes_to_angles, new_rig
from anaconda_ros.ptz.motion.travel import change, describe
from anaconda_ros.ptz.motion.view_status import ViewStatus

State = Literal["connecting", "offline", "resting", "moving", "stuck", "manual", "parked", "touring", "held"]

_POLL_AT_REST = 0.5  # [s]
_POLL_MOVING = 0.2  # [s]
_LONGEST_MOVE = 120.0  # [s] in one way of moving
_LONGEST_COAST = 5.0  # [deg] after a move; further than that, it has been taken from us
_HOUR = 3600.0  # [s]

_AFTER_ERROR = Backoff(first=0.5, longest=15.0)
_AFTER_STALL = Backoff(first=10.0, longest=600.0)
_AFTER_HABIT = Backoff(first=_HOUR, longest=24 * _HOUR)  # by when the owner may have turned it off

_UNKNOWN_DEVICE = Capabilities("", pan_limits=(0.0, 0.0), tilt_limits=(0.0, 0.0))


class Status(NamedTuple):
    """What is known of the device at one moment."""

    state: State = "connecting"
    capabilities: Capabilities | None = None
    position: Position | None = None  # None: nobody knows what it sees
    bound_for: Goal | None = None  # where it will soon be, if not there yet
    problem: str = ""  # why it is offline or stuck
    moves: int = 0
    capped: bool = False  # it wants to move, but has used up the hour's moves
    goal: Goal | None = None  # that this status takes into account
    reached: Goal | None = None  # that it rests at
    by_preset: bool = False  # whether that was reached by its preset
    view_status: ViewStatus | None = None  # None while there is nothing to judge
    mode: Mode | None = None  # of the latest move
    goes_to_angles: bool = True  # whether it has a way to
    angles_fail: bool = False  # every such way has been tried, and none has ever moved it
    warnings: tuple[str, ...] = ()


class Motor:
    """Any thread may set `goal` and `held`, and read `status`. Only `step` talks to the device."""

    def __init__(
        self,
        driver: Driver,
        limits: Limits,
        log: Callable[[str], None],
        clock: Callable[[], float] = time.monotonic,
        calibration: Calibration | None = None,
        sleep: Callable[[float], object] | None = None,
    ) -> None:
        self.goal: Goal | None = None  # the latest aim wins
        self.held = False
        self.status = Status()

        self._driver = driver
        self._limits = limits
        self._log = log
        self._clock = clock
        self._shutting_down = threading.Event()
        self._thread = threading.Thread(target=self._run, name="motor", daemon=True)
        # Shutting down cuts a continuous move short.
        self._rig = new_rig(driver, _UNKNOWN_DEVICE, limits, calibration, clock, sleep or self._shutting_down.wait)
        self._steering = Steering(self._rig, _LONGEST_MOVE)

        # The connection.
        self._connected = False
        self._capabilities: Capabilities | None = None
        self._reconnect_at = -math.inf
        self._failures: Counter[Backoff] = Counter()  # in a row, of each kind
        self._problem = ""

        # Where it is, and what it is doing.
        self._reading: Position | None = None  # the latest
        self._anchor: Position | None = None  # at rest; kept through small changes, so that a slow drift adds up
        self._moving_to: Goal | None = None
        self._ended_at: Goal | None = None  # the goal of the latest move, unless it has been moved since
        self._outcome: Outcome | None = None  # of that move
        self._settling = False
        self._stalls = 0  # failed moves in a row

        # Who else moves it.
        self._habits = Habits()
        self._habit: Habit | None = None  # that it is being left to
        self._times_left_to_habit = 0
        self._manual_until = -math.inf

        # When it may move again.
        self._moves = 0
        self._move_times: deque[float] = deque()  # of the last hour's moves, and always of the latest
        self._rest_until = -math.inf

    def start(self) -> None:
        """Step on a thread of its own, so that no round ever waits for the device."""
        self._thread.start()

    def shut_down(self) -> threading.Thread:
        """Stop any motion of ours, and end. Join the thread to wait for that."""
        self._shutting_down.set()
        return self._thread

    def step(self) -> None:
        """Look at the device once, and command it if it is time to."""
        try:
            if not self._connected and self._clock() >= self._reconnect_at:
                self._connect()
            if self._connected:
                self._observe(self._driver.position())
                self._command()
                self._failures.clear()
        except Exception as error:  # a driver's bug must show in the status, not end the thread unseen
            self._go_offline(error)
        self.status = self._status()

    def _run(self) -> None:
        while not self._shutting_down.is_set():
            self.step()
            self._shutting_down.wait(_POLL_MOVING if self._moving_to else _POLL_AT_REST)
        if self._moving_to or self._rig.may_be_running:
            with contextlib.suppress(DeviceError):
                if not self._connected:
                    self._driver.connect()
                self._driver.stop()
        self._driver.close()

    # The connection

    def _connect(self) -> None:
        self._capabilities = self._driver.connect()
        self._steering.reconnected(self._capabilities)
        self._connected = True
        self._settling = True
        self._moving_to = None
        self._problem = ""
        # A reboot may have freed a stuck motor, so it need not sit out the long wait after a stall.
        self._stalls = 0
        self._rest_until = min(self._rest_until, self._clock() + self._limits.dwell)

    def _go_offline(self, error: Exception) -> None:
        """`_moving_to` stays, since the device may still be moving and must be stopped."""
        with contextlib.suppress(Exception):  # it promises not to raise, but this thread must outlive a broken promise
            self._driver.close()
        self._connected = False
        self._reading = self._anchor = None
        self._ended_at = self._outcome = None
        # Only a DeviceError promises that its text holds no password.
        self._problem = str(error) if isinstance(error, DeviceError) else f"{type(error).__name__} in the driver"
        backoff = AFTER_REFUSED_LOGIN if isinstance(error, LoginError) else _AFTER_ERROR
        self._reconnect_at = self._clock() + backoff.wait(self._failures[backoff])
        self._failures[backoff] += 1

    # What a reading means

    def _observe(self, position: Position | None) -> None:
        self._reading = position
        self._rig.observe(position)
        if not self._moving_to and self._rig.may_be_running:
            self._steering.keep_stopping(position)
            self._anchor = position
        elif not self._moving_to:
            self._observe_rest(position)
        elif self.held:
            self._steering.stop()
            self._end_move(self._moving_to, None)
        elif outcome := self._steering.step(position):
            self._end_move(self._moving_to, outcome)

        goal = self.goal
        if self._stalls and goal and self._reads_as_at(goal):  # it is not stuck if it is where it should be
            self._stalls = 0
            self._outcome = None
        if self._habit and (self.held or self._clock() >= self._manual_until):  # an operator's hold ends the wait
            self._habit = None
            self._manual_until = min(self._manual_until, self._clock())

    def _end_move(self, goal: Goal, outcome: Outcome | None) -> None:
        """With no outcome, we have stopped it on the way."""
        now = self._clock()
        wait = self._limits.dwell
        self._outcome = outcome
        if outcome and outcome.failed:
            wait = max(wait, _AFTER_STALL.wait(self._stalls))
            self._stalls += 1
            self._problem = f"did not reach {_in_words(goal)}: {outcome.remark}"
        elif outcome:
            self._ended_at = goal
            self._stalls = 0
        self._moving_to = None
        self._anchor = self._reading
        self._settling = True
        self._rest_until = now + wait
        self._habits.moved_by_us(now)

    def _observe_rest(self, position: Position | None) -> None:
        if position is None:
            self._settling = False  # there are no readings to wait for
            return
        now = self._clock()
        degrees = math.inf if self._anchor is None else change(position, self._anchor)
        has_left_our_aim = self._ended_at is not None and self._anchor is not None and degrees > _LONGEST_COAST
        if (self._settling or self._anchor is None) and not has_left_our_aim:
            self._anchor = position
            self._settling = degrees > self._limits.tolerance / 2
        elif degrees > self._limits.tolerance:  # someone else is steering
            self._anchor = position
            self._ended_at = self._outcome = None
            self._settling = False
            self._stalls = 0
            self._manual_until = max(self._manual_until, now + self._limits.manual_hold)
            self._habits.moved_by_another(now)
        elif (habit := self._habits.rests(position, now)) and not self._habit:
            self._habit = habit
            self._manual_until = max(self._manual_until, now + _AFTER_HABIT.wait(self._times_left_to_habit))
            self._times_left_to_habit += 1

    def _reads_as_at(self, goal: Goal) -> bool:
        position = self._credible_reading()
        if position is None or goal.position is None or goal.preset_only:
            return False
        # A position that has never changed may be made up. Where that is likely, the move is sent all the same.
        may_be_made_up = is_placeholder(position) or self._steering.angles_fail
        if may_be_made_up and not self._rig.position_is_live:
            return False
        return self._rig.travel.apart(position, goal.position) <= self._limits.tolerance

    def _credible_reading(self) -> Position | None:
        return self._reading if self._rig.believes_position else None

    # When to move

    def _command(self) -> None:
        goal = self._pending_goal()
        now = self._clock()
        # While someone else's move is under way it has not rested, however short the `manual_hold`.
        is_busy = self._moving_to or self._settling or (self._reading and self._habits.is_in_motion)
        if goal is None or is_busy or self._rig.may_be_running or now < self._rest_until or self._hourly_cap_reached():
            return

        # Counted before it is sent: a command whose answer is lost may still have moved the motor.
        self._move_times.append(now)
        self._moves += 1
        self._moving_to = goal
        self._ended_at = None
        self._rest_until = now + self._limits.dwell
        self._log(_in_words(goal))
        if outcome := self._steering.begin(goal, self._reading):
            self._end_move(goal, outcome)

    def _pending_goal(self) -> Goal | None:
        """The goal, if the motor is ours to move and not there."""
        goal = self.goal  # read once, since another thread sets it
        ours_to_move = self._connected and not self.held and self._clock() >= self._manual_until
        if goal and ours_to_move and goal != self._ended_at and not self._reads_as_at(goal):
            return goal
        return None

    def _hourly_cap_reached(self) -> bool:
        an_hour_ago = self._clock() - _HOUR
        times = self._move_times
        while len(times) > 1 and times[0] <= an_hour_ago:
            times.popleft()
        return len(times) >= self._limits.moves_per_hour and times[0] > an_hour_ago

    # What others are told

    def _state(self) -> State:
        if not self._connected:
            return "offline"
        if self.held:
            return "held"
        if self._clock() < self._manual_until:
            return self._habit.state if self._habit else "manual"
        if self._stalls or (self._rig.may_be_running and not self._moving_to):
            return "stuck"
        if self._moving_to:
            return "moving"
        return "resting"

    def _view_status(self, position: Position | None) -> ViewStatus | None:
        if self._outcome and (self._ended_at or self._stalls):
            return self._outcome.view_status
        return None if position is None else self._rig.view_status

    def _trouble(self) -> str:
        running = "a continuous move has not been seen to stop, so it may still be moving"
        return "; ".join(filter(None, [running if self._rig.may_be_running else "", self._problem]))

    def _warnings(self) -> tuple[str, ...]:
        remark = self._outcome.remark if self._outcome and not self._outcome.failed else ""
        habit = f"{self._habit.description}; it is left to that: turn it off in the camera" if self._habit else ""
        return tuple(warning for warning in (self._steering.fallback, remark, habit) if warning)

    def _status(self) -> Status:
        state = self._state()
        goal = self.goal
        pending = self._pending_goal()
        capped = pending is not None and self._hourly_cap_reached()
        if state not in ("resting", "moving"):
            bound_for = None
        elif pending and not capped:
            bound_for = pending
        else:
            bound_for = self._moving_to

        outcome = self._outcome
        reached = self._ended_at if outcome and outcome.view_status != "contradicted" else None
        position = self._credible_reading() or (reached.position if reached else None)
        has_way_to_angles = self.status.goes_to_angles  # as it was, while offline
        if self._connected:
            has_way_to_angles = goes_to_angles(self._rig.travel.device, tells_position=self._reading is not None)
        return Status(
            state=state,
            capabilities=self._capabilities,
            position=position,
            bound_for=bound_for,
            problem=self._trouble() if state in ("offline", "stuck") else "",
            moves=self._moves,
            capped=capped,
            goal=goal,
            reached=reached,
            by_preset=bool(reached and outcome and outcome.by_preset),
            view_status=self._view_status(position),
            mode=self._steering.mode,
            goes_to_angles=has_way_to_angles,
            angles_fail=self._steering.angles_fail,
            warnings=self._warnings(),
        )


def _in_words(goal: Goal) -> str:
    if goal.position is None or goal.preset_only:
        return f"preset {goal.preset}"
    return f"preset {goal.preset} at {describe(goal.position)}" if goal.preset else describe(goal.position)
