"""One move at a time: which way to try, and what to try next when it fails."""

import contextlib
import time
from collections.abc import Callable

from anaconda_ros.ptz.calibration import Calibration
from anaconda_ros.ptz.driver import ANGLE_MODES, Capabilities, Driver, Mode, NoAnswer, Position, Refused
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motion.attempt import REST, Attempt, Failed, Goal, NoMotion, Outcome, Rig, Runaway, Watch
from anaconda_ros.ptz.motion.closed_loop import ClosedLoopMove, Response
from anaconda_ros.ptz.motion.direct import AbsoluteMove, PresetMove
from anaconda_ros.ptz.motion.nudges import Pulser, Stepper
from anaconda_ros.ptz.motion.travel import Travel

_NUDGERS: dict[Mode, type[Stepper | Pulser]] = {"relative": Stepper, "continuous": Pulser}


def usable_modes(device: Capabilities, tells_position: bool) -> list[Mode]:
    """The ways to move it, the best first. With no position there is no loop to close."""
    return [mode for mode in device.modes if tells_position or mode not in _NUDGERS]


def goes_to_angles(device: Capabilities, tells_position: bool) -> bool:
    """Whether it has more than its presets."""
    return any(mode in ANGLE_MODES for mode in usable_modes(device, tells_position))


def new_rig(
    driver: Driver,
    device: Capabilities,
    limits: Limits,
    calibration: Calibration | None = None,
    clock: Callable[[], float] = time.monotonic,
    sleep: Callable[[float], object] = time.sleep,
) -> Rig:
    """A device of which nothing is known yet."""
    travel = Travel(device, calibration or Calibration())
    return Rig(driver=driver, travel=travel, limits=limits, clock=clock, sleep=sleep, blind_time=limits.stall_time)


