"""Driving one device: when it may move, where it may stop, whether it arrived, and what to do when it fails.

A policy may want a new aim every round, but a motor wears out. So the policy only sets `goal`. Several times a
second, `Motor.step` reads the device's position, and sends the latest goal if the `MoveBudget` allows it. Before that
comes the `RestRule`: a camera that shows a private zone is moved off it, even if it is held or has no moves left.

Devices misreport whether they are moving, so we go by the position alone. `Steering` judges each of our moves by it.
If it changes while no move of ours is under way, the camera is under `ManualControl`.

                     a goal, and the budget allows it                 every mode has failed
    connecting ──► resting ─────────────────────────► moving ─────────────────────────────────► stuck
                   ▲  │  ▲──────── it arrived ──────────┘                                         │
     `manual_hold` │  │  └───────────────────────── a later try arrived ──────────────────────────┘
        has passed │  ▼ someone else moved it
                  manual ──► parked or touring, if that was the camera's own park action or guard tour

    from any state:  a device error ──► offline, until a new connection works
                     `held` is set  ──► held, until it is cleared; a move is stopped where the rule allows it

The state is derived, not stored, because its causes can overlap: a stuck motor also moves while it tries again.
"""

import contextlib
import math
import threading
import time
from collections.abc import Callable

from anaconda_ros.ptz.backoff import Backoff
from anaconda_ros.ptz.calibration import Calibration
from anaconda_ros.ptz.connection import Connection
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, Position
from anaconda_ros.ptz.limits import STOP_TIME, Limits
from anaconda_ros.ptz.motion.attempt import Goal, MoveContext, MoveResult
from anaconda_ros.ptz.motion.budget import MoveBudget
from anaconda_ros.ptz.motion.manual_control import ManualControl
from anaconda_ros.ptz.motion.position_estimate import PositionEstimate
from anaconda_ros.ptz.motion.rest import Abilities, RestGuard, RestRule
from anaconda_ros.ptz.motion.rest_monitor import RestMonitor
from anaconda_ros.ptz.motion.steering import Steering, goes_to_angles
from anaconda_ros.ptz.motion.travel import Travel
from anaconda_ros.ptz.motion.view_status import ViewStatus
from anaconda_ros.ptz.motor_status import MotorRecord, State, Status

_POLL_AT_REST = 0.5  # [s]
_POLL_MOVING = 0.2  # [s]
_LONGEST_MOVE = 120.0  # [s] in one mode
_LAST_CHANCE = 5.0  # [s] before the deadline of our shutdown, from which any allowed position will do
_MANUAL_RECORD_PERIOD = 10.0  # [s]; the timer restarts with every reading of a camera that someone keeps turning
_AFTER_STALL = Backoff(first=10.0, longest=600.0)
_UNKNOWN_DEVICE = Capabilities("", pan_limits=(0.0, 0.0), tilt_limits=(0.0, 0.0))
_NO_RECORD = MotorRecord()


