"""A small move in each way, to see which work.

Relative and continuous moves are tried there and back by the same amount, with no loop closed. That leaves a camera
about where it was even if its position is made up, and shows how each axis answers.
"""

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager

from anaconda_ros.cli.ptz.moving import POLL, go, guarded, steering_for
from anaconda_ros.cli.ptz.setup.owner import Owner
from anaconda_ros.errors import RunError
from anaconda_ros.ptz import Capabilities, Driver, Position
from anaconda_ros.ptz.driver import ANGLE_MODES, Mode, NoAnswer, Refused
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.attempt import REST, Failed, Goal, Rig, Watch, is_placeholder
from anaconda_ros.ptz.motion.nudges import along, pulse
from anaconda_ros.ptz.motion.steering import Steering
from anaconda_ros.ptz.motion.travel import describe, short_way, turned

Connect = Callable[[str], AbstractContextManager[tuple[Driver, Capabilities]]]  # takes an option for the URL

SMALL_TURN = 10.0  # [deg]

_PULSES = ((0.25, 0.3), (0.6, 0.5))  # speed, and seconds; the second is for a motor that the first does not start
_LONGEST_MOVE = 60.0  # [s]
_WORKS = "works"
_NO_MOTION = "accepted, but the position did not change"


class Trials:
    """Of one device."""

    def __init__(self, connect: Connect, device: Capabilities, owner: Owner) -> None:
        self.results: dict[Mode, str] = {}
        self.gains: dict[Mode, dict[str, float]] = {}  # by axis: the position's degrees for a positive command of 1
        self.notes: list[str] = []
        self.position_is_made_up = False
        self.tolerance = 0  # [deg] that its absolute moves need, if they miss by a little
        self.start: Position | None = None
        self._connect = connect
        self._device = device
        self._owner = owner

    @property
    def best_mode(self) -> Mode:
        """The first way to an angle that works, or else presets."""
        for mode in ANGLE_MODES:
            if self.results.get(mode) == _WORKS:
                return mode
        if self.tolerance:
            return "absolute"
        device = self._device
        has_stored_presets = device.presets and device.lists_presets
        is_untried = self.start is None and "absolute" not in self.results
        return "absolute" if is_untried and device.absolute and not has_stored_presets else "presets"

    def run(self) -> None:
        """Try each way, or the one that the URL names, and bring the camera back."""
        modes = [mode for mode in ANGLE_MODES if self._device.mode in (None, mode)]
        with self._steering("absolute") as steering:
            self.start = steering.rig.driver.position()
        if self.start is None:
            self._try_without_a_position()
            return
        self._owner.tell(f"It starts at {describe(self.start)}.")
        if is_placeholder(self.start):  # the ways that undo themselves will show whether that position is made up
            modes.sort(key=lambda mode: mode == "absolute")
        for mode in modes:
            if mode == "absolute" and is_placeholder(self.start) and not self.gains and not self._may_risk_the_aim():
                continue
            with self._steering(mode) as steering:
                self.results[mode] = self._try(mode, steering, self.start)
            self._owner.tell(f"{mode:11} {self.results[mode]}")
        self._conclude(self.start)

    @contextlib.contextmanager
    def turned_by(self, axis: str) -> Iterator[float]:
        """Meanwhile, the axis is a small turn from the start. Gives that turn in the device's degrees."""
        assert self.start is not None
        degrees = self._inwards(self.start, axis)
        with self._steering(self.best_mode) as steering:
            go(steering, Goal(self.start._replace(**{axis: getattr(self.start, axis) + degrees})), _LONGEST_MOVE)
            yield degrees
            self._go_back(steering, self.start)

    @contextlib.contextmanager
    def _steering(self, mode: Mode) -> Iterator[Steering]:
        """Devices do not advertise all that they can do, so the URL names the way."""
        with self._connect(f"mode={mode}") as (driver, device):
            yield steering_for(driver, device)

    def _may_risk_the_aim(self) -> bool:
        """If 0, 0 is made up, a small absolute move is a large one, and there is no way back."""
        if self._owner.is_present:
            return self._owner.agrees("If its position is made up, an absolute move will lose its aim. Try one?")
        if _NO_MOTION in self.results.values():
            self.notes.append("its position seems made up, so no absolute move was tried: there would be no way back")
            return False
        return True

    def _inwards(self, start: Position, axis: str) -> float:
        """A small turn, away from the nearer end stop."""
        low, high = self._device.pan_limits if axis == "pan" else self._device.tilt_limits
        degrees = min(SMALL_TURN, (high - low) / 2)
        return degrees if getattr(start, axis) + degrees <= high else -degrees

    def _try(self, mode: Mode, steering: Steering, start: Position) -> str:
        if mode == "absolute":
            return self._try_absolute(steering, start)
        try:
            with guarded(steering.rig.driver):
                gains = self._try_axes(mode, steering.rig)
        except (Refused, NoAnswer, Failed) as error:
            return str(error)
        if len(gains) < 2:
            return _NO_MOTION if not gains else f"moves only its {next(iter(gains))}"
        self.gains[mode] = gains
        self._go_back(steering, start)
        return _WORKS

    def _try_absolute(self, steering: Steering, start: Position) -> str:
        there = Position(start.pan + self._inwards(start, "pan"), start.tilt + self._inwards(start, "tilt"), start.zoom)
        outcome, position = go(steering, Goal(there), _LONGEST_MOVE)
        result = _WORKS if outcome.view_status == "confirmed" else steering.failures.get("absolute", outcome.remark)
        miss = turned(position, there) if position else math.inf
        if outcome.failed and miss < SMALL_TURN / 2:
            self.tolerance = math.ceil(miss + Limits.tolerance)
            result = f"stops {miss:.1f}° off"
        if steering.rig.ignored_a_move and self._owner.agrees("Its position did not change. Did the picture turn?"):
            self.position_is_made_up = True
            self.notes.append("its position is made up, so where it started is not known")
            result = _WORKS
        if steering.rig.position_is_doubted or steering.rig.position_is_live:
            go(steering, Goal(start), _LONGEST_MOVE)
        return result

    def _try_axes(self, mode: Mode, rig: Rig) -> dict[str, float]:
        """The gains of the axes that moved."""
        gains = {}
        for axis in ("pan", "tilt"):
            sizes = _PULSES if mode == "continuous" else ((SMALL_TURN, 0.0),)
            for amount, seconds in sizes:
                there = _degrees_moved(rig, axis, amount, seconds)
                back = _degrees_moved(rig, axis, -amount, seconds)
                degrees = max(there, -back, key=abs)  # one of the two may have met an end stop
                if abs(degrees) > rig.noise:
                    gains[axis] = degrees / amount
                    break
            if not gains:  # the position may be made up, and then each move is a risk
                break
        return gains

    def _go_back(self, steering: Steering, start: Position) -> None:
        with contextlib.suppress(RunError):  # `_conclude` says so, if it is not back
            go(steering, Goal(start), _LONGEST_MOVE)

    def _conclude(self, start: Position) -> None:
        mode = self.best_mode
        with self._steering("absolute" if mode == "presets" else mode) as steering:
            driver = steering.rig.driver
            position = driver.position()
            if mode != "presets" and position and turned(position, start) > Limits.tolerance:
                self._go_back(steering, start)
                position = driver.position()
        if position and turned(position, start) > Limits.tolerance:
            self.notes.append(f"it could not be brought back to {describe(start)}, and is at {describe(position)}")
        elif mode == "presets":
            self.notes.append("no way to an angle could be confirmed; if it did turn, check its aim, which may be lost")
        elif not self.position_is_made_up:
            self._owner.tell("It is back where it started.")

    def _try_without_a_position(self) -> None:
        """Only the owner can tell whether it turns, and nobody where it started."""
        self._owner.tell("It reports no position, so relative and continuous moves cannot be used.")
        question = "An absolute move will lose its present aim. Try one, and watch the picture?"
        if not self._device.absolute or not self._owner.agrees(question):
            self.notes.append("it was not moved, since it could not have been brought back")
            return
        centre = Position(sum(self._device.pan_limits) / 2, sum(self._device.tilt_limits) / 2)
        with self._steering("absolute") as steering:
            go(steering, Goal(centre), _LONGEST_MOVE)
            self._owner.ask("Press Enter once the picture is at rest.")
            outcome, _ = go(steering, Goal(centre._replace(pan=centre.pan + self._inwards(centre, "pan"))), 0.0)
        has_turned = not outcome.failed and self._owner.agrees("Did the picture turn just now?")
        self.results["absolute"] = _WORKS if has_turned else "did not turn"


def _degrees_moved(rig: Rig, axis: str, amount: float, seconds: float) -> float:
    """By a continuous move of so many seconds, or with none by a relative one."""
    before = after = rig.driver.position()
    if seconds:
        pulse(rig, along(axis, amount), seconds)
    else:
        rig.driver.move_by(along(axis, amount))
    watch = Watch(rig, before)
    deadline = time.monotonic() + _LONGEST_MOVE
    while watch.still_for < REST and time.monotonic() < deadline:
        time.sleep(POLL)
        after = rig.driver.position()
        if after:
            watch.see(after)
    return short_way(getattr(after, axis) - getattr(before, axis)) if before and after else 0.0
