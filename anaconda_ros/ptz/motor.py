"""The care of one device: when it may move, whether it arrived, and what to do when it fails.

A policy may want a new aim every round, but a motor wears out. So the policy only sets `goal`. Several times a
second, `Motor.step` reads the device's position, and sends the latest goal if the limits allow a move now.

The position is the only evidence, because devices lie about whether they move. A move has ended when the position
agrees with the goal, and has failed when the position stops changing before that. A change of position while no
move of ours is under way means that someone else is steering.

                     a goal, and the limits allow it               no motion for `stall_time`
    connecting ──► resting ─────────────────────────► moving ─────────────────────────────────► stuck
                   ▲  │  ▲──────── it arrived ──────────┘                                         │
     `manual_hold` │  │  └───────────────────────── a later try arrived ──────────────────────────┘
        has passed │  ▼ it moved, and not by us
                  manual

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

from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, LoginError, Position
from anaconda_ros.ptz.limits import Limits

State = Literal["connecting", "offline", "resting", "moving", "stuck", "manual", "held"]

STILL = 0.1  # [deg] a change of position that is less than this is noise

_POLL_AT_REST = 0.5  # [s]
_POLL_MOVING = 0.2  # [s]
_LONGEST_MOVE = 120.0  # [s] a motor that hunts around its goal never stalls
_HOUR = 3600.0  # [s]
_ZOOM_DEGREES = 50.0  # the whole zoom travel counts as this many degrees, so the usual tolerance is 2 % of it


class _Backoff(NamedTuple):
    """A wait that doubles with each failure in a row."""

    first: float  # [s]
    longest: float  # [s]

    def wait(self, earlier_failures: int) -> float:
        doublings = min(earlier_failures, 20)  # months of failures would overflow a float
        return min(self.first * 2**doublings, self.longest)


_AFTER_ERROR = _Backoff(first=0.5, longest=15.0)
_AFTER_REFUSED_LOGIN = _Backoff(first=15.0, longest=900.0)  # slow, so as not to lock the account
_AFTER_STALL = _Backoff(first=10.0, longest=600.0)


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
    pan = abs((one.pan - other.pan + 180) % 360 - 180)  # the shorter way round
    tilt = abs(one.tilt - other.tilt)
    zoom = _ZOOM_DEGREES * abs(one.zoom - other.zoom)
    return max(pan, tilt, zoom)


def describe(position: Position) -> str:
    """A position in words."""
    return f"pan {position.pan:.1f}°, tilt {position.tilt:.1f}°, zoom {position.zoom:.2f}"


class Motor:
    """Any thread may set `goal` and `held`, and read `status`. Only `step` talks to the device."""

    def __init__(
        self, driver: Driver, limits: Limits, log: Callable[[str], None], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.goal: Goal | None = None  # the latest aim wins
        self.held = False
        self.status = Status()

        self._driver = driver
        self._limits = limits
        self._log = log
        self._clock = clock

        # The connection.
        self._connected = False
        self._capabilities: Capabilities | None = None
        self._reconnect_at = -math.inf
        self._failures: Counter[_Backoff] = Counter()  # in a row, of each kind
        self._problem = ""

        # Where it is, and what it is doing.
        self._position: Position | None = None  # kept through small changes, so that a slow drift adds up
        self._moving_to: Goal | None = None
        self._reached: Goal | None = None  # the goal that it rests at
        self._settling = False
        self._last_motion = -math.inf
        self._stalls = 0  # failed moves in a row

        # When it may move again.
        self._moves = 0
        self._move_times: deque[float] = deque()  # of the last hour's moves, and always of the latest
        self._rest_until = -math.inf
        self._manual_until = -math.inf

        self._shutting_down = threading.Event()
        self._thread = threading.Thread(target=self._run, name="motor", daemon=True)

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
                self._failures.clear()
                self._command()
        except Exception as error:  # a driver's bug must show in the status, not end the thread unseen
            self._go_offline(error)
        self.status = self._status()

    def _run(self) -> None:
        while not self._shutting_down.is_set():
            self.step()
            self._shutting_down.wait(_POLL_MOVING if self._moving_to else _POLL_AT_REST)
        if self._moving_to:
            with contextlib.suppress(DeviceError):
                if not self._connected:
                    self._driver.connect()
                self._driver.stop()
        self._driver.close()

    # The connection

    def _connect(self) -> None:
        self._capabilities = self._driver.connect()
        self._connected = True
        self._settling = True
        self._moving_to = None
        self._problem = ""
        # A reboot may have freed a stuck motor, so it need not sit out the long wait after a stall.
        self._stalls = 0
        self._rest_until = min(self._rest_until, self._clock() + self._limits.dwell)

    def _go_offline(self, error: Exception) -> None:
        """`_moving_to` stays, since the device may still be moving and must be stopped on shutdown."""
        with contextlib.suppress(Exception):  # it promises not to raise, but this thread must outlive a broken promise
            self._driver.close()
        self._connected = False
        self._position = None
        self._reached = None
        # Only a DeviceError promises that its text holds no password.
        self._problem = str(error) if isinstance(error, DeviceError) else f"{type(error).__name__} in the driver"
        backoff = _AFTER_REFUSED_LOGIN if isinstance(error, LoginError) else _AFTER_ERROR
        self._reconnect_at = self._clock() + backoff.wait(self._failures[backoff])
        self._failures[backoff] += 1

    # What a reading means

    def _observe(self, position: Position | None) -> None:
        if self._moving_to:
            self._observe_move(self._moving_to, position)
        else:
            self._observe_rest(position)
        goal = self.goal
        if goal and self._is_at(goal):
            self._stalls = 0  # it is not stuck if it is where it should be

    def _observe_move(self, goal: Goal, position: Position | None) -> None:
        now = self._clock()
        if position and self._change(position) > STILL:
            self._position = position
            self._last_motion = now

        stalled = now - self._last_motion > self._limits.stall_time
        overdue = now - self._move_times[-1] > _LONGEST_MOVE
        confirmed = position is not None and apart(position, goal.position) <= self._limits.tolerance
        # Where a preset lies is the device's business, and one that cannot tell its position gets its time.
        assumed = stalled and (bool(goal.preset) or position is None)

        if confirmed or assumed:
            self._position = position or goal.position
            self._reached = goal
            self._stalls = 0
            self._end_move(now)
        elif self.held:
            self._driver.stop()
            self._end_move(now)
        elif stalled or overdue:
            self._driver.stop()
            self._end_move(now, wait=_AFTER_STALL.wait(self._stalls))
            self._stalls += 1
            self._problem = f"did not reach pan {goal.position.pan:.1f}°, tilt {goal.position.tilt:.1f}°"

    def _end_move(self, now: float, wait: float = 0.0) -> None:
        self._moving_to = None
        self._settling = True
        self._rest_until = now + max(wait, self._limits.dwell)

    def _observe_rest(self, position: Position | None) -> None:
        if position is None:
            self._settling = False  # there are no readings to wait for
            return
        change = self._change(position)
        if self._settling or self._position is None:
            self._position = position
            self._settling = change > self._limits.tolerance / 2
        elif change > self._limits.tolerance:  # someone else is steering
            self._position = position
            self._reached = None
            self._stalls = 0
            self._manual_until = self._clock() + self._limits.manual_hold

    def _change(self, position: Position) -> float:
        """Degrees from the last known position. A first reading counts as a large change."""
        return math.inf if self._position is None else apart(position, self._position)

    def _is_at(self, goal: Goal) -> bool:
        if goal == self._reached:
            return True
        return self._position is not None and apart(self._position, goal.position) <= self._limits.tolerance

    # When to move

    def _command(self) -> None:
        goal = self._pending_goal()
        now = self._clock()
        rested = not self._moving_to and not self._settling and now >= self._rest_until
        if goal is None or not rested or self._hourly_cap_reached():
            return

        # Counted before it is sent: a command whose answer is lost may still have moved the motor.
        self._move_times.append(now)
        self._moves += 1
        self._moving_to = goal
        self._reached = None
        self._last_motion = now
        self._rest_until = now + self._limits.dwell

        if goal.preset:
            self._log(f"preset {goal.preset}")
            self._driver.go_to_preset(goal.preset)
        else:
            self._log(describe(goal.position))
            self._driver.move(goal.position)

    def _pending_goal(self) -> Goal | None:
        """The goal, if the motor is ours to move and not there."""
        goal = self.goal  # read once, since another thread sets it
        ours_to_move = self._connected and not self.held and self._clock() >= self._manual_until
        if goal and ours_to_move and not self._is_at(goal):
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
            return "manual"
        if self._stalls:
            return "stuck"
        if self._moving_to:
            return "moving"
        return "resting"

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
        return Status(
            state=state,
            capabilities=self._capabilities,
            position=self._position,
            bound_for=bound_for,
            problem=self._problem if state in ("offline", "stuck") else "",
            moves=self._moves,
            capped=capped,
            goal=goal,
        )
