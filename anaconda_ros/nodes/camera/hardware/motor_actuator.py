"""A camera with a device, which takes its time, may not get there, and may be moved by others. No ROS in here.

The `Motor` talks to the device on a thread of its own. Each round we read its status once, hand it the goal of the
wanted action, and tell the neighbours two things:

- the view: what the device sees where it reports itself to be, or is assumed to be. The world node scores only this.
- `bound_for`: the wanted footprint, while there is reason to expect the device to get there. Neighbours plan with
  that instead, so that they do not rush to cover ground that is about to be covered.
"""

import math
import time
from collections.abc import Callable, Hashable

from anaconda_ros.errors import listed
from anaconda_ros.nodes.camera.actuator import Actuator, ActuatorState
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.hardware.action_goals import action_goals
from anaconda_ros.nodes.camera.hardware.device import SIMULATED, calibration_for
from anaconda_ros.nodes.camera.hardware.device_health import report_connection, report_restraints
from anaconda_ros.nodes.camera.hardware.private_views import PoseForecast, PrivateViews
from anaconda_ros.nodes.camera.state_file import StateFile
from anaconda_ros.nodes.health import ERROR, WARN, Health, start_up_time
from anaconda_ros.ptz import Capabilities, Driver, Position
from anaconda_ros.ptz.gimbal import GimbalDriver
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motion.rest import Abilities
from anaconda_ros.ptz.motion.travel import Travel
from anaconda_ros.ptz.motor import Motor
from anaconda_ros.ptz.motor_status import Status
from anaconda_ros.ptz.simulated import DryRun
from anaconda_ros.site import Aim, Camera, Disc, Footprint
from anaconda_ros.site.allowed_actions import allowed_indices
from anaconda_ros.site.footprint import NO_GROUND
from anaconda_ros.site.view import NO_ACTION, View

_WARM_UP = 3  # rounds of listening before a motor's first move