class Motor:
    """The controller of one device. Any thread may set `goal`, `held` and `rule`, and read `status`.

    It continues from `record`. It passes each change of that to `remember`, and each move before sending it.
    """

    def __init__(
        self,
        driver: Driver,
        limits: Limits,
        log: Callable[[str], None],
        clock: Callable[[], float] = time.monotonic,
        calibration: Calibration | None = None,
        sleep: Callable[[float], object] = time.sleep,
        *,
        paced: bool = False,
        record: MotorRecord = _NO_RECORD,
        remember: Callable[[MotorRecord], None] = lambda _: None,
    ) -> None:
        self.goal: Goal | None = None
        self.held = False
        self.rule = RestRule()
        self.status = Status()
        self.has_stopped = False  # after `shut_down`, once it has come to rest or given up

        self._driver = driver
        self._limits = limits
        self._log = log
        self._clock = clock
        self._record, self._remember = record, remember
        self._wake = threading.Event()
        self._stop_by: float | None = None  # the deadline of our shutdown
        self._connection = Connection(driver)
        travel = Travel(_UNKNOWN_DEVICE, calibration or Calibration())
        self._context = MoveContext(driver, travel, limits, blind_time=limits.stall_time, clock=clock, sleep=sleep)
        self._context.may_be_running = record.may_be_running
        self._steering = Steering(self._context, _LONGEST_MOVE)
        self._budget = MoveBudget(limits, paced, record.moves, record.rest_until or -math.inf)
        self._manual = ManualControl(
            limits.manual_hold, min(record.manual_until or -math.inf, clock() + limits.manual_hold)
        )
        self._rest = RestMonitor(limits.tolerance)
        self._estimate = PositionEstimate(self._steering, record.last_sent)
        self._guard = RestGuard(self._context, self._estimate)

        self._moving_to: Goal | None = None
        self._is_leaving = False  # this move takes it off a private zone, so nothing but a failure ends it early
        self._stalls = 0  # failed moves in a row
        self._stall_problem = ""
        self._may_stop_other_motion = True  # a hold does that only if it finds the camera turning

    def start(self) -> None:
        """Call `step` repeatedly on a new thread, so that no round ever waits for the device."""
        threading.Thread(target=self._run, name="motor", daemon=True).start()

    def shut_down(self) -> None:
        """Bring the device to rest where the rule allows, within `STOP_TIME`. `has_stopped` says when that is done."""
        self._stop_by = self._clock() + STOP_TIME
        # One more try, at once, if a move of ours may still be running.
        self._connection.next_try = -math.inf if self._is_moving else math.inf
        if not self._connection.is_open and not self._is_moving:
            self.has_stopped = True  # do not wait for a try to connect
        self._wake.set()

    def step(self) -> None:
        """Read the position once, command the device if it is time to, and update `status`."""
        is_shutting_down = self._stop_by is not None
        try:
            if not self._connection.is_open and self._clock() >= self._connection.next_try:
                self._connect()
            if self._connection.is_open:
                self._observe(self._driver.position())
                self._start_move_if_due()
                self._guard.update(self.rule, is_moving=self._moving_to is not None)  # a move may have ended
                self._connection.note_success()
        except Exception as error:  # a driver's bug must show in the status, not end the thread unseen
            self._go_offline(error)
        self.status = self._snapshot()
        self._update_record()
        if is_shutting_down and self._may_end():
            self._end()

    def _run(self) -> None:
        while not self.has_stopped:
            self.step()
            if self._wake.wait(_POLL_MOVING if self._moving_to else _POLL_AT_REST):
                self._wake.clear()

    @property
    def _is_moving(self) -> bool:
        return self._moving_to is not None or self._context.may_be_running

    @property
    def _must_keep_still(self) -> bool:
        return self.held or self._stop_by is not None

    # The connection

    def _connect(self) -> None:
        self._steering.reconnected(self._connection.open())
        # The move that the lost connection cut off may still be under way. Over a private zone, it has to finish.
        if self._moving_to and self._must_keep_still and not self.rule.has_private_zones:
            self._steering.stop()
        self._moving_to = None
        self._rest.settle("connected", None, self._clock())
        # A reboot may have freed a stuck motor, so the long wait after a stall no longer applies.
        self._stalls = 0
        self._budget.shorten_rest(self._clock())

    def _go_offline(self, error: Exception) -> None:
        """`_moving_to` is kept, since the device may still need a stop."""
        self._connection.fail(error, self._clock())
        self._estimate.reading = None
        self._estimate.forget_move()

    def _may_end(self) -> bool:
        """Return whether our shutdown has nothing more to wait for."""
        if self._stop_by is not None and self._clock() >= self._stop_by:
            return True
        if not self._connection.is_open:  # it is worth trying again only if it may be left on a private zone
            return not (self.rule.has_private_zones and (self._is_moving or self._guard.on_private_zone))
        if self._is_moving:
            return False
        if not self.rule.has_private_zones or self._clock() < self._manual.operator_until:
            return True
        can_leave = self._guard.on_private_zone and bool(self._guard.ways_off(self._abilities()))
        return not self._rest.is_settling and not can_leave

    def _end(self) -> None:
        """Close the connection. A device that finds the goal by itself is left to, since that goal is allowed."""
        if self._moving_to and self._steering.is_closed_loop and self._connection.is_open:
            self._end_move(self._moving_to, None)
            self._guard.update(self.rule, is_moving=False)
            self.status = self._snapshot()
        if self._context.may_be_running and self._connection.is_open:
            with contextlib.suppress(DeviceError):
                self._driver.stop()
        self._connection.close()
        self.has_stopped = True

    # Interpreting a reading

    def _observe(self, position: Position | None) -> None:
        self._estimate.reading = position
        self._context.observe(position)
        self._guard.update(self.rule, is_moving=self._moving_to is not None)
        if self._moving_to:
            self._continue_move(self._moving_to)
        elif self._context.may_be_running:
            self._steering.keep_stopping(position)
            self._rest.settle("stopped", position, self._clock())
        else:
            self._watch_for_other_motion(position)

        goal = self.goal
        if self._stalls and goal and self._estimate.is_at(goal):  # it is not stuck if it is where it should be
            self._stalls = 0
            self._estimate.result = None
        self._manual.expire_behavior(self._clock(), self.held)

    def _watch_for_other_motion(self, position: Position | None) -> None:
        now = self._clock()
        motion = self._rest.update(position, now)
        if motion == "moved":
            self._estimate.forget_move()
            self._stalls = 0
            self._manual.note_motion(now)
        elif motion == "resting" and position:
            self._manual.note_rest(position, now)

        # A hold stops a camera that it finds turning. After that, whoever steers it by hand is left alone.
        is_turning = self._manual.is_in_motion or self._rest.was_already_turning
        if not self.held or not (is_turning or self._rest.is_settling):
            self._may_stop_other_motion = not self.held
        elif is_turning and self._may_stop_other_motion and self._guard.may_rest_here():
            self._may_stop_other_motion = False
            self._steering.stop()
            self._manual.take_over()  # where it comes to rest is now our doing
            self._rest.settle("stopped", position, now)

    def _abilities(self) -> Abilities:
        device = self._context.travel.device
        takes_angles = self.status.goes_to_angles  # unchanged while offline
        if self._connection.is_open:
            takes_angles = goes_to_angles(device, reports_position=self._estimate.reading is not None)
        return Abilities(device, takes_angles, self._steering.angles_fail)

    # Moves

    def _pending_goal(self) -> Goal | None:
        """Return the goal, if the device is not there yet and is ours to move."""
        goal = self.goal  # read once, since another thread sets it
        is_ours = self._connection.is_open and not self._must_keep_still and not self._manual.is_active(self._clock())
        if not (goal and is_ours) or goal == self._estimate.completed_goal or self._estimate.is_at(goal):
            return None
        return goal if self._guard.may_rest_at(goal) else None

    def _start_move_if_due(self) -> None:
        now = self._clock()
        # Someone else's move may outlast a short `manual_hold`.
        is_being_turned = self._estimate.reading is not None and self._manual.is_in_motion
        is_operated = now < self._manual.operator_until or is_being_turned
        if self._is_moving or self._rest.is_settling or is_operated or self.has_stopped:
            return
        if self._guard.must_leave():  # this outranks a hold, the budget, and the camera's own park action
            if way_off := self._guard.choose_way_off(self._abilities()):
                self._start_move(way_off, is_leaving=True)
        elif (goal := self._pending_goal()) and self._budget.allows_move(now):
            self._start_move(goal, is_leaving=False)

    def _start_move(self, goal: Goal, is_leaving: bool) -> None:
        # The move is counted before it is sent: a command whose answer is lost may still have moved the motor.
        self._budget.count_move(self._clock())
        self._estimate.last_sent = goal
        self._update_record()
        self._estimate.completed_goal = None
        self._moving_to, self._is_leaving = goal, is_leaving
        self._log(goal.describe() + (", to keep off a private zone" if is_leaving else ""))
        if result := self._steering.begin(goal, self._estimate.reading):
            self._end_move(goal, result)

    def _continue_move(self, goal: Goal) -> None:
        if self._must_stop_now():
            self._steering.stop()
            self._end_move(goal, None)
        elif result := self._steering.step(self._estimate.reading):
            self._end_move(goal, result)

    def _must_stop_now(self) -> bool:
        """Return whether a hold or our shutdown ends the move here. If the rule forbids that, it becomes a way off."""
        if not self._must_keep_still:
            return False
        if self._is_leaving:  # a whole view is safer than the zone's edge, if there is time
            is_short_of_time = self._stop_by is not None and self._stop_by - self._clock() < _LAST_CHANCE
            return is_short_of_time and self._guard.may_rest_here()
        # A move that we steer would take long to finish. It is stopped, and then leaves by the shortest way.
        if self._steering.is_closed_loop or self._guard.may_rest_here():
            return True
        self._is_leaving = True
        return False

    def _end_move(self, goal: Goal, result: MoveResult | None) -> None:
        """Record how a move ended. `result` is None if we stopped it on the way."""
        now = self._clock()
        wait = 0.0
        if result and result.failed:
            wait = _AFTER_STALL.wait(self._stalls)
            self._stalls += 1
            self._stall_problem = f"did not reach {goal.describe()}: {result.remark}"
        elif result:
            self._estimate.completed_goal = goal
            self._stalls = 0
        self._estimate.result, self._estimate.last_sent = result, self._estimate.completed_goal
        self._moving_to = None
        self._may_stop_other_motion = not self.held
        self._rest.settle("arrived" if self._estimate.completed_goal else "stopped", self._estimate.reading, now)
        self._budget.start_rest(now, at_least=wait)
        self._manual.note_our_move(now)

    def _update_record(self) -> None:
        before, manual_until = self._record, self._manual.operator_until
        if self._clock() < before.manual_until < manual_until < before.manual_until + _MANUAL_RECORD_PERIOD:
            manual_until = before.manual_until
        will_pulse = self._moving_to is not None and self._steering.mode == "continuous"
        self._record = MotorRecord(
            moves=tuple(self._budget.recent_moves),
            rest_until=max(self._budget.rest_until, 0.0),
            manual_until=max(manual_until, 0.0),
            may_be_running=self._context.may_be_running or will_pulse,
            last_sent=None if self._context.position_is_live else self._estimate.last_sent,
        )
        if self._record != before:
            self._remember(self._record)

    # The status

    def _is_manual(self) -> bool:
        return self._manual.is_active(self._clock()) or self._rest.was_already_turning

    def _state(self) -> State:
        if not self._connection.is_open:
            return "offline"
        if self._context.may_be_running and not self._moving_to:
            return "stuck"
        if self.held:
            return "held"
        if self._is_manual():
            return self._manual.behavior.state if self._manual.behavior else "manual"
        if self._stalls:
            return "stuck"
        return "moving" if self._moving_to else "resting"

    def _view_status(self, position: Position | None) -> ViewStatus | None:
        if self._estimate.result and (self._estimate.completed_goal or self._stalls):
            return self._estimate.result.view_status
        return None if position is None else self._context.view_status

    def _describe_problem(self) -> str:
        running = "a continuous move has not been seen to stop, so it may still be moving"
        cause = self._connection.problem or (self._stall_problem if self._stalls else "")
        return "; ".join(filter(None, [running if self._context.may_be_running else "", cause]))

    def _warnings(self) -> tuple[str, ...]:
        warnings = [self._steering.fallback]
        if self._estimate.result and not self._estimate.result.failed:
            warnings.append(self._estimate.result.remark)
        if self._manual.behavior:
            warnings.append(f"{self._manual.behavior.description}, so it is left alone; turn that off in the camera")
        return tuple(filter(None, warnings))

    def _snapshot(self) -> Status:
        state, goal, now = self._state(), self.goal, self._clock()
        pending = self._pending_goal()
        capped = pending is not None and self._budget.is_spent(now)
        paced = pending not in (None, self._moving_to) and self._budget.is_ahead_of_pace(now)
        bound_for = pending if pending and not capped and not paced else self._moving_to
        position, abilities = self._estimate.position, self._abilities()
        return Status(
            state=state,
            capabilities=self._connection.capabilities,
            position=position,
            bound_for=bound_for if state in ("resting", "moving") else None,
            problem=self._describe_problem() if state in ("offline", "stuck") else "",
            moves=self._budget.moves,
            capped=capped,
            paced=paced,
            goal=goal,
            reached=self._estimate.reached,
            by_preset=bool(self._estimate.preset),
            view_status=self._view_status(position),
            mode=self._steering.mode,
            goes_to_angles=abilities.goes_to_angles,
            angles_fail=abilities.angles_fail,
            warnings=self._warnings(),
            is_moving=self._is_moving,
            is_manual=self._connection.is_open and self._is_manual(),
            on_private_zone=self._guard.on_private_zone,
            goals_that_end_on_zone=self._guard.goals_that_end_on_zone,
        )
