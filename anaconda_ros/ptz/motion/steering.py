"""Making one move at a time: which mode to try first, and which next when that fails."""

import contextlib

from anaconda_ros.ptz.driver import ANGLE_MODES, Capabilities, Mode, NoAnswer, Position, Refused
from anaconda_ros.ptz.motion.attempt import (
    REST,
    Attempt,
    Goal,
    ModeFailed,
    MotionMonitor,
    MoveContext,
    MoveResult,
    NoMotion,
    Runaway,
)
from anaconda_ros.ptz.motion.closed_loop import ClosedLoopMove, LearnedResponse
from anaconda_ros.ptz.motion.corrections import Corrector, PulseCorrector, StepCorrector
from anaconda_ros.ptz.motion.direct import AbsoluteMove, PresetMove

_CORRECTORS: dict[Mode, type[Corrector]] = {"relative": StepCorrector, "continuous": PulseCorrector}


def usable_modes(device: Capabilities, reports_position: bool) -> list[Mode]:
    """Return the device's modes, the best first. Relative and continuous moves need a position to steer by."""
    return [mode for mode in device.modes if reports_position or mode not in _CORRECTORS]


def goes_to_angles(device: Capabilities, reports_position: bool) -> bool:
    """Return whether the device can be sent to any angle, and not only to its presets."""
    return any(mode in ANGLE_MODES for mode in usable_modes(device, reports_position))