class MotorActuator(Actuator):
    """An actuator that drives one device."""

    def __init__(
        self,
        agent: Agent,
        driver: Driver,
        saved: StateFile,
        log: Callable[[str], None],
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], object] = time.sleep,
    ) -> None:
        super().__init__(agent)
        camera, options = agent.camera, agent.options
        self._log, self._clock = log, clock
        self._limits = camera.device or SIMULATED
        self._calibration = calibration_for(camera, options.devices)
        self._dry_run = DryRun(driver) if options.devices == "dry_run" else None
        # A gimbal's driver is a node of the robot, and starts along with us.
        self._connection_due = clock() + (start_up_time(options.timeout) if isinstance(driver, GimbalDriver) else 0.0)
        verb = "dry run: would move to" if self._dry_run else "moving to"
        self.motor = Motor(
            self._dry_run or driver,
            self._limits,
            lambda goal: log(f"{verb} {goal}"),
            clock,
            self._calibration,
            sleep,
            paced=camera.is_mobile,
            record=saved.motor_record(clock()),
            remember=lambda record: saved.save_motor_record(record, clock()),
        )
        self._status = Status()  # as read before this round
        self._is_shutting_down = False

        self._has_private_zones = any(zone.private for zone in agent.site.zones)
        self._soon_private: set[int] = set()  # the actions that the motor would refuse, because of the robot's motion
        self._forecast = PoseForecast(options.rounds_a_second)
        if not camera.is_mobile:  # a robot need not be where the site file puts it
            self.follow_pose()

        self._goals: dict[int, Goal] = {}  # of the actions that the device can take
        self._fitted_to = Status()  # the status that those goals were worked out for
        self._aims: list[Aim] = []  # the aims that they were worked out for; these change as a robot turns
        self._allowed: list[int] = []  # the actions that showed no private zone at that time

        self._footprint = NO_GROUND  # of the real aim; kept, because shadows are slow to cast
        self._footprint_of: tuple[Aim, Camera] | None = None

    def hold(self, held: bool) -> None:
        self.held = self.motor.held = held

    @property
    def has_stopped(self) -> bool:
        return self.motor.has_stopped

    def start(self) -> None:
        self.motor.start()

    def shut_down(self) -> None:
        self._is_shutting_down = True
        self.motor.shut_down()

    def unsafe_stop(self) -> str:
        status = self.motor.status
        if self._dry_run:
            return ""
        if status.on_private_zone and not status.is_manual:
            return "could not be turned away from a private zone"
        if status.is_moving and self._has_private_zones:
            return "was not seen to come to rest, so it may show a private zone"
        return ""

    def conditions(self) -> Hashable:
        status = self.motor.status
        is_faulty = status.state in ("offline", "stuck")
        return self.held, is_faulty, status.is_manual, status.on_private_zone, self._is_shutting_down, self.has_stopped

    def prepare(self, located: bool = True) -> None:
        soon_private = self._soon_private
        if located and self.agent.camera.is_mobile:
            self.follow_pose()
        before, self._status = self._status, self.motor.status
        status = self._status
        for warning in status.warnings:
            if warning not in before.warnings:
                self._log(warning)
        if status.abilities is None:
            return
        if status.capabilities != before.capabilities:
            for note in status.abilities.device.notes:
                self._log(note)
        has_new_actions = self.agent.aims != self._aims or allowed_indices(self.agent.footprints) != self._allowed
        has_new_actions |= self._soon_private != soon_private
        if has_new_actions or _limits_on_goals(status) != _limits_on_goals(self._fitted_to):
            self._fit_actions(status.abilities)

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
        if self.agent.needs.keeps_moving and status.is_moving:  # the ground swept past does not count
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
        health.values["actions_left_out"] = len(self._allowed) - len(self._goals)
        may_be_starting = self._clock() < self._connection_due
        report_connection(status, health, may_be_starting=may_be_starting, has_private_zones=self._has_private_zones)
        report_restraints(status, self._limits, health)
        left_out = self._left_out()
        # A disc's actions go all round, so on a robot a gimbal's travel always leaves some out.
        is_usual = self.agent.camera.is_mobile and isinstance(self.agent.camera.fov, Disc) and self._goals
        if left_out and not is_usual:
            health.problem(WARN if self._goals else ERROR, left_out)

    def report_device(self, health: Health) -> None:
        has_stopped = self.has_stopped  # read first, so that the status is at least as recent
        status = self.motor.status
        health.values["device"] = status.state
        if status.view_status:
            health.values["view"] = "assumed" if self._dry_run else status.view_status
        if self._really_shows_private_zone(status):
            cause = ", since someone else has turned it" if status.is_manual else ""
            cause = ", and a dry run does not move it" if self._dry_run else cause
            health.problem(ERROR, f"sees a private zone{cause}", condition="private")
        if self._is_shutting_down:
            health.values["phase"] = "stopped" if has_stopped else "stopping"
        if has_stopped and self.unsafe_stop():
            health.problem(ERROR, self.unsafe_stop())

    def _really_shows_private_zone(self, status: Status) -> bool:
        if not self._dry_run:
            return status.on_private_zone
        position, device = self._dry_run.real_position, status.capabilities
        return bool(position and device and self.motor.rule.shows_private(position, "", device))

    def follow_pose(self) -> None:
        """Tell the motor where the private zones are from the camera's present pose. Call it once a round."""
        if not self._has_private_zones:
            return
        agent, rule = self.agent, self.motor.rule
        soon = self._forecast.update(agent.camera)
        if not isinstance(rule, PrivateViews) or (rule.camera, rule.soon) != (agent.camera, soon):
            self.motor.rule = rule = PrivateViews(agent.site, agent.camera, agent.footprints, self._calibration, soon)
            self._soon_private = rule.actions_soon_private()

    def _obeys(self, action: int) -> bool:
        """Return whether the device is ours to move, and can take this action."""
        working = self._status.state in ("resting", "moving")  # not stuck, held or under manual control
        has_moves_left = not (self._status.capped or self._status.paced)
        return working and has_moves_left and not self.held and action in self._goals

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

    def _fit_actions(self, abilities: Abilities) -> None:
        """Find each action's goal, and keep the policy to the actions that have one."""
        status, capabilities = self._status, abilities.device
        abilities_changed = abilities != self._fitted_to.abilities  # do not log every turn of a robot
        self._fitted_to, self._aims = status, self.agent.aims
        self._allowed = allowed_indices(self.agent.footprints)
        goals = action_goals(self._allowed, self._aims, self._calibration, abilities)
        self._goals = {action: goal for action, goal in goals.items() if goal not in status.goals_that_end_on_zone}
        offered = self._goals.keys() - self._soon_private or self._goals.keys()
        self.agent.restrict({action: self._pan_of(self._goals[action], capabilities) for action in offered})

        if abilities_changed and self._left_out():
            self._log(self._left_out())

    def _pan_of(self, goal: Goal, capabilities: Capabilities) -> float:
        """Return a goal's pan in real degrees along the motor's travel, so -179 and 179 are far apart."""
        return self._calibration.pan.to_real(goal.position.pan, capabilities.pan_limits) if goal.position else math.nan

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
        if status.goals_that_end_on_zone:
            cause = "the device came to rest on a private zone when it was sent there; check its presets and tolerance"
            why = cause if len(status.goals_that_end_on_zone) >= len(missing) else f"{why}, or {cause}"
        numbers = listed([str(action) for action in missing])
        return f"{len(missing)} of {len(self._aims)} actions left out ({numbers}): {why}"


def _limits_on_goals(status: Status) -> Hashable:
    """Return the parts of a status that decide which actions a device can take."""
    return status.abilities, status.goals_that_end_on_zone
