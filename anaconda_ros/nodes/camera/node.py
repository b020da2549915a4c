"""One camera's rounds: choose, send, listen and learn. Subclasses decide when a round begins and ends."""

import copy
import secrets
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

import numpy as np
from rclpy.node import Node

from anaconda_ros.msg import Neighbors
from anaconda_ros.nodes.camera.actuator import Actuator
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.detections import Detections
from anaconda_ros.nodes.camera.failure import ErrorBoundary
from anaconda_ros.nodes.camera.host import Host
from anaconda_ros.nodes.camera.links.interface import Links
from anaconda_ros.nodes.camera.links.requests import RequestLinks
from anaconda_ros.nodes.camera.links.subscriptions import SubscriptionLinks
from anaconda_ros.nodes.camera.round_statistics import RoundStatistics
from anaconda_ros.nodes.camera.standard_outputs import StandardOutputs
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.guarded_subscription import SubscriptionGuard
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.messages.actions import ReceivedAction, write_action
from anaconda_ros.nodes.messages.checks import flood_limit
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.policies.dwell import dwell_notes
from anaconda_ros.policies.interface import Observation
from anaconda_ros.policies.messages import Extra, is_deliberating, without_plans
from anaconda_ros.site.view import NO_ACTION


class CameraNode(ABC):
    """A camera that publishes its action each round, and listens to the neighbours that its policy picks."""

    def __init__(self, agent: Agent, host: Host, node: Node, now: Callable[[], float]) -> None:
        self.agent, self.host, self.node = agent, host, node
        self.id, self.options = agent.camera.id, agent.options
        guard = SubscriptionGuard(node, flood_limit(self.options.rate))
        self.context = context = CameraContext(node, self.id, host.fleet, self.options, now, guard)
        self.boundary = ErrorBoundary(host, self.id, on_failure=self._withdraw)
        self.actuator = Actuator(agent)
        kind = RequestLinks if self.options.links == "requests" else SubscriptionLinks
        self.links: Links = kind(context, agent, host.listeners[self.id], self.boundary.wrap(self.on_action))
        self.detections: Detections | None = None  # once it has started, if its policy takes detections
        self._neighbors_publisher = advertise(node, Neighbors, context.topic("neighbors"), LATCHED)
        self._standard_outputs = StandardOutputs(node, self.options.frame) if self.options.standard_outputs else None
        self._statistics = RoundStatistics()
        self._has_logged_warning = False
        self._expected_rate = 0.0  # [rounds a real second], or 0 if something else sets the pace

        self.session = secrets.randbits(64)  # differs after a restart, and between two cameras with one id
        self.round = -1  # the latest that was begun
        self.in_round = False
        self.epoch = 0  # see CameraAction.msg
        self.state = self.actuator.no_view()

    def start(self) -> None:
        """Start to take part in the fleet. The ROS node must be in an executor."""
        if self.agent.needs.detections and (self.options.rate or self.options.tracks):
            self.detections = Detections(self.context, self.agent, self.on_detections)
            self.detections.open()
        self.links.start()
        if self.options.rate and len(self.agent.aims) > 1:
            for note in dwell_notes({self.id: self.agent.dwell_time}, self.options.rate):
                self.node.get_logger().warning(note)

    @abstractmethod
    def on_action(self, name: str) -> None:
        """React to a neighbour's action, which is now in `links.latest`."""

    def on_detections(self) -> None:  # noqa: B027
        """React to a round's detections. Only lockstep waits for them."""

    def report_changes(self) -> None:  # noqa: B027
        """Publish the diagnostics now if a condition has begun or ended. Lockstep has no conditions."""

    def begin_round(self, located: bool = True, ordered: int | None = None) -> None:
        """Choose, send and listen (Algorithm 1, lines 3 and 4). An action `ordered` by an operator comes first."""
        if self.detections:
            self.detections.open()
            if (positions := self.detections.take()) is not None:
                self.agent.detect(positions)
        self.round += 1
        self.in_round = True
        action, neighbors, extra = self.agent.choose()

        if is_deliberating(extra) and self.round + 1 == self.options.horizon:
            self.host.get_logger().warning(
                "the run ends while cameras are deliberating, and have yet to move", once=True
            )

        self._point(action, located, ordered)
        if self.state.disturbance:
            extra = without_plans(extra)
        self._send_action(extra)
        self.links.listen_to(neighbors, self.round)

    def end_round(self, heard: Mapping[str, ReceivedAction]) -> None:
        """Learn from what was heard in this round (Algorithm 1, line 5), and publish who was heard."""
        self.in_round = False
        listening = self.links.neighbors
        self._statistics.count_round(chosen=len(listening), heard=len(heard))
        self.agent.observe(self._observation())
        if self.agent.needs.keeps_moving:
            self.agent.learn({name: (sent.footprint, sent.extra) for name, sent in heard.items()})
        else:  # a neighbour that is on its way will soon cover that ground, so we need not
            self.agent.learn({name: (sent.bound_for or sent.footprint, sent.extra) for name, sent in heard.items()})
        if (warning := self.agent.warning) and not self._has_logged_warning:  # diagnostics show any later ones
            self._has_logged_warning = True
            self.host.get_logger().warning(f"{self.id} {warning}")
        message = Neighbors(
            camera_id=self.id,
            session=self.session,
            round=self.round,
            position=np.array(self.agent.camera.position, dtype=float),
            listening=listening,
            heard=sorted(heard),
            moves=self.actuator.moves,
        )
        self._neighbors_publisher.publish(message)

    def health(self) -> Health:
        """Return the camera's diagnostics."""
        if self.boundary.failure:
            return copy.deepcopy(self.boundary.failure)
        health = Health(self.id)
        self._statistics.report(health, self.round, self._expected_rate)
        health.values |= {
            "bandwidth": self.agent.camera.neighbors,
            "candidates": ",".join(sorted(self.agent.candidates)),
            "neighbors": ",".join(self.links.neighbors),
            "action": self.state.view.action,
            "moves": self.actuator.moves,
            "links": self.options.links,
        }
        if dwell := self.agent.dwell_time:
            health.values |= {"stay": dwell.rounds, "stay_limited_by": dwell.limit}
        if self.agent.warning:
            health.problem(WARN, self.agent.warning)
        if self.detections:
            self.detections.report(health)
        self.links.report(health)
        self.actuator.report(health)
        self.context.guard.report(health)
        return health

    def _point(self, chosen: int, located: bool, ordered: int | None) -> None:
        """Hand the round's action to the actuator, and update `state` and `epoch` with the result."""
        before = self.state
        action = chosen if ordered is None else ordered
        self.state = self.actuator.point(action if located and action != NO_ACTION else None)
        if ordered is not None and not self.state.disturbance:
            self.state = self.state._replace(disturbance=("ordered", ordered))
        if self.detections and self.state.view.action != before.view.action:
            self.detections.view_changed()
        if self.round > 0 and self.state.disturbance != before.disturbance:
            self.epoch += 1

    def _observation(self) -> Observation:
        view, bound_for, _ = self.state
        # A device stops slightly off its aim, so its real footprint would never cover all of the action's ground.
        footprint = view.footprint if view.action == NO_ACTION else self.agent.footprints[view.action]
        return Observation(footprint, is_travelling=bound_for is not None)

    def _send_action(self, extra: Extra | None) -> None:
        view, bound_for, _ = self.state
        message = write_action(
            name=self.id, round=self.round, epoch=self.epoch, view=view, bound_for=bound_for, extra=extra
        )
        self.links.send(message, extra)
        if self._standard_outputs:
            self._standard_outputs.publish(self.agent.camera, view)

    def _withdraw(self) -> None:
        """After a failure: claim no ground, so that the neighbours cover for us, and leave the motor where it is."""
        self.agent.has_failed = True
        self.actuator.hold(True)
        self.links.drop(self.links.neighbors)
        self.state = self.actuator.no_view()
        self.epoch += 1
        self.round = max(self.round, 0)
        self._send_action(None)
        self.links.answer()
