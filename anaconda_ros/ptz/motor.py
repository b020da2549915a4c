"""Driving one device: when it may move, whether it arrived, and what to do when it fails.

A policy may want a new aim every round, but a motor wears out. So the policy only sets `goal`. Several times a
second, `Motor.step` reads the device's position, and sends the latest goal if the `MoveBudget` allows it.

Devices misreport whether they are moving, so we go by the position alone. `Steering` judges each of our moves by it.
If it changes while no move of ours is under way, the camera is under `ManualControl`.

                     a goal, and the budget allows it                 every mode has failed
    connecting ──► resting ─────────────────────────► moving ─────────────────────────────────► stuck
                   ▲  │  ▲──────── it arrived ──────────┘                                         │
     `manual_hold` │  │  └───────────────────────── a later try arrived ──────────────────────────┘
        has passed │  ▼ someone else moved it
                  manual ──► parked or touring, if that was the camera's own park action or guard tour

    from any state:  a device error ──► offline, until a new connection works
                     `held` is set  ──► held, until it is cleared; a move under way is stopped

The state is derived, not stored, because its causes can overlap: a stuck motor also moves while it tries again.
"""

import contextlib
import math
import threading
import time
from collections import Counter
from collections.abc import Callable
from typing import Literal, NamedTuple

from anaconda_ros.ptz.backoff import AFTER_REFUSED_LOGIN, Backoff
from anaconda_ros.ptz.calibration import Calibration
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, LoginError, Mode, Position
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.attempt import Goal, MoveContext, MoveResult, is_placeholder
from anaconda_ros.ptz.motion.budget import MoveBudget
from anaconda_ros.ptz.motion.manual_control import ManualControl
from anaconda_ros.ptz.motion.steering import Steering, goes_to_angles
from anaconda_ros.ptz.motion.travel import Travel, change
from anaconda_ros.ptz.motion.view_status import ViewStatus

State = Literal["connecting", "offline", "resting", "moving", "stuck", "manual", "parked", "touring", "held"]

_POLL_AT_REST = 0.5  # [s]
_POLL_MOVING = 0.2  # [s]
_LONGEST_MOVE = 120.0  # [s] in one mode
_LONGEST_COAST = 5.0  # [deg] after a move; any further motion is someone else's
_AFTER_ERROR = Backoff(first=0.5, longest=15.0)
_AFTER_STALL = Backoff(first=10.0, longest=600.0)
_UNKNOWN_DEVICE = Capabilities("", pan_limits=(0.0, 0.0), tilt_limits=(0.0, 0.0))


class Status(NamedTuple):
    """A snapshot of what is known about a device."""

    state: State = "connecting"
    capabilities: Capabilities | None = None
    position: Position | None = None  # None if unknown
    bound_for: Goal | None = None  # the goal that it will soon reach
    problem: str = ""  # why it is offline or stuck
    moves: int = 0
    capped: bool = False  # it needs to move, but has used up this hour's moves
    goal: Goal | None = None  # `Motor.goal` when this snapshot was taken
    reached: Goal | None = None  # the goal that it rests at
    by_preset: bool = False  # whether it got there by recalling a preset
    view_status: ViewStatus | None = None  # None while there is nothing to judge
    mode: Mode | None = None  # the mode of the latest move
    goes_to_angles: bool = True  # False if it can only recall presets
    angles_fail: bool = False  # every mode that takes angles has been tried, and none has ever moved it
    warnings: tuple[str, ...] = ()