class Steering:
    """The logic that moves one device, falling back from mode to mode.

    Call `begin`, and then `step` with each reading until it returns a result. Connection errors pass through.
    """

    def __init__(self, context: MoveContext, longest_attempt: float) -> None:
        self.context = context
        self.mode: Mode | None = None  # the latest that was tried
        self.fallback = ""  # a warning, set once a mode has succeeded where another failed
        self.failures: dict[Mode, str] = {}  # why each mode failed in the latest move
        self._longest_attempt = longest_attempt  # [s] a motor that hunts around its goal never stalls

        # What is known of each mode.
        self._responses: dict[Mode, LearnedResponse] = {}
        self._confirmed: set[Mode] = set()
        self._demoted: set[Mode] = set()  # it failed where another worked, so it is tried last
        self._useless: set[Mode] = set()  # it has failed, and has never moved the device
        self._runaways: dict[Mode, str] = {}  # it could not be stopped, and is not tried again
        self._ignored_a_command = False  # it accepted a command, and did not move

        # The move under way.
        self._goal = Goal(None)
        self._untried: list[Mode] = []
        self._attempt: Attempt | None = None
        self._began = 0.0
        self._stop_monitor: MotionMonitor | None = None

    def reconnected(self, device: Capabilities) -> None:
        """Adopt a new connection's capabilities. Useless modes get another chance, since a reboot may fix them."""
        self.context.travel = self.context.travel._replace(device=device)
        self._useless.clear()

    @property
    def angles_fail(self) -> bool:
        """Whether every mode that takes angles has been tried, and none has ever moved the device."""
        return all(mode in self._useless for mode in self.context.travel.device.modes if mode in ANGLE_MODES)

    @property
    def is_closed_loop(self) -> bool:
        """Whether the latest move is one that goes on only while we steer it."""
        return self.mode in _CORRECTORS

    def begin(self, goal: Goal, position: Position | None) -> MoveResult | None:
        """Start a move from that reading. Return a result at once only if the device rejects every mode."""
        self.context.observe(position)
        self._goal = goal
        self._untried = self._modes_for(goal, position)
        self.failures = dict(self._runaways)
        return self._try_next(position)

    def step(self, position: Position | None) -> MoveResult | None:
        """Process a reading, and command the device if it is time to. Return the result once the move has ended."""
        attempt = self._attempt
        assert attempt is not None and self.mode is not None, "no move is under way"
        self.context.observe(position)
        try:
            if self.context.clock() - self._began > self._longest_attempt:
                raise ModeFailed(f"did not arrive within {self._longest_attempt:g} s")
            result = attempt.step(position)
        except (ModeFailed, Refused) as failure:
            self.stop()
            self._note_failure(self.mode, failure, attempt.moved)
            return self._try_next(position)
        if result:
            self._note_success(self.mode, result)
        return result

    def stop(self) -> bool:
        """Send a stop, and return whether the device confirmed it. Some devices have no stop command."""
        try:
            self.context.driver.stop()
        except (Refused, NoAnswer):
            return False
        return True

    def keep_stopping(self, position: Position | None) -> None:
        """Repeat the stop, and clear `context.may_be_running` once the device is seen to rest."""
        is_confirmed = self.stop()
        monitor = self._stop_monitor = self._stop_monitor or MotionMonitor(self.context, position)
        if position:
            monitor.update(position)
        if monitor.still_for > REST and (is_confirmed or self.context.position_is_live):
            self.context.may_be_running = False
            self._stop_monitor = None

    def _modes_for(self, goal: Goal, position: Position | None) -> list[Mode]:
        if goal.position is None or goal.preset_only:
            return ["presets"]
        modes = usable_modes(self.context.travel.device, reports_position=position is not None)
        if not goal.preset:
            modes = [mode for mode in modes if mode != "presets"]
        modes = [mode for mode in modes if mode not in self._runaways]
        return sorted(modes, key=lambda mode: mode in self._demoted)

    def _try_next(self, position: Position | None) -> MoveResult | None:
        while self._untried:
            self.mode = mode = self._untried.pop(0)
            self._attempt = self._new_attempt(mode, position)
            if self._attempt is None:
                self.failures[mode] = "it no longer reports its position"
                continue
            self._began = self.context.clock()
            try:
                self._attempt.begin()
                return None
            except Refused as refusal:
                self._note_failure(mode, refusal, moved=False)
        self.context.position_is_doubted = True
        self._undo_blind_probes()
        return MoveResult("contradicted", self._why_it_failed(), failed=True)

    def _undo_blind_probes(self) -> None:
        """Repeat the absolute move. If the position is false, that move worked, and the later probes spoilt it."""
        context, goal = self.context, self._goal.position
        has_probed = any(mode in self.failures for mode in _CORRECTORS)
        if goal and has_probed and context.ignored_a_move and not context.position_is_live:
            with contextlib.suppress(Refused, NoAnswer):
                context.driver.move(goal)

    def _new_attempt(self, mode: Mode, position: Position | None) -> Attempt | None:
        goal = self._goal
        if mode == "presets" or goal.position is None:
            return PresetMove(self.context, position, goal)
        if mode == "absolute":
            return AbsoluteMove(self.context, position, goal.position, goal.preset)
        if position is None:
            return None
        if mode not in self._responses:
            self._responses[mode] = LearnedResponse(self.context, _CORRECTORS[mode])
        return ClosedLoopMove(self.context, position, goal.position, self._responses[mode])

    def _note_failure(self, mode: Mode, failure: Exception, moved: bool) -> None:
        self.failures[mode] = str(failure)
        self.context.position_is_doubted |= isinstance(failure, ModeFailed)
        self._responses.pop(mode, None)  # what was learnt during a jam is wrong
        self._ignored_a_command |= isinstance(failure, NoMotion)
        if isinstance(failure, Runaway):
            self._runaways[mode] = str(failure)
        if self.context.may_be_running:  # stopping it comes before any other mode
            self._untried = []
        if moved:
            return
        if mode not in self._confirmed:
            self._useless.add(mode)
        elif isinstance(failure, ModeFailed):  # the mode has worked before, so the motor is jammed; stop trying
            self._untried = []

    def _note_success(self, mode: Mode, result: MoveResult) -> None:
        self._useless.discard(mode)
        self._demoted.discard(mode)
        if result.view_status == "confirmed":
            self._confirmed.add(mode)
        if self.failures:
            self._demoted |= self.failures.keys()
            self.fallback = f"fell back on {mode} ({self._list_failures()}); add ?mode={mode} to its URL to start there"

    def _why_it_failed(self) -> str:
        device = self.context.travel.device
        if not self.failures:
            return "it reports no position, which relative and continuous moves need; store presets"
        if self._confirmed:
            return self._list_failures()
        advice = "check its motor, or choose a mode with ?mode=presets, relative or continuous in its URL"
        if device.mode:
            advice = f"check its motor, and whether ?mode={device.mode} is right"
        if self._ignored_a_command and not self.context.position_is_live:
            advice += "; if it does turn, it reports a false position: add ?position=false"
        return f"{self._list_failures()}; {advice}"

    def _list_failures(self) -> str:
        return "; ".join(f"{mode}: {cause}" for mode, cause in self.failures.items())
