"""The two ways in which the device finds the goal by itself. We send one command, and watch."""

import contextlib
from abc import abstractmethod

from anaconda_ros.ptz.driver import NoAnswer, Position, Refused
from anaconda_ros.ptz.motion.attempt import REST, Attempt, Failed, Goal, Outcome, Rig, is_placeholder
from anaconda_ros.ptz.motion.travel import describe

_PRESET_TOLERANCE = 5.0  # [deg] at least; an owner types a preset's angles in, and does not measure them

_FLIPS = "it flips past the vertical"
_NEVER_CHANGES = "its position never changes, so nothing confirms its presets; if it does turn, add ?position=false"
_UNCONFIRMED = (
    "nothing confirms its absolute moves, since it reports no position; "
    "if it does not turn, or only by its presets, add ?mode=presets to its URL"
)


class _Direct(Attempt):
    def step(self, position: Position | None) -> Outcome | None:
        if position is not None:
            self.watch.see(position)
            return self._judge(position)
        if self.watch.still_for < self.rig.blind_time:
            return None
        if self.unanswered:
            raise Failed("no answer, and no position to tell whether it obeyed")
        return self._assume()

    @abstractmethod
    def _judge(self, position: Position) -> Outcome | None:
        """By a reading."""

    @abstractmethod
    def _assume(self) -> Outcome:
        """For a device that has accepted the command, and has had its time."""

    @property
    def _settled(self) -> bool:
        """A reading that jitters never comes to rest, so this asks only that it is not passing through."""
        return self.watch.last_step <= self.rig.limits.tolerance / 2

    @property
    def _stalled(self) -> bool:
        return self.watch.still_for > self.rig.limits.stall_time

    @property
    def _has_finished(self) -> bool:
        return self._stalled or (self.moved and self.watch.still_for > max(REST, 1.5 * self.watch.longest_pause))


class AbsoluteMove(_Direct):
    """To an angle."""

    def __init__(self, rig: Rig, start: Position | None, goal: Position, preset: str) -> None:
        super().__init__(rig, start)
        self._goal = goal
        self._preset = preset if start is None and rig.travel.device.lists_presets else ""

    def begin(self) -> None:
        # With no position, nothing would show that it ignores absolute moves. So its preset is recalled too, and first.
        if self._preset:
            with contextlib.suppress(Refused, NoAnswer):
                self.rig.driver.go_to_preset(self._preset)
        self.send(lambda: self.rig.driver.move(self._goal))

    def _assume(self) -> Outcome:
        return Outcome("assumed", _UNCONFIRMED)

    def _judge(self, position: Position) -> Outcome | None:
        rig = self.rig
        if rig.travel.apart(position, self._goal) <= rig.limits.tolerance:
            return Outcome(rig.view_status) if self._settled else None
        if not self._has_finished:
            return None

        flipped = rig.travel.is_flipped(position, self._goal)
        if self._looks_the_right_way(position):
            return Outcome(rig.view_status, f"{_FLIPS}, and then looks the same way" if flipped else "")
        if not self._stalled:
            return None
        if flipped and self.moved:
            advice = "turn its auto-flip off, or keep the site's tilts further from the vertical"
            return Outcome("contradicted", f"{_FLIPS}, and swung round to {describe(position)}; {advice}")
        if self.moved:
            raise Failed(f"stopped moving at {describe(position)}")
        rig.ignored_a_move = True
        raise self.no_motion()

    def _looks_the_right_way(self, position: Position) -> bool:
        """It rests a whole turn from the goal, as an endless pan may, or has flipped."""
        travel, tolerance = self.rig.travel, self.rig.limits.tolerance
        # The ends of a nominal range may be far apart. But a motor that ran to one when sent to the other is endless.
        is_a_real_turn = travel.knows_degrees or self.watch.distance > 2 * tolerance
        zoom_agrees = travel.gaps(position, self._goal)["zoom"] <= tolerance
        return is_a_real_turn and zoom_agrees and travel.off_aim(position, self._goal) <= tolerance


class PresetMove(_Direct):
    """To a preset. Where that lies is the device's business, so the move is over when the motion is."""

    def __init__(self, rig: Rig, start: Position | None, goal: Goal) -> None:
        super().__init__(rig, start)
        self._goal = goal

    def begin(self) -> None:
        self.send(lambda: self.rig.driver.go_to_preset(self._goal.preset))

    def _assume(self) -> Outcome:
        return Outcome("assumed", by_preset=True)

    def _judge(self, position: Position) -> Outcome | None:
        rig, expected = self.rig, self._goal.position
        if expected is None:
            if not self._has_finished:
                return None
            return Outcome("confirmed" if self.moved else "assumed", by_preset=True)

        off_aim = rig.travel.off_aim(position, expected)
        if rig.position_is_live and off_aim <= rig.limits.tolerance and self._settled:
            return Outcome("confirmed", by_preset=True)
        if not self._has_finished:
            return None
        if off_aim <= max(_PRESET_TOLERANCE, rig.limits.tolerance):
            return Outcome(rig.view_status, by_preset=True)
        if not rig.position_is_live:
            return self._judge_with_a_dead_position(position)
        if not self.moved:
            raise self.no_motion()
        return Outcome(
            "contradicted",
            f"its preset {self._goal.preset!r} ends at {describe(position)}, {off_aim:.0f}° from the site's aim; "
            "correct the site or its calibration, or add ?position=false to its URL if that position is wrong",
        )

    def _judge_with_a_dead_position(self, position: Position) -> Outcome:
        """Either the motor is stuck, or the position is made up, as 0, 0 mostly is."""
        rig = self.rig
        if rig.ignored_a_move or self.unanswered or not is_placeholder(position):
            raise self.no_motion()
        rig.position_is_doubted = True
        return Outcome("assumed", _NEVER_CHANGES, by_preset=True)
