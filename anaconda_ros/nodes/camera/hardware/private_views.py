"""A site's private zones as a rule for one camera's motor. No ROS in here."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from anaconda_ros.nodes.camera.hardware.action_goals import action_goals
from anaconda_ros.ptz import Capabilities, Position
from anaconda_ros.ptz.calibration import Calibration
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motion.rest import Abilities, RestRule
from anaconda_ros.site import Aim, Camera, Footprint, Site
from anaconda_ros.site.allowed_actions import allowed_indices
from anaconda_ros.site.footprint import EXCLUDED
from anaconda_ros.site.fov import wrap

_SPEED_WINDOW = 1.0  # [s] over which a robot's speed is measured
_LOOK_AHEAD = 1.5  # [s], plus one round: about the time to notice, and to start the motor


class PrivateViews(RestRule):
    """The rule for a camera at one pose, with the `footprints` of its actions. `soon` has its next poses."""

    has_private_zones = True

    def __init__(
        self,
        site: Site,
        camera: Camera,
        footprints: Sequence[Footprint],
        calibration: Calibration,
        soon: Sequence[Camera] = (),
    ) -> None:
        self.camera, self.soon = camera, soon
        self.is_changing = bool(soon)
        self._site, self._footprints, self._calibration = site, footprints, calibration
        self._aims = camera.aims
        self._preset_zooms = {aim.name: aim.zoom for aim in self._aims if aim.name}
        self._shows = lru_cache(maxsize=256)(self._work_out)  # the motor asks the same several times a second

    def shows_private(self, position: Position, preset: str, device: Capabilities) -> bool:
        return self._shows(self.camera, self._aim(position, preset, device))

    def allows(self, position: Position, preset: str, device: Capabilities) -> bool:
        aim = self._aim(position, preset, device)
        return not any(self._shows(camera, aim) for camera in (self.camera, *self.soon))

    def goals(self, abilities: Abilities) -> list[Goal]:
        return list(action_goals(allowed_indices(self._footprints), self._aims, self._calibration, abilities).values())

    def actions_soon_private(self) -> set[int]:
        """Return the actions whose aims the robot is about to carry onto a private zone."""
        later = [self._site.footprints(camera, self._aims) for camera in self.soon]
        return {action for footprints in later for action, footprint in enumerate(footprints) if footprint is EXCLUDED}

    def _aim(self, position: Position, preset: str, device: Capabilities) -> Aim:
        pan, tilt, zoom = self._calibration.to_real(position, device)
        return Aim(pan, tilt, self._preset_zooms.get(preset, zoom))  # the site knows a preset's zoom, calibrated or not

    def _work_out(self, camera: Camera, aim: Aim) -> bool:
        return self._site.footprints(camera, [aim])[0] is EXCLUDED


class PoseForecast:
    """A forecast of where a robot will carry its camera, if it keeps its speed and its rate of turn."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._poses: deque[Camera] = deque(maxlen=1 + max(1, round(_SPEED_WINDOW * rate)))  # one for each round

    def update(self, camera: Camera) -> list[Camera]:
        """Record this round's pose, and return the camera at two later poses, or at none if the robot stands still."""
        self._poses.append(camera)
        earlier = self._poses[0]
        if (earlier.position, earlier.heading) == (camera.position, camera.heading):
            return []
        windows_ahead = (_LOOK_AHEAD * self._rate + 1) / (len(self._poses) - 1)
        return [_extrapolated(earlier, camera, windows) for windows in (windows_ahead / 2, windows_ahead)]


def _extrapolated(earlier: Camera, now: Camera, windows: float) -> Camera:
    (earlier_x, earlier_y), (x, y) = earlier.position, now.position
    position = x + windows * (x - earlier_x), y + windows * (y - earlier_y)
    return replace(now, position=position, heading=now.heading + windows * wrap(now.heading - earlier.heading))
