"""The two modes in which the device finds the goal by itself. We send one command, and monitor the position."""

import contextlib
from abc import abstractmethod

from anaconda_ros.ptz.driver import NoAnswer, Position, Refused
from anaconda_ros.ptz.motion.attempt import REST, Attempt, Goal, ModeFailed, MoveContext, MoveResult, is_placeholder
from anaconda_ros.ptz.motion.travel import describe

_PRESET_TOLERANCE = 5.0  # [deg] at least; an owner types a preset's angles in, and does not measure them

_FLIPS = "it flips past the vertical"
_NEVER_CHANGES = "its position never changes, so nothing confirms its presets; if it does turn, add ?position=false"
_UNCONFIRMED = (
    "nothing confirms its absolute moves, since it reports no position; "
    "if it does not turn, or only by its presets, add ?mode=presets to its URL"
)


class _DirectMove(Attempt):
    """A move that takes a single command."""

    def step(self, position: Position | None) -> MoveResult | None:
        if position is not None:
            self.monitor.update(position)
            return self._judge(position)
        if self.monitor.still_for < self.context.blind_time:
            return None
        if self.unanswered:
            raise ModeFailed("no answer, and no position to tell whether it obeyed")
        return self._assume()

    @abstractmethod
    def _judge(self, position: Position) -> MoveResult | None:
        """Return the result if this reading shows that the move has ended."""

    @abstractmethod
    def _assume(self) -> MoveResult:
        """Return the result for a device that accepted the command, and cannot report its position."""

    @property
    def _settled(self) -> bool:
        """Whether the last two readings nearly agree. They need not be equal, since some devices' readings jitter."""
        return self.monitor.last_step <= self.context.limits.tolerance / 2

    @property
    def _stalled(self) -> bool:
        return self.monitor.still_for > self.context.limits.stall_time

    @property
    def _has_finished(self) -> bool:
        return self._stalled or (self.moved and self.monitor.still_for > max(REST, 1.5 * self.monitor.longest_pause))


class AbsoluteMove(_DirectMove):
    """A move to an angle."""

    def __init__(self, context: MoveContext, start: Position | None, goal: Position, preset: str) -> None:
        super().__init__(context, start)
        self._goal = goal
        self._preset = preset if start is None and context.travel.device.lists_presets else ""

    def begin(self) -> None:
        # Without a position, we could not see the device ignore an absolute move. So its preset is recalled first.
        if self._preset:
            with contextlib.suppress(Refused, NoAnswer):
                self.context.driver.go_to_preset(self._preset)
        self.send(lambda: self.context.driver.move(self._goal))

    def _assume(self) -> MoveResult:
        return MoveResult("assumed", _UNCONFIRMED)

    def _judge(self, position: Position) -> MoveResult | None:
        context = self.context
        if context.travel.apart(position, self._goal) <= context.limits.tolerance:
            return MoveResult(context.view_status) if self._settled else None
        if not self._has_finished:
            return None

        flipped = context.travel.is_flipped(position, self._goal)
        if self._looks_the_right_way(position):
            return MoveResult(context.view_status, f"{_FLIPS}, and then looks the same way" if flipped else "")
        if not self._stalled:
            return None
        if flipped and self.moved:
            advice = "turn its auto-flip off, or keep the site's tilts further from the vertical"
            return MoveResult("contradicted", f"{_FLIPS}, and swung round to {describe(position)}; {advice}")
        if self.moved:
            raise ModeFailed(f"stopped moving at {describe(position)}")
        context.ignored_a_move = True
        raise self.no_motion()

    def _looks_the_right_way(self, position: Position) -> bool:
        """Return whether it looks towards the goal, although it has flipped or rests a whole turn away."""
        travel, tolerance = self.context.travel, self.context.limits.tolerance
        # The ends of a nominal range may be far apart. But a motor that ran to one when sent to the other is endless.
        is_a_real_turn = travel.knows_degrees or self.monitor.distance > 2 * tolerance
        zoom_agrees = travel.gaps(position, self._goal)["zoom"] <= tolerance
        return is_a_real_turn and zoom_agrees and travel.off_aim(position, self._goal) <= tolerance


class PresetMove(_DirectMove):
    """A move to a preset. Only the device knows where that lies, so the move is over when the motion stops."""

    def __init__(self, context: MoveContext, start: Position | None, goal: Goal) -> None:
        super().__init__(context, start)
        self._goal = goal

    def begin(self) -> None:
        self.send(lambda: self.context.driver.go_to_preset(self._goal.preset))

    def _assume(self) -> MoveResult:
        return MoveResult("assumed", by_preset=True)

    def _judge(self, position: Position) -> MoveResult | None:
        context, expected = self.context, self._goal.position
        if expected is None:
            if not self._has_finished:
                return None
            return MoveResult("confirmed" if self.moved else "assumed", by_preset=True)

        off_aim = context.travel.off_aim(position, expected)
        if context.position_is_live and off_aim <= context.limits.tolerance and self._settled:
            return MoveResult("confirmed", by_preset=True)
        if not self._has_finished:
            return None
        if off_aim <= max(_PRESET_TOLERANCE, context.limits.tolerance):
            return MoveResult(context.view_status, by_preset=True)
        if not context.position_is_live:
            return self._judge_unchanged_position(position)
        if not self.moved:
            raise self.no_motion()
        return MoveResult(
            "contradicted",
            f"its preset {self._goal.preset!r} ends at {describe(position)}, {off_aim:.0f}° from the site's aim; "
            "correct the site or its calibration, or add ?position=false to its URL if that position is wrong",
        )

    def _judge_unchanged_position(self, position: Position) -> MoveResult:
        """Decide between a stuck motor and a false position. Pan 0, tilt 0 is usually the latter."""
        context = self.context
        if context.ignored_a_move or self.unanswered or not is_placeholder(position):
            raise self.no_motion()
        context.position_is_doubted = True
        return MoveResult("assumed", _NEVER_CHANGES, by_preset=True)
