"""Trying each mode with a small move, to see which work.

Relative and continuous moves go there and back by the same amount, without feedback. That shows how each axis
responds, and leaves the camera about where it was even if it reports a false position.
"""

import contextlib
import math
from collections.abc import Iterator

from anaconda_ros.cli.ptz.connection import DeviceAccess
from anaconda_ros.cli.ptz.moving import POLL, move_and_wait, steering_for, stopping_on_failure
from anaconda_ros.cli.ptz.setup.dialog import Dialog
from anaconda_ros.errors import RunError
from anaconda_ros.ptz import Capabilities, Position
from anaconda_ros.ptz.driver import ANGLE_MODES, Mode, NoAnswer, Refused
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.attempt import REST, Goal, ModeFailed, MotionMonitor, MoveContext, is_placeholder
from anaconda_ros.ptz.motion.corrections import along, pulse
from anaconda_ros.ptz.motion.steering import Steering
from anaconda_ros.ptz.motion.travel import describe, short_way, turned

_SMALL_TURN = 10.0  # [deg]

_PULSES = ((0.25, 0.3), (0.6, 0.5))  # speed, and seconds; the second is for a motor that the first does not start
_LONGEST_MOVE = 60.0  # [s]
_WORKS = "works"
_NO_MOTION = "accepted, but the position did not change"


