"""Between the action that a policy wants and what the camera really sees. No ROS in here."""

import math
from collections.abc import Callable, Hashable
from typing import NamedTuple

import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.ptz import Capabilities, Driver, open_driver
from anaconda_ros.ptz.address import find_password
from anaconda_ros.ptz.calibration import Axis, Calibration
from anaconda_ros.ptz.motor import Goal, Limits, Motor, Status, apart
from anaconda_ros.ptz.simulated import DryRun
from anaconda_ros.site import Aim, Camera, Footprint, Ptz
from anaconda_ros.site.equipment import Device

_WARM_UP = 3  # rounds of listening before a motor's first move
_SIMULATED = Device("sim://")


class Outlook(NamedTuple):
    """What a camera sees now. The default is nothing."""

    action: int = -1
    aim: Aim | None = None
    footprint: Footprint = Footprint(shapely.Polygon())
    bound_for: Footprint | None = None  # what it will see soon, if it is on its way
    situation: Hashable = "blind"  # changes when the view does so for a reason other than the policy


class Mount:
    """The paper's camera, which is at once where it is told to be."""

    def __init__(self, agent: Agent) -> None:
        self.agent = agent
        self.held = False
        self.moves = 0
        self._action = -1

    def hold(self, held: bool) -> None:
        """Stand still for an operator, or go on."""
        self.held = held

    def prepare(self) -> None:
        """Between two rounds."""

    def point(self, action: int | None) -> Outlook:
        """Head for the action; None if the camera does not know where it stands."""
        if action is None:
            return Outlook()
        if self._action < 0 or not self.held:
            self.moves += self._action not in (action, -1)
            self._action = action
        return Outlook(
            self._action, self.agent.aims[self._action], self.agent.footprints[self._action], None, self.held
        )

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        if self.held:
            health.problem(WARN, "held by an operator")


def driver_for(camera: Camera, devices: str) -> Driver | None:
    """The camera's driver under that value of the option `devices`, if it needs one. It does no I/O."""
    if devices == "simulated" and len(camera.aims) > 1:
        return open_driver(_SIMULATED.url)
    if devices in ("none", "simulated") or (camera.device is None and len(camera.aims) == 1):
        return None
    try:
        if camera.device is None:
            raise InputError("it can turn, but names no device; give it one, or the model fixed")
        password = find_password(camera.device.password_env, camera.device.password_file)
        return open_driver(camera.device.url, camera.device.username, password)
    except InputError as error:
        raise InputError(f"camera {camera.id}: {error}") from None


class MotorMount(Mount):
    """A device, which takes its time, may not get there, and may be moved by others."""

    def __init__(self, agent: Agent, driver: Driver, devices: str, log: Callable[[str], None]) -> None:
        super().__init__(agent)
        device = agent.camera.device or _SIMULATED
        self._limits = Limits(
            device.dwell, device.moves_per_hour, device.manual_hold, device.tolerance, device.stall_time
        )
        self._calibration = (
            Calibration(zooms=((0, 1), (1, 200))) if devices == "simulated" else _calibration(agent.camera, device)
        )
        verb = "dry run: would move to" if devices == "dry_run" else "moving to"
        self.motor = Motor(
            DryRun(driver) if devices == "dry_run" else driver, self._limits, lambda to: log(f"{verb} {to}")
        )
        self._log = log
        self._status = Status()
        self._goals: dict[int, Goal] = {}  # of the actions that the device can take
        self._fitted: tuple[Capabilities | None, list[Aim]] = None, []
        self._seen: tuple[object, Footprint] = None, Outlook().footprint

    def hold(self, held: bool) -> None:
        self.held = self.motor.held = held

    def prepare(self) -> None:
        self._status = self.motor.status
        device, aims = self._status.capabilities, self.agent.aims
        if device and (device, aims) != self._fitted:
            before, self._fitted = set(self._goals), (device, aims)
            goals = ((action, self._goal(aim, device)) for action, aim in enumerate(aims))
            self._goals = {action: goal for action, goal in goals if goal}
            self.agent.restrict(list(self._goals))
            if (not before or before != set(self._goals)) and self._left_out():
                self._log(self._left_out())

    def point(self, action: int | None) -> Outlook:
        status, agent = self._status, self.agent
        ready = action is not None and agent.rounds > _WARM_UP
        self.motor.goal = self._goals.get(action or 0) if ready else None
        self.moves = status.moves
        if action is None or status.capabilities is None or status.state == "offline":
            return Outlook()
        ours = status.state in ("resting", "moving") and not status.capped and not self.held and action in self._goals
        if status.position is None:  # it cannot tell, and has not finished a move of ours yet
            return Outlook(bound_for=agent.footprints[action] if ours else None)
        aim = Aim(*self._calibration.to_real(status.position, status.capabilities))
        if self._seen[0] != (aim, agent.camera):
            self._seen = (aim, agent.camera), agent.site.footprints(agent.camera, [aim])[0]
        near = [k for k, goal in self._goals.items() if apart(goal.position, status.position) <= self._limits.tolerance]
        at = action if action in near else next(iter(near), -1)
        waiting = at != action and (not ready or status.bound_for is not None or self.motor.goal != status.goal)
        situation = None if ours else (status.state, status.position)
        return Outlook(at, aim, self._seen[1], agent.footprints[action] if ours and waiting else None, situation)

    def report(self, health: Health) -> None:
        super().report(health)
        status = self.motor.status
        health.values |= {"device": status.state, "actions_left_out": len(self._fitted[1]) - len(self._goals)}
        if status.state in ("offline", "stuck"):
            health.problem(ERROR, f"device {status.state}: {status.problem}")
        elif status.state in ("connecting", "manual"):
            health.problem(WARN, "moved by hand, and left alone" if status.state == "manual" else "connecting")
        elif status.position is None:
            health.problem(WARN, "the device does not report its position")
        if status.capped:
            health.problem(WARN, f"has used up its {self._limits.moves_per_hour} moves an hour")
        if self._left_out():
            health.problem(WARN if self._goals else ERROR, self._left_out())

    def _goal(self, aim: Aim, device: Capabilities) -> Goal | None:
        position = self._calibration.to_device(*aim[:3], device)
        if position is None or not (device.absolute or aim.name in device.presets):
            return None
        return Goal(position, "" if device.absolute else aim.name)

    def _left_out(self) -> str:
        device, aims = self._fitted
        missing = [str(action) for action in range(len(aims)) if action not in self._goals]
        if not (device and missing):
            return ""
        why = "beyond the device's limits or its calibrated zoom"
        if not device.absolute:
            why = f"the device has no absolute move, and its presets are {', '.join(device.presets[:12]) or 'none'}"
        return f"{len(missing)} of {len(aims)} actions left out ({', '.join(missing[:12])}): {why}"


def _calibration(camera: Camera, device: Device) -> Calibration:
    zooms: tuple[tuple[float, float], ...] = ()
    if isinstance(camera.fov, Ptz):  # a disc has no lens, and keeps the widest zoom
        widest = math.tan(math.radians(camera.fov.lens_angle / 2))
        zooms = tuple((share, widest / math.tan(math.radians(angle / 2))) for share, angle in device.zoom)
    pan = Axis(device.pan_offset, device.pan_sign, device.pan_sweep)
    return Calibration(pan, Axis(device.tilt_offset, device.tilt_sign, device.tilt_sweep), zooms)
