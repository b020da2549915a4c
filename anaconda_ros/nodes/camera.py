"""The node of one camera: message in, policy step, message out."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from anaconda_ros.coverage import Objective
from anaconda_ros.msg import CameraAction, Neighbors, Round
from anaconda_ros.nodes.listener import Heard, Listener
from anaconda_ros.nodes.options import Options, describe
from anaconda_ros.nodes.wire import LATEST, to_message, write_extra
from anaconda_ros.policies import Inbox, Team
from anaconda_ros.policies.base import checked_choice
from anaconda_ros.policies.registry import find_policy
from anaconda_ros.site import Camera, Site

_FRESH = 1.5  # periods: two cameras at one rate may tick in either order, so allow half a period more


class CameraNode(Node):
    """Publishes its action each round, and subscribes to those neighbours that its policy picks."""

    def __init__(
        self,
        camera: Camera,
        candidates: Mapping[str, tuple[float, float]],
        site: Site,
        objective: Objective,
        options: Options,
        fleet: str,
    ) -> None:
        # Rules of its own come before the process's, which would give all its nodes one name.
        rules = ["--ros-args", "-r", f"__ns:={fleet}/{camera.id}", "-r", "__node:=camera"]
        super().__init__("camera", cli_args=rules, enable_rosout=bool(options.rate))
        self.camera, self.options, self.fleet = camera, options, fleet
        self.round = -1
        in_force = replace(options, neighbors=camera.neighbors)
        for name in ("site", "policy", "seed", "rate", "neighbors"):
            descriptor = ParameterDescriptor(description=describe(name), read_only=True)
            self.declare_parameter(name, getattr(in_force, name), descriptor, ignore_override=True)
        footprints = site.footprints(camera)
        team = Team([camera], [candidates], objective.gains([footprints]), options.seed)
        self.policy = find_policy(options.policy)(team, options.horizon)
        self.listener = Listener(self, fleet, self.now, self.on_heard)
        self._messages = [to_message(footprint) for footprint in footprints]
        self._aims = camera.aims
        self._action = CameraAction.NO_ACTION
        self._moves = 0
        self._slots: list[str | None] | None = None  # whom each slot listens to, while a round is open
        self._actions = self.create_publisher(CameraAction, "action", LATEST)
        self._neighbors = self.create_publisher(Neighbors, "neighbors", LATEST)

    def now(self) -> float:
        """Seconds on the node's clock."""
        return float(self.get_clock().now().nanoseconds / 1e9)

    def on_heard(self) -> None:
        """A neighbour's action has come."""

    def begin(self, round: int) -> None:
        """Algorithm 1, lines 3 and 4: choose, speak, and listen."""
        self.round = round
        choice, _ = checked_choice(self.policy, round)
        action = int(choice.actions[0])
        self._moves += self._action not in (action, CameraAction.NO_ACTION)
        self._action = action
        message = CameraAction(camera_id=self.camera.id, round=round, action=action, footprint=self._messages[action])
        message.pan, message.tilt, message.zoom = map(float, self._aims[action][:3])
        write_extra(message, None if choice.extras is None else choice.extras[0])
        self._actions.publish(message)
        self._slots = [self.policy.team.names[0, column] if column >= 0 else None for column in choice.listen[0]]
        self.listener.listen_to(sorted({name for name in self._slots if name}))

    def finish(self, counts: Callable[[Heard], bool]) -> None:
        """Algorithm 1, line 5: learn from those of the heard actions that count for this round."""
        if self._slots is None:
            return
        heard = {name: action for name, action in self.listener.heard.items() if counts(action)}
        footprints, extras = np.full((2, 1, len(self._slots)), None, dtype=object)
        for slot, name in enumerate(self._slots):
            if name in heard:
                footprints[0, slot], extras[0, slot] = heard[name].footprint, heard[name].extra
        self.policy.learn(Inbox(footprints, extras if any(extras[0]) else None))
        self._slots = None
        self._neighbors.publish(
            Neighbors(
                camera_id=self.camera.id,
                round=self.round,
                position=np.array(self.camera.position, dtype=float),
                listening=list(self.listener.wanted),
                heard=sorted(heard),
                moves=self._moves,
            )
        )


class LockstepCamera(CameraNode):
    """Begins a round when the world node says so, and ends it when every chosen neighbour was heard."""

    def start(self) -> None:
        """Wait for round 0."""
        self.create_subscription(Round, f"{self.fleet}/round", self._on_round, LATEST)

    def _on_round(self, message: Round) -> None:
        if message.round == self.round + 1 and self._slots is None:
            self.begin(message.round)
            self.on_heard()

    def on_heard(self) -> None:
        heard = self.listener.heard
        if all(name in heard and heard[name].round == self.round for name in self.listener.wanted):
            self.finish(lambda _: True)


class ClockedCamera(CameraNode):
    """Ends each round at its own deadline, with whatever has come by then."""

    def start(self) -> None:
        """Start the clock."""
        self.create_timer(1 / self.options.rate, self._tick)

    def _tick(self) -> None:
        oldest = self.now() - _FRESH / self.options.rate
        self.finish(lambda action: action.time >= oldest)
        self.begin(self.round + 1)