class ModeTrials:
    """The trial moves of one device, and their results."""

    def __init__(self, access: DeviceAccess, device: Capabilities, dialog: Dialog) -> None:
        self.results: dict[Mode, str] = {}
        self.gains: dict[Mode, dict[str, float]] = {}  # by axis: the position's degrees for a positive command of 1
        self.notes: list[str] = []
        self.position_is_false = False
        self.tolerance = 0  # [deg] that its absolute moves need, if they miss by a little
        self.start: Position | None = None
        self.device = device
        self.dialog = dialog
        # The lens is left alone, since not every device could tell how to put it back.
        self._access = access.with_option("zoom=false")

    @property
    def best_mode(self) -> Mode:
        """The first mode that was seen to reach an angle, or else presets."""
        for mode in ANGLE_MODES:
            if self.results.get(mode) == _WORKS:
                return mode
        if self.tolerance:
            return "absolute"
        device = self.device
        has_stored_presets = device.presets and device.lists_presets
        is_untried = self.start is None and "absolute" not in self.results
        return "absolute" if is_untried and device.absolute and not has_stored_presets else "presets"

    def run(self) -> None:
        """Try each mode, or the one that the URL names, and bring the camera back."""
        modes = [mode for mode in ANGLE_MODES if self.device.mode in (None, mode)]
        with self._steering("absolute") as steering:
            self.start = steering.context.driver.position()
        if self.start is None:
            self._try_without_a_position()
            return
        self.dialog.tell(f"It starts at {describe(self.start)}.")
        if is_placeholder(self.start):  # try the reversible modes first: they show whether that position is false
            modes.sort(key=lambda mode: mode == "absolute")
        for mode in modes:
            if mode == "absolute" and is_placeholder(self.start) and not self.gains and not self._may_try_absolute():
                continue
            with self._steering(mode) as steering:
                self.results[mode] = self._try(mode, steering, self.start)
            self.dialog.tell(f"{mode:11} {self.results[mode]}")
        self._return_to_start(self.start)

    @contextlib.contextmanager
    def turned_by(self, axis: str) -> Iterator[float]:
        """Turn one axis a little for the length of this block. Yield the turn, in the device's degrees."""
        assert self.start is not None
        degrees = self._small_turn(self.start, axis)
        there = self.start._replace(**{axis: getattr(self.start, axis) + degrees})
        with self._steering(self.best_mode) as steering:
            move_and_wait(steering, Goal(there), _LONGEST_MOVE)
            yield degrees
            self._go_back(steering, self.start)

    @contextlib.contextmanager
    def _steering(self, mode: Mode) -> Iterator[Steering]:
        """Connect with the mode forced in the URL, since devices do not advertise all that they can do."""
        with self._access.with_option(f"mode={mode}").connected() as (driver, device):
            yield steering_for(driver, device)

    def _may_try_absolute(self) -> bool:
        """Decide whether to try an absolute move from 0, 0. If that is false, the move is large and irreversible."""
        if self.dialog.is_interactive:
            return self.dialog.agrees("If it reports a false position, an absolute move will lose its aim. Try one?")
        if _NO_MOTION in self.results.values():
            self.notes.append("its position seems false, so no absolute move was tried: it could not be undone")
            return False
        return True

    def _small_turn(self, start: Position, axis: str) -> float:
        """Return a small turn in degrees, which is negative if a positive one would pass the end stop."""
        low, high = self.device.pan_limits if axis == "pan" else self.device.tilt_limits
        degrees = min(_SMALL_TURN, (high - low) / 2)
        return degrees if getattr(start, axis) + degrees <= high else -degrees

    def _try(self, mode: Mode, steering: Steering, start: Position) -> str:
        if mode == "absolute":
            return self._try_absolute(steering, start)
        try:
            with stopping_on_failure(steering.context.driver):
                gains = self._try_axes(mode, steering.context)
        except (Refused, NoAnswer, ModeFailed) as error:
            return str(error)
        if len(gains) < 2:
            return _NO_MOTION if not gains else f"moves only its {next(iter(gains))}"
        self.gains[mode] = gains
        self._go_back(steering, start)
        return _WORKS

    def _try_absolute(self, steering: Steering, start: Position) -> str:
        pan_turn, tilt_turn = self._small_turn(start, "pan"), self._small_turn(start, "tilt")
        there = Position(start.pan + pan_turn, start.tilt + tilt_turn, start.zoom)
        outcome, position = move_and_wait(steering, Goal(there), _LONGEST_MOVE)
        result = _WORKS if outcome.view_status == "confirmed" else steering.failures.get("absolute", outcome.remark)
        miss = turned(position, there) if position else math.inf
        if outcome.failed and miss < _SMALL_TURN / 2:
            self.tolerance = math.ceil(miss + Limits.tolerance)
            result = f"stops {miss:.1f}° off"
        if steering.context.ignored_a_move and self.dialog.agrees("Its position did not change. Did the picture turn?"):
            self.position_is_false = True
            self.notes.append("it reports a false position, so where it started is not known")
            result = _WORKS
        if steering.context.position_is_doubted or steering.context.position_is_live:
            move_and_wait(steering, Goal(start), _LONGEST_MOVE)
        return result

    def _try_axes(self, mode: Mode, context: MoveContext) -> dict[str, float]:
        """Move pan and tilt there and back, and return the gain of each axis that moved."""
        gains = {}
        for axis in ("pan", "tilt"):
            sizes = _PULSES if mode == "continuous" else ((_SMALL_TURN, 0.0),)
            for amount, seconds in sizes:
                there = _degrees_moved(context, axis, amount, seconds)
                back = _degrees_moved(context, axis, -amount, seconds)
                degrees = max(there, -back, key=abs)  # one of the two may have met an end stop
                if abs(degrees) > context.noise:
                    gains[axis] = degrees / amount
                    break
            if not gains:  # the position may be false, and then each move is a risk
                break
        return gains

    def _go_back(self, steering: Steering, start: Position) -> None:
        with contextlib.suppress(RunError):  # `_return_to_start` says so, if it is not back
            move_and_wait(steering, Goal(start), _LONGEST_MOVE)

    def _return_to_start(self, start: Position) -> None:
        mode = self.best_mode
        with self._steering("absolute" if mode == "presets" else mode) as steering:
            driver = steering.context.driver
            position = driver.position()
            if mode != "presets" and position and turned(position, start) > Limits.tolerance:
                self._go_back(steering, start)
                position = driver.position()
        if position and turned(position, start) > Limits.tolerance:
            self.notes.append(f"it could not be brought back to {describe(start)}, and is at {describe(position)}")
        elif mode == "presets":
            self.notes.append("no move to an angle was confirmed; if it did turn, check its aim, which may be lost")
        elif not self.position_is_false:
            self.dialog.tell("It is back where it started.")

    def _try_without_a_position(self) -> None:
        """Try an absolute move if the user agrees. Only the user can see whether it turns, and it cannot be undone."""
        self.dialog.tell("It reports no position, so relative and continuous moves cannot be used.")
        question = "An absolute move will lose its present aim. Try one, and watch the picture?"
        if not self.device.absolute or not self.dialog.agrees(question):
            self.notes.append("it was not moved, since it could not have been brought back")
            return
        centre = Position(sum(self.device.pan_limits) / 2, sum(self.device.tilt_limits) / 2)
        with self._steering("absolute") as steering:
            move_and_wait(steering, Goal(centre), _LONGEST_MOVE)
            self.dialog.ask("Press Enter once the picture is at rest.")
            there = centre._replace(pan=centre.pan + self._small_turn(centre, "pan"))
            outcome, _ = move_and_wait(steering, Goal(there), wait=0.0)
        has_turned = not outcome.failed and self.dialog.agrees("Did the picture turn just now?")
        self.results["absolute"] = _WORKS if has_turned else "did not turn"


def _degrees_moved(context: MoveContext, axis: str, amount: float, seconds: float) -> float:
    """Make a pulse of `seconds`, or a relative move if that is 0, and return how far the axis went."""
    before = after = context.driver.position()
    if seconds:
        pulse(context, along(axis, amount), seconds)
    else:
        context.driver.move_by(along(axis, amount))
    monitor = MotionMonitor(context, before)
    deadline = context.clock() + _LONGEST_MOVE
    while monitor.still_for < REST and context.clock() < deadline:
        context.sleep(POLL)
        after = context.driver.position()
        if after:
            monitor.update(after)
    return short_way(getattr(after, axis) - getattr(before, axis)) if before and after else 0.0
