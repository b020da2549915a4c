"""The step from the action that a policy wants to what the camera really sees. No ROS in here."""

from collections.abc import Hashable
from typing import NamedTuple

from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.site import Footprint
from anaconda_ros.site.allowed_actions import allowed_indices
from anaconda_ros.site.footprint import EXCLUDED
from anaconda_ros.site.view import NO_ACTION, View, is_move


class ActuatorState(NamedTuple):
    """The result of asking an actuator for an action."""

    view: View
    bound_for: Footprint | None = None  # what it will see soon, if it is on its way
    # Why the view does not follow the policy, or None if it does. When this changes, the camera's epoch rises, and its
    # candidates listen to it again.
    disturbance: Hashable = None


class Actuator:
    """The paper's ideal camera, which turns instantly. `MotorActuator` drives a real device instead."""

    def __init__(self, agent: Agent) -> None:
        self.agent = agent
        self.held = False
        self.moves = 0
        self._action = NO_ACTION

    def hold(self, held: bool) -> None:
        """Begin or end an operator's hold, during which the camera stands still."""
        self.held = held

    @property
    def has_stopped(self) -> bool:
        """Whether the camera has come to rest after `shut_down`."""
        return True

    def start(self) -> None:
        """Begin to drive the device, if there is one."""

    def shut_down(self) -> None:
        """Begin to bring the device to rest, if there is one."""

    def unsafe_stop(self) -> str:
        """Return, after `shut_down`, how we failed to leave the device off the private zones, or "" if we did not."""
        return ""

    def prepare(self, located: bool = True) -> None:
        """Update the actuator between two rounds. `located` is false while a robot's pose is unknown."""

    def follow_pose(self) -> None:
        """Keep the device off the private zones, as seen from the camera's present pose."""

    def conditions(self) -> Hashable:
        """Return something that changes whenever the conditions in the reports do, and is quick to work out."""
        return self.held, self._is_fixed_on_private_zone

    def point(self, action: int | None) -> ActuatorState:
        """Turn to an action. It is None if the camera does not know where it stands, or has no allowed action."""
        if action is None:
            return self.no_view()
        # Even a held camera needs a first aim, and must turn away if it is carried to where it sees a private zone.
        if self._action == NO_ACTION or not self.held or self.agent.footprints[self._action] is EXCLUDED:
            self.moves += int(is_move(self._action, action))
            self._action = action
        view = View(
            position=self.agent.camera.position,
            action=self._action,
            aim=self.agent.aims[self._action],
            footprint=self.agent.footprints[self._action],
        )
        return ActuatorState(view, disturbance="held" if self.held else None)

    def no_view(self, bound_for: Footprint | None = None) -> ActuatorState:
        """Return the state of a camera that claims to see no ground."""
        return ActuatorState(View(self.agent.camera.position), bound_for, disturbance="no view")

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics."""
        if self.held:
            health.problem(WARN, "held by an operator", condition="hold")
        if self._is_fixed_on_private_zone:  # not an error, since its owner may have masked the picture
            health.problem(WARN, "is fixed, and sees a private zone", condition="private")
        elif not allowed_indices(self.agent.footprints):
            health.problem(WARN, "has no action left, since each sees a private zone")

    def report_device(self, health: Health) -> None:
        """Add the device's state and where it rests, which matter even after the camera has failed."""

    @property
    def _is_fixed_on_private_zone(self) -> bool:
        return len(self.agent.footprints) == 1 and self.agent.footprints[0] is EXCLUDED