class Motor:
    """The controller of one device. Any thread may set `goal` and `held`, and read `status`."""

    def __init__(
        self,
        driver: Driver,
        limits: Limits,
        log: Callable[[str], None],
        clock: Callable[[], float] = time.monotonic,
        calibration: Calibration | None = None,
        sleep: Callable[[float], object] | None = None,
    ) -> None:
        self.goal: Goal | None = None
        self.held = False
        self.status = Status()

        self._driver = driver
        self._limits = limits
        self._log = log
        self._clock = clock
        self._shutting_down = threading.Event()
        self._thread = threading.Thread(target=self._run, name="motor", daemon=True)
        sleep = sleep or self._shutting_down.wait  # so that shutting down cuts a continuous move short
        travel = Travel(_UNKNOWN_DEVICE, calibration or Calibration())
        self._context = MoveContext(driver, travel, limits, blind_time=limits.stall_time, clock=clock, sleep=sleep)
        self._steering = Steering(self._context, _LONGEST_MOVE)
        self._budget = MoveBudget(limits)
        self._manual = ManualControl(limits.manual_hold)

        self._connected = False
        self._capabilities: Capabilities | None = None
        self._reconnect_at = -math.inf
        self._errors_in_a_row: Counter[Backoff] = Counter()  # counted separately for each backoff
        self._problem = ""

        self._reading: Position | None = None  # the latest reported position
        self._rest_position: Position | None = None  # not updated by small changes, so that a slow drift adds up
        self._settling = False  # it may still be homing or coasting, which must not count as manual control
        self._moving_to: Goal | None = None
        self._completed_goal: Goal | None = None  # the latest move's, unless that failed or the camera has moved since
        self._result: MoveResult | None = None  # the latest move's
        self._stalls = 0  # failed moves in a row

    def start(self) -> None:
        """Call `step` repeatedly on a new thread, so that no round ever waits for the device."""
        self._thread.start()

    def shut_down(self) -> threading.Thread:
        """Ask the thread to stop any move of ours and end. Return it, so that the caller can join it."""
        self._shutting_down.set()
        return self._thread

    def step(self) -> None:
        """Read the position once, command the device if it is time to, and update `status`."""
        try:
            if not self._connected and self._clock() >= self._reconnect_at:
                self._connect()
            if self._connected:
                self._observe(self._driver.position())
                self._start_move_if_allowed()
                self._errors_in_a_row.clear()
        except Exception as error:  # a driver's bug must show in the status, not end the thread unseen
            self._go_offline(error)
        self.status = self._snapshot()

    def _run(self) -> None:
        while not self._shutting_down.is_set():
            self.step()
            self._shutting_down.wait(_POLL_MOVING if self._moving_to else _POLL_AT_REST)
        if self._moving_to or self._context.may_be_running:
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
        # A reboot may have freed a stuck motor, so the long wait after a stall no longer applies.
        self._stalls = 0
        self._budget.shorten_rest(self._clock())

    def _go_offline(self, error: Exception) -> None:
        """Close the connection, and schedule the next. `_moving_to` is kept, since the device may still need a stop."""
        with contextlib.suppress(Exception):  # `close` should never raise, but a faulty driver's may
            self._driver.close()
        self._connected = False
        self._reading = self._rest_position = None
        self._completed_goal = self._result = None
        # Only the text of a DeviceError is known to hold no password.
        self._problem = str(error) if isinstance(error, DeviceError) else f"{type(error).__name__} in the driver"
        backoff = AFTER_REFUSED_LOGIN if isinstance(error, LoginError) else _AFTER_ERROR
        self._reconnect_at = self._clock() + backoff.wait(self._errors_in_a_row[backoff])
        self._errors_in_a_row[backoff] += 1

    # Interpreting a reading

    def _observe(self, position: Position | None) -> None:
        self._reading = position
        self._context.observe(position)
        if self._moving_to:
            self._continue_move(self._moving_to)
        elif self._context.may_be_running:
            self._steering.keep_stopping(position)
            self._rest_position = position
        elif position is None:
            self._settling = False  # there are no readings to wait for
        else:
            self._check_for_manual_control(position)

        goal = self.goal
        if self._stalls and goal and self._is_at(goal):  # it is not stuck if it is where it should be
            self._stalls = 0
            self._result = None
        self._manual.expire_behavior(self._clock(), self.held)

    def _check_for_manual_control(self, position: Position) -> None:
        if self._rest_position is None:  # the first reading of this connection
            self._rest_position = position
            self._settling = True
            return
        degrees = change(position, self._rest_position)
        too_far_for_coasting = self._completed_goal is not None and degrees > _LONGEST_COAST
        if self._settling and not too_far_for_coasting:
            self._rest_position = position
            self._settling = degrees > self._limits.tolerance / 2  # it has settled once two readings agree
        elif degrees > self._limits.tolerance:  # someone else is steering
            self._rest_position = position
            self._completed_goal = self._result = None
            self._settling = False
            self._stalls = 0
            self._manual.note_motion(self._clock())
        else:
            self._manual.note_rest(position, self._clock())

    def _is_at(self, goal: Goal) -> bool:
        position = self._credible_reading()
        if position is None or goal.position is None or goal.preset_only:
            return False
        # A position that has never changed may be false. Where that is likely, the move is sent anyway.
        may_be_false = is_placeholder(position) or self._steering.angles_fail
        if may_be_false and not self._context.position_is_live:
            return False
        return self._context.travel.apart(position, goal.position) <= self._limits.tolerance

    def _credible_reading(self) -> Position | None:
        return self._reading if self._context.believes_position else None

    # Moves

    def _pending_goal(self) -> Goal | None:
        """Return the goal, if the device is not there yet and is ours to move."""
        goal = self.goal  # read once, since another thread sets it
        ours_to_move = self._connected and not self.held and not self._manual.is_active(self._clock())
        if goal and ours_to_move and goal != self._completed_goal and not self._is_at(goal):
            return goal
        return None

    def _start_move_if_allowed(self) -> None:
        goal = self._pending_goal()
        now = self._clock()
        # Someone else's move may outlast a short `manual_hold`.
        moved_by_others = self._reading is not None and self._manual.is_in_motion
        in_motion = self._moving_to or self._settling or self._context.may_be_running or moved_by_others
        if goal is None or in_motion or not self._budget.allows_move(now):
            return

        # The move is counted before it is sent: a command whose answer is lost may still have moved the motor.
        self._budget.count_move(now)
        self._moving_to = goal
        self._completed_goal = None
        self._log(goal.describe())
        if result := self._steering.begin(goal, self._reading):
            self._end_move(goal, result)

    def _continue_move(self, goal: Goal) -> None:
        if self.held:
            self._steering.stop()
            self._end_move(goal, None)
        elif result := self._steering.step(self._reading):
            self._end_move(goal, result)

    def _end_move(self, goal: Goal, result: MoveResult | None) -> None:
        """Record how a move ended. `result` is None if we stopped it on the way."""
        now = self._clock()
        wait = 0.0
        if result and result.failed:
            wait = _AFTER_STALL.wait(self._stalls)
            self._stalls += 1
            self._problem = f"did not reach {goal.describe()}: {result.remark}"
        elif result:
            self._completed_goal = goal
            self._stalls = 0
        self._result = result
        self._moving_to = None
        self._rest_position = self._reading
        self._settling = True
        self._budget.start_rest(now, at_least=wait)
        self._manual.note_our_move(now)

    # The status

    def _state(self) -> State:
        if not self._connected:
            return "offline"
        if self.held:
            return "held"
        if self._manual.is_active(self._clock()):
            return self._manual.behavior.state if self._manual.behavior else "manual"
        if self._stalls or (self._context.may_be_running and not self._moving_to):
            return "stuck"
        return "moving" if self._moving_to else "resting"

    def _view_status(self, position: Position | None) -> ViewStatus | None:
        if self._result and (self._completed_goal or self._stalls):
            return self._result.view_status
        return None if position is None else self._context.view_status

    def _describe_problem(self) -> str:
        running = "a continuous move has not been seen to stop, so it may still be moving"
        return "; ".join(filter(None, [running if self._context.may_be_running else "", self._problem]))

    def _warnings(self) -> tuple[str, ...]:
        warnings = [self._steering.fallback]
        if self._result and not self._result.failed:
            warnings.append(self._result.remark)
        if self._manual.behavior:
            warnings.append(f"{self._manual.behavior.description}, so it is left alone; turn that off in the camera")
        return tuple(filter(None, warnings))

    def _snapshot(self) -> Status:
        state = self._state()
        goal = self.goal
        pending = self._pending_goal()
        capped = pending is not None and self._budget.is_spent(self._clock())
        bound_for = pending if pending and not capped else self._moving_to

        result = self._result
        reached = self._completed_goal if result and result.view_status != "contradicted" else None
        position = self._credible_reading() or (reached.position if reached else None)
        takes_angles = self.status.goes_to_angles  # unchanged while offline
        if self._connected:
            takes_angles = goes_to_angles(self._context.travel.device, reports_position=self._reading is not None)
        return Status(
            state=state,
            capabilities=self._capabilities,
            position=position,
            bound_for=bound_for if state in ("resting", "moving") else None,
            problem=self._describe_problem() if state in ("offline", "stuck") else "",
            moves=self._budget.moves,
            capped=capped,
            goal=goal,
            reached=reached,
            by_preset=bool(reached and result and result.by_preset),
            view_status=self._view_status(position),
            mode=self._steering.mode,
            goes_to_angles=takes_angles,
            angles_fail=self._steering.angles_fail,
            warnings=self._warnings(),
        )
