"""The node of one camera: message in, policy step, message out."""

import math
import secrets
import time
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from rcl_interfaces.msg import IntegerRange, ParameterDescriptor
from rclpy.node import Node

from anaconda_ros.msg import CameraAction, Neighbors, Round
from anaconda_ros.nodes.camera.actuator import Mount, Outlook
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.links import Listener
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.messages import LATEST, Heard, flood_limit, write_action
from anaconda_ros.nodes.options import Options, describe
from anaconda_ros.nodes.subscription import Refusals


class CameraNode(Node):
    """Publishes its action each round, and subscribes to those neighbours that its policy picks."""

    def __init__(self, agent: Agent, options: Options, fleet: str) -> None:
        self.id = agent.camera.id
        # Rules of its own come before the process's, which would give all its nodes one name.
        rules = ["--ros-args", "-r", f"__ns:={fleet}/{self.id}", "-r", "__node:=camera"]
        super().__init__("camera", cli_args=rules, enable_rosout=bool(options.rate))
        self.agent, self.options, self.fleet = agent, options, fleet
        self.mount = Mount(agent)
        self.refusals = Refusals()
        self.listener = Listener(self, fleet, flood_limit(options.rate), self.refusals, self.now, self.on_heard)
        self.session = secrets.randbits(64)
        self.round, self.epoch, self.missed = -1, 0, 0
        self.outlook = Outlook()
        self.in_round = False
        self._paces = [(time.monotonic(), 0)]
        self._actions = self.create_publisher(CameraAction, "action", LATEST)
        self._neighbors = self.create_publisher(Neighbors, "neighbors", LATEST)
        in_force = replace(options, neighbors=agent.camera.neighbors)
        for name in ("site", "policy", "seed", "rate", "neighbors"):
            descriptor = ParameterDescriptor(description=describe(name), read_only=True)
            if name == "neighbors":
                descriptor.description, descriptor.read_only = (
                    "Bandwidth: the most cameras heard in a round.",
                    not options.rate,
                )
                descriptor.integer_range = [IntegerRange(from_value=0, to_value=1000, step=1)]
            self.declare_parameter(name, getattr(in_force, name), descriptor, ignore_override=True)

    def start(self) -> None:
        """Begin to take part."""

    def now(self) -> float:
        """Seconds on a clock that no other host needs to agree with."""
        return time.monotonic()

    def on_heard(self, name: str) -> None:
        """A neighbour's action has come."""

    def begin(self, located: bool = True) -> None:
        """Algorithm 1, lines 3 and 4: choose, speak, and listen."""
        self.round, self.in_round = self.round + 1, True
        action, neighbors, extra = self.agent.choose()
        before, self.outlook = self.outlook, self.mount.point(action if located else None)
        self.epoch += self.round > 0 and self.outlook.situation != before.situation
        # A rehearsal is a promise to move, which a camera in trouble or on hold cannot keep.
        extra = replace(extra, rehearsed=None) if extra and self.outlook.situation else extra
        self._said = write_action(self.id, self.round, self.epoch, self.outlook, extra)
        self._actions.publish(self._said)
        self.listener.listen_to(neighbors)

    def finish(self, heard: Mapping[str, Heard]) -> None:
        """Algorithm 1, line 5: learn from what was heard in this round."""
        self.in_round = False
        self.missed += len(self.listener.inlets) - len(heard)
        self.agent.learn({name: (action.bound_for or action.footprint, action.extra) for name, action in heard.items()})
        self._reported = Neighbors(
            camera_id=self.id,
            session=self.session,
            round=self.round,
            position=np.array(self.agent.camera.position, dtype=float),
            listening=sorted(self.listener.inlets),
            heard=sorted(heard),
            moves=self.mount.moves,
        )
        self._neighbors.publish(self._reported)

    def health(self) -> Health:
        """For diagnostics; call it about once a second."""
        self._paces = [*self._paces[-9:], (time.monotonic(), self.round + 1)]
        (start, first), (end, last) = self._paces[0], self._paces[-1]
        health = Health(self.id)
        health.values = {
            "round": self.round,
            "rate": round((last - first) / max(end - start, math.ulp(1)), 2),
            "missed_deadlines": self.missed,
            "bandwidth": self.agent.camera.neighbors,
            "candidates": ",".join(sorted(self.agent.candidates)),
            "neighbors": ",".join(sorted(self.listener.inlets)),
            "action": self.outlook.action,
            "moves": self.mount.moves,
        }
        self.mount.report(health)
        self.refusals.report(health)
        return health


class LockstepCamera(CameraNode):
    """Begins a round when the world node says so, and ends it when every chosen neighbour was heard."""

    def start(self) -> None:
        self.create_subscription(Round, f"{self.fleet}/round", self._on_round, LATEST)

    def _on_round(self, message: Round) -> None:
        if message.round == self.round + 1 and not self.in_round:
            self.begin()
            self.on_heard("")
        elif message.round == self.round:  # the round is stuck, so something was lost: do our part again
            self._actions.publish(self._said)
            if self.in_round:
                self.listener.renew(self._missing())
            else:
                self._neighbors.publish(self._reported)

    def on_heard(self, name: str) -> None:
        if self.in_round and not self._missing():
            self.finish(self.listener.heard)

    def _missing(self) -> list[str]:
        heard = self.listener.heard
        return [name for name in self.listener.inlets if name not in heard or heard[name].round != self.round]
