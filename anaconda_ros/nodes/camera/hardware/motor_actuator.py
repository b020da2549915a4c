"""A camera with a device, which takes its time, may not get there, and may be moved by others. No ROS in here.

The `Motor` talks to the device on a thread of its own. Each round we read its status once, hand it the goal of the
wanted action, and tell the neighbours two things:

- the view: what the device sees where it reports itself to be, or is assumed to be. The world node scores only this.
- `bound_for`: the wanted footprint, while there is reason to expect the device to get there. Neighbours plan with
  that instead, so that they do not rush to cover ground that is about to be covered.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from anaconda_ros.errors import listed
from anaconda_ros.nodes.camera.actuator import Actuator, ActuatorState
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.hardware.device import SIMULATED, calibration_for
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.ptz import Capabilities, Driver, Position
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motion.travel import Travel
from anaconda_ros.ptz.motor import Motor, Status
from anaconda_ros.ptz.simulated import DryRun
from anaconda_ros.site import Aim, Camera, Disc, Footprint
from anaconda_ros.site.allowed_actions import allowed_indices
from anaconda_ros.site.footprint import EXCLUDED, NO_GROUND
from anaconda_ros.site.view import NO_ACTION, View

_WARM_UP = 3  # rounds of listening before a motor's first move


class MotorActuator(Actuator):
    """An actuator that drives one device."""

    def __init__(self, agent: Agent, driver: Driver, devices: str, log: Callable[[str], None]) -> None:
        super().__init__(agent)
        self._log = log
        self._limits = agent.camera.device or SIMULATED
        self._calibration = calibration_for(agent.camera, devices)
        self._is_dry_run = devices == "dry_run"
        verb = "moving to"
        if self._is_dry_run:
            driver, verb = DryRun(driver), "dry run: would move to"
        self.motor = Motor(driver, self._limits, lambda goal: log(f"{verb} {goal}"), calibration=self._calibration)
        self._status = Status()  # as read before this round

        self._goals: dict[int, Goal] = {}  # of the actions that the device can take
        self._fitted_to = Status()  # the status that those goals were worked out for
        self._aims: list[Aim] = []  # the aims that they were worked out for; these change as a robot turns
        self._allowed: list[int] = []  # the actions that showed no private zone at that time

        self._footprint = NO_GROUND  # of the real aim; kept, because shadows are slow to cast
        self._footprint_of: tuple[Aim, Camera] | None = None

    def hold(self, held: bool) -> None:
        self.held = self.motor.held = held

    def prepare(self) -> None:
        before, self._status = self._status, self.motor.status
        status = self._status
        for warning in status.warnings:
            if warning not in before.warnings:
                self._log(warning)
        if status.capabilities is None:
            return
        if status.capabilities != before.capabilities:
            for note in status.capabilities.notes:
                self._log(note)
        has_new_actions = self.agent.aims != self._aims or allowed_indices(self.agent.footprints) != self._allowed
        if has_new_actions or _abilities(status) != _abilities(self._fitted_to):
            self._fit_actions(status.capabilities)

    def point(self, action: int | None) -> ActuatorState:
        status = self._status
        self.moves = status.moves
        if action is None:
            self.motor.goal = None
            return self.no_view()

        warming_up = self.agent.rounds <= _WARM_UP
        self.motor.goal = None if warming_up else self._goals.get(action)
        if status.capabilities is None or status.state == "offline":
            return self.no_view()

        wanted = self.agent.footprints[action]
        obeys = self._obeys(action)
        if status.position is None:  # nothing tells where it points
            return self.no_view(bound_for=wanted if obeys else None)

        view = self._view_at(status.position, status.capabilities, action)
        if self.agent.needs.keeps_moving and status.state == "moving":  # the ground swept past does not count
            view = view._replace(action=NO_ACTION, footprint=NO_GROUND)
        if not obeys:  # the position is part of the disturbance, so that each manual move raises the epoch
            return ActuatorState(view, disturbance=(status.state, status.position))

        # A view that differs from the action does not prove a move: the motor may rest at a preset that is off its aim.
        goal_is_new = self.motor.goal != status.goal  # the motor's thread has yet to see it
        will_move = warming_up or goal_is_new or status.bound_for is not None
        on_its_way = view.action != action and will_move
        return ActuatorState(view, bound_for=wanted if on_its_way else None)

    def report(self, health: Health) -> None:
        super().report(health)
        status = self.motor.status
        health.values |= {"device": status.state, "actions_left_out": len(self._allowed) - len(self._goals)}
        if status.view_status:
            health.values["view"] = "assumed" if self._is_dry_run else status.view_status
        if status.mode:
            health.values["mode"] = status.mode
        if status.state in ("offline", "stuck"):
            health.problem(ERROR, f"device {status.state}: {status.problem}")
        elif status.state == "manual":
            health.problem(
                WARN, "under manual control, or moved by its own park action or guard tour; it is left alone"
            )
        elif status.state == "connecting":
            health.problem(WARN, "connecting")
        elif status.position is None and not status.moves:
            health.problem(WARN, "the device does not report its position")
        for warning in status.warnings:
            health.problem(WARN, warning)
        if self._shows_a_private_zone(status):
            health.problem(WARN, "rests where it sees a private zone")
        if status.capped:
            health.problem(WARN, f"has used up its {self._limits.moves_per_hour} moves an hour")
        left_out = self._left_out()
        # A disc's actions go all round, so on a robot a gimbal's travel always leaves some out.
        is_usual = self.agent.camera.is_mobile and isinstance(self.agent.camera.fov, Disc) and self._goals
        if left_out and not is_usual:
            health.problem(WARN if self._goals else ERROR, left_out)

    def _shows_a_private_zone(self, status: Status) -> bool:
        """Return whether the device rests on a private zone, whoever pointed it there. Passing over one is allowed."""
        if status.position is None or status.capabilities is None or status.state == "moving":
            return False
        if status.by_preset:  # its zoom may not be calibrated, and the view that was published has the site's
            return self._footprint is EXCLUDED
        aim = Aim(*self._calibration.to_real(status.position, status.capabilities))
        return self._footprint_at(aim) is EXCLUDED

    def _obeys(self, action: int) -> bool:
        """Return whether the device is ours to move, and can take this action."""
        working = self._status.state in ("resting", "moving")  # not stuck, held or under manual control
        return working and not self._status.capped and not self.held and action in self._goals

    def _view_at(self, position: Position, capabilities: Capabilities, wanted: int) -> View:
        camera = self.agent.camera
        aim = Aim(*self._calibration.to_real(position, capabilities))
        action = self._action_at(position, capabilities, wanted)
        if self._status.by_preset and action != NO_ACTION:  # the site knows a preset's zoom, calibrated or not
            aim = aim._replace(zoom=self._aims[action].zoom, name=self._aims[action].name)
        return View(position=camera.position, action=action, aim=aim, footprint=self._footprint_at(aim))

    def _footprint_at(self, aim: Aim) -> Footprint:
        camera = self.agent.camera
        if self._footprint_of != (aim, camera):
            self._footprint_of = aim, camera
            (self._footprint,) = self.agent.site.footprints(camera, [aim])
        return self._footprint

    def _action_at(self, position: Position, capabilities: Capabilities, wanted: int) -> int:
        """Return the action that the device points at. If several are within the tolerance, prefer the wanted one."""
        travel = Travel(capabilities, self._calibration)

        def is_there(goal: Goal) -> bool:
            if goal == self._status.reached:
                return True
            if goal.position is None or goal.preset_only or self._status.by_preset:
                return False
            return travel.apart(goal.position, position) <= self._limits.tolerance

        near = [action for action, goal in self._goals.items() if is_there(goal)]
        if wanted in near:
            return wanted
        return near[0] if near else NO_ACTION

    def _fit_actions(self, capabilities: Capabilities) -> None:
        """Find each action's goal, and keep the policy to the actions that have one."""
        status = self._status
        abilities_changed = _abilities(status) != _abilities(self._fitted_to)  # do not log every turn of a robot
        self._fitted_to, self._aims = status, self.agent.aims
        self._allowed = allowed_indices(self.agent.footprints)
        goals = {action: self._goal_for(self._aims[action], capabilities) for action in self._allowed}
        self._goals = {action: goal for action, goal in goals.items() if goal}
        presets = {action: goal for action, goal in self._goals.items() if goal.preset}
        # With no presets to fall back on, angles that fail are still tried: the motor may only be jammed.
        if not status.goes_to_angles or (status.angles_fail and presets):
            self._goals = presets
        self.agent.restrict({action: self._pan_of(goal, capabilities) for action, goal in self._goals.items()})

        if abilities_changed and self._left_out():
            self._log(self._left_out())

    def _pan_of(self, goal: Goal, capabilities: Capabilities) -> float:
        """Return a goal's pan in real degrees along the motor's travel, so -179 and 179 are far apart."""
        return self._calibration.pan.to_real(goal.position.pan, capabilities.pan_limits) if goal.position else math.nan

    def _goal_for(self, aim: Aim, capabilities: Capabilities) -> Goal | None:
        has_preset = "presets" in capabilities.modes and aim.name in capabilities.presets
        position = self._calibration.to_device(aim.pan, aim.tilt, aim.zoom, capabilities)
        if position is not None:
            return Goal(position, aim.name if has_preset else "")
        direction = replace(self._calibration, zooms=()).to_device(aim.pan, aim.tilt, 1.0, capabilities)
        return Goal(direction, aim.name, preset_only=True) if direction and has_preset else None

    def _left_out(self) -> str:
        """Return a message that says which actions the device cannot take and why, or an empty string."""
        missing = [action for action in self._allowed if action not in self._goals]
        status = self._fitted_to
        if not missing or status.capabilities is None:
            return ""
        why = "beyond the device's limits or its calibrated zoom"
        presets = status.capabilities.presets
        names_a_preset = [self._aims[action].name in presets for action in missing]
        if (not status.goes_to_angles or status.angles_fail) and not all(names_a_preset):
            names = listed(presets) or "none; `anaconda-ros ptz setup` stores some"
            why = f"the device cannot be sent to an angle, and its presets are {names}"
        numbers = listed([str(action) for action in missing])
        return f"{len(missing)} of {len(self._aims)} actions left out ({numbers}): {why}"


def _abilities(status: Status) -> tuple[Capabilities | None, bool, bool]:
    """Return the parts of a status that decide which actions a device can take."""
    return status.capabilities, status.goes_to_angles, status.angles_fail
