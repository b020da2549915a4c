"""Where a camera may come to rest: never where it shows a private zone.

`Motor` asks its `RestGuard` before every move, before every stop, and whenever the device stands still. So the rule
holds however a move ends: by arriving, by a hold, by our shutdown, by a failure, or because a robot has turned.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from anaconda_ros.ptz.backoff import Backoff
from anaconda_ros.ptz.driver import Capabilities, Position
from anaconda_ros.ptz.motion.attempt import Goal, MotionMonitor, MoveContext
from anaconda_ros.ptz.motion.position_estimate import PositionEstimate

_STANDING = 2.5  # [s] without motion, after which a move of ours no longer counts as passing; pulses pause for less
_MOST_REMEMBERED = 64  # goals that ended on a private zone
_QUICK_TRIES = 3  # to leave a private zone, before we wait between tries
_AFTER_QUICK_TRIES = Backoff(first=10.0, longest=120.0)


class Abilities(NamedTuple):
    """What decides the goals that a device can be sent to."""

    device: Capabilities
    goes_to_angles: bool = True  # False if it can only recall presets
    angles_fail: bool = False  # every mode that takes angles has been tried, and none has ever moved it


class RestRule:
    """The rule for a camera that may rest anywhere. A subclass adds a site's private zones.

    The methods run on the motor's thread. `preset` names the preset at that position, or is "".
    """

    has_private_zones = False
    is_changing = False  # whether a robot is carrying the camera past the zones

    def shows_private(self, position: Position, preset: str, device: Capabilities) -> bool:
        """Return whether the camera shows a private zone from this position."""
        return False

    def allows(self, position: Position, preset: str, device: Capabilities) -> bool:
        """Return whether the camera may rest here: it shows no private zone, and is not about to."""
        return True

    def goals(self, abilities: Abilities) -> Sequence[Goal]:
        """Return the camera's views that show no private zone now, and that the device can be sent to."""
        return ()


class RestGuard:
    """The keeper of a `RestRule` for one device. It also chooses where and when to try leaving a private zone."""

    def __init__(self, context: MoveContext, estimate: PositionEstimate) -> None:
        self.rule = RestRule()
        self.on_private_zone = False  # it shows one, and is not just passing over it in a move of ours
        self._context, self._estimate = context, estimate
        self._is_moving = False
        self._motion = MotionMonitor(context, None)
        self._ended_at: dict[Goal, Position] = {}  # where allowed goals really led, if that was onto a private zone
        self._last_allowed: Position | None = None  # where it last rested by the rule
        self._tries: Counter[Goal] = Counter()  # since then
        self._retry_at = -math.inf

    @property
    def goals_that_end_on_zone(self) -> frozenset[Goal]:
        """The goals that seem allowed, but are known to lead onto a zone, as a preset that was stored anew may."""
        device = self._context.travel.device
        return frozenset(goal for goal, end in self._ended_at.items() if not self.rule.allows(end, "", device))

    def update(self, rule: RestRule, is_moving: bool) -> None:
        """Adopt the latest rule, and judge the latest reading. `is_moving` says that a move of ours is under way."""
        if is_moving and not self._is_moving:
            self._motion = MotionMonitor(self._context, self._estimate.reading)
        elif self._estimate.reading:
            self._motion.update(self._estimate.reading)
        self.rule, self._is_moving = rule, is_moving

        position, preset = self._whereabouts()
        is_passing = is_moving and not self.on_private_zone and self._motion.still_for < _STANDING
        if position is not None and not is_passing:
            self.on_private_zone = rule.shows_private(position, preset, self._context.travel.device)

    def may_rest_here(self) -> bool:
        """Return whether the rule allows the present position. An unknown one might be on any private zone."""
        position, preset = self._whereabouts()
        if position is None:
            return not self.rule.has_private_zones
        return self.rule.allows(position, preset, self._context.travel.device)

    def may_rest_at(self, goal: Goal) -> bool:
        """Return whether a move may end at this goal."""
        if goal in self.goals_that_end_on_zone:
            return False
        return goal.position is None or self.rule.allows(goal.position, goal.preset, self._context.travel.device)

    def must_leave(self) -> bool:
        """Return whether a device that stands still is known to be where it may not rest."""
        position, _ = self._whereabouts()
        if position is None or self.may_rest_here():
            self._last_allowed, self._retry_at = position, -math.inf
            self._tries.clear()
            return False
        arrived_at = self._estimate.completed_goal
        if arrived_at and self.may_rest_at(arrived_at):
            self._ended_at[arrived_at] = position
            if len(self._ended_at) > _MOST_REMEMBERED:
                del self._ended_at[next(iter(self._ended_at))]
        return True

    def ways_off(self, abilities: Abilities) -> list[Goal]:
        """Return the goals that would take the device to where it may rest."""
        others = [goal for goal in self.rule.goals(abilities) if not self._estimate.is_at(goal)]
        stay_allowed = [goal for goal in others if self.may_rest_at(goal)]
        if stay_allowed or not self.on_private_zone:
            return stay_allowed
        return [goal for goal in others if goal not in self._ended_at]  # on a robot, these help for a moment

    def choose_way_off(self, abilities: Abilities) -> Goal | None:
        """Return the goal to try now, and count that try. Return None if there is none, or if it is too soon."""
        now, (position, _) = self._context.clock(), self._whereabouts()
        if now < self._retry_at or position is None or not (goals := self.ways_off(abilities)):
            return None
        fewest_tries = min(self._tries[goal] for goal in goals)
        goal = self._best([goal for goal in goals if self._tries[goal] == fewest_tries], position)
        self._tries[goal] += 1
        if self._tries.total() >= _QUICK_TRIES:
            self._retry_at = now + _AFTER_QUICK_TRIES.wait(self._tries.total() - _QUICK_TRIES)
        return goal

    def _whereabouts(self) -> tuple[Position | None, str]:
        """Return the position and its preset. If nothing else tells, it is where we last sent it, however long ago."""
        estimate = self._estimate
        if estimate.position is None and estimate.last_sent and not self._is_moving:
            return estimate.last_sent.position, estimate.last_sent.preset
        return estimate.position, estimate.preset

    def _best(self, goals: list[Goal], position: Position) -> Goal:
        travel, result = self._context.travel, self._estimate.result
        places = {goal: goal.position or position for goal in goals}
        # Whatever blocked a move may also block the nearest view, so then it goes back to where it came from.
        near = self._last_allowed if result and result.failed and self._last_allowed else position
        nearest = min(goals, key=lambda goal: travel.apart(near, places[goal]))
        if not self.rule.is_changing or near is not position:
            return nearest
        # The robot would soon turn the nearest view onto the zone as well, so it goes further the same way.
        way = places[nearest].pan - position.pan
        same_way = [goal for goal in goals if (places[goal].pan - position.pan) * way >= 0]
        return max(same_way, key=lambda goal: travel.off_aim(position, places[goal]))