class Steering:
    """Call `begin`, and then `step` with each reading until there is an outcome. Errors of the device pass through."""

    def __init__(self, rig: Rig, longest_attempt: float) -> None:
        self.rig = rig
        self.mode: Mode | None = None  # of the latest attempt
        self.fallback = ""  # for the owner, once one way has stood in for another
        self.failures: dict[Mode, str] = {}  # in the latest move
        self._longest_attempt = longest_attempt  # [s] a motor that hunts around its goal never stalls

        # What is known of each way.
        self._responses: dict[Mode, Response] = {}
        self._confirmed: set[Mode] = set()
        self._replaced: set[Mode] = set()  # it failed where another worked, so it is tried last
        self._useless: set[Mode] = set()  # it has failed, and has never moved the device
        self._dangerous: dict[Mode, str] = {}  # it could not be stopped, and is not tried again
        self._has_sat_still = False  # through a command that it took

        # The move under way.
        self._goal = Goal(None)
        self._untried: list[Mode] = []
        self._attempt: Attempt | None = None
        self._began = 0.0
        self._stop_watch: Watch | None = None

    def reconnected(self, device: Capabilities) -> None:
        """A reboot may have mended a way that was useless."""
        self.rig.travel = self.rig.travel._replace(device=device)
        self._useless.clear()

    @property
    def angles_fail(self) -> bool:
        """Whether every way to an angle has been tried, and none has ever moved the device."""
        return all(mode in self._useless for mode in self.rig.travel.device.modes if mode in ANGLE_MODES)

    def begin(self, goal: Goal, position: Position | None) -> Outcome | None:
        """Set out from that reading. There is an outcome at once if the device refuses every way."""
        self.rig.observe(position)
        self._goal = goal
        self._untried = self._modes_for(goal, position)
        self.failures = dict(self._dangerous)
        return self._try_next(position)

    def step(self, position: Position | None) -> Outcome | None:
        """Take in a reading, and command the device if it is time to."""
        attempt = self._attempt
        assert attempt is not None and self.mode is not None, "no move is under way"
        self.rig.observe(position)
        try:
            if self.rig.clock() - self._began > self._longest_attempt:
                raise Failed(f"did not arrive within {self._longest_attempt:g} s")
            outcome = attempt.step(position)
        except (Failed, Refused) as failure:
            self.stop()
            self._note_failure(self.mode, failure, attempt.moved)
            return self._try_next(position)
        if outcome:
            self._note_success(self.mode, outcome)
        return outcome

    def stop(self) -> bool:
        """End the move. Returns whether the device confirmed that; one that has no Stop has only its next command."""
        try:
            self.rig.driver.stop()
        except (Refused, NoAnswer):
            return False
        return True

    def keep_stopping(self, position: Position | None) -> None:
        """Call this with each reading while `rig.may_be_running`, which it clears once there is evidence of rest."""
        is_confirmed = self.stop()
        watch = self._stop_watch = self._stop_watch or Watch(self.rig, position)
        if position:
            watch.see(position)
        if watch.still_for > REST and (is_confirmed or self.rig.position_is_live):
            self.rig.may_be_running = False
            self._stop_watch = None

    def _modes_for(self, goal: Goal, position: Position | None) -> list[Mode]:
        if goal.position is None or goal.preset_only:
            return ["presets"]
        modes = usable_modes(self.rig.travel.device, tells_position=position is not None)
        if not goal.preset:
            modes = [mode for mode in modes if mode != "presets"]
        modes = [mode for mode in modes if mode not in self._dangerous]
        return sorted(modes, key=lambda mode: mode in self._replaced)

    def _try_next(self, position: Position | None) -> Outcome | None:
        while self._untried:
            self.mode = mode = self._untried.pop(0)
            self._attempt = self._new_attempt(mode, position)
            if self._attempt is None:
                self.failures[mode] = "it no longer reports its position"
                continue
            self._began = self.rig.clock()
            try:
                self._attempt.begin()
                return None
            except Refused as refusal:
                self._note_failure(mode, refusal, moved=False)
        self.rig.position_is_doubted = True
        self._undo_blind_probes()
        return Outcome("contradicted", self._why_it_failed(), failed=True)

    def _undo_blind_probes(self) -> None:
        """If its position is made up, the absolute move may well have worked, and the probes have spoilt that."""
        rig, goal = self.rig, self._goal.position
        if goal and rig.ignored_a_move and not rig.position_is_live and self.failures.keys() & _NUDGERS.keys():
            with contextlib.suppress(Refused, NoAnswer):
                rig.driver.move(goal)

    def _new_attempt(self, mode: Mode, position: Position | None) -> Attempt | None:
        goal = self._goal
        if mode == "presets" or goal.position is None:
            return PresetMove(self.rig, position, goal)
        if mode == "absolute":
            return AbsoluteMove(self.rig, position, goal.position, goal.preset)
        if position is None:
            return None
        if mode not in self._responses:
            self._responses[mode] = Response(self.rig, _NUDGERS[mode])
        return ClosedLoopMove(self.rig, position, goal.position, self._responses[mode])

    def _note_failure(self, mode: Mode, failure: Exception, moved: bool) -> None:
        self.failures[mode] = str(failure)
        self.rig.position_is_doubted |= isinstance(failure, Failed)
        self._responses.pop(mode, None)  # what it learnt from a jam is wrong
        self._has_sat_still |= isinstance(failure, NoMotion)
        if isinstance(failure, Runaway):
            self._dangerous[mode] = str(failure)
        if self.rig.may_be_running:  # stopping it comes before any other way
            self._untried = []
        if moved:
            return
        if mode not in self._confirmed:
            self._useless.add(mode)
        elif isinstance(failure, Failed):  # the way is sound, so the motor is jammed, and more pushing would wear it
            self._untried = []

    def _note_success(self, mode: Mode, outcome: Outcome) -> None:
        self._useless.discard(mode)
        self._replaced.discard(mode)
        if outcome.view_status == "confirmed":
            self._confirmed.add(mode)
        if self.failures:
            self._replaced |= self.failures.keys()
            self.fallback = (
                f"fell back on {mode} ({self._list_failures()}); ?mode={mode} in its URL would go straight to that"
            )

    def _why_it_failed(self) -> str:
        device = self.rig.travel.device
        if not self.failures:
            return "it reports no position, which relative and continuous moves need; store presets"
        if self._confirmed:
            return self._list_failures()
        advice = "check its motor, or choose a way with ?mode=presets, relative or continuous in its URL"
        if device.mode:
            advice = f"check its motor, and whether ?mode={device.mode} is right"
        if self._has_sat_still and not self.rig.position_is_live:
            advice += "; if it does turn, its position is made up: add ?position=false"
        return f"{self._list_failures()}; {advice}"

    def _list_failures(self) -> str:
        return "; ".join(f"{mode}: {cause}" for mode, cause in self.failures.items())
