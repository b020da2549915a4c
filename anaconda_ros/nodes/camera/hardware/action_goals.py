"""The goal on a device that each of a camera's actions stands for."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from anaconda_ros.ptz import Capabilities
from anaconda_ros.ptz.calibration import Calibration
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motion.rest import Abilities
from anaconda_ros.site import Aim


def action_goals(
    actions: Iterable[int], aims: Sequence[Aim], calibration: Calibration, abilities: Abilities
) -> dict[int, Goal]:
    """Return the goals of those of these actions that the device can take."""
    found = {action: _goal_for(aims[action], calibration, abilities.device) for action in actions}
    goals = {action: goal for action, goal in found.items() if goal}
    presets = {action: goal for action, goal in goals.items() if goal.preset}
    # With no presets to fall back on, angles that fail are still tried: the motor may only be jammed.
    return presets if not abilities.goes_to_angles or (abilities.angles_fail and presets) else goals


def _goal_for(aim: Aim, calibration: Calibration, device: Capabilities) -> Goal | None:
    has_preset = "presets" in device.modes and aim.name in device.presets
    position = calibration.to_device(aim.pan, aim.tilt, aim.zoom, device)
    if position is not None:
        return Goal(position, aim.name if has_preset else "")
    direction = replace(calibration, zooms=()).to_device(aim.pan, aim.tilt, 1.0, device)
    return Goal(direction, aim.name, preset_only=True) if direction and has_preset else None
