"""The node of one camera: message in, policy step, message out. Its subclasses say when a round begins and ends."""

import secrets
import time
import traceback
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import wraps

import numpy as np
from rcl_interfaces.msg import IntegerRange, ParameterDescriptor
from rclpy.node import Node
from rclpy.parameter import Parameter

from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.errors import RunError
from anaconda_ros.msg import Neighbors
from anaconda_ros.nodes.camera.actuator import Actuator
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.detections import Detections
from anaconda_ros.nodes.camera.host import Host
from anaconda_ros.nodes.camera.links.interface import Links
from anaconda_ros.nodes.camera.links.requests import RequestLinks
from anaconda_ros.nodes.camera.links.subscriptions import SubscriptionLinks
from anaconda_ros.nodes.camera.standard_outputs import StandardOutputs
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.guarded_subscription import Refusals
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.nodes.messages.actions import ReceivedAction, write_action
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.options import OPTIONS
from anaconda_ros.policies.interface import DONE, NEVER, Extra, Observation
from anaconda_ros.policies.tour.pace import notes_of
from anaconda_ros.ptz.masking import mask_urls
from anaconda_ros.ptz.text import short_line
from anaconda_ros.site.view import NO_ACTION

_RATE_SAMPLES = 10  # calls of `health` over which the rate is measured


def report_failure(host: Host, name: str, error: BaseException) -> Health:
    """Log the exception that has ended a camera, and return that camera's health from now on."""
    cause = str(error) if isinstance(error, RunError) else f"{type(error).__name__}: {error}"
    host.get_logger().error(mask_urls(f"{name}: {''.join(traceback.format_exception(error))}"))
    return Health(name, ERROR, [f"has failed, and stopped: {short_line(mask_urls(cause))}"])


def _without_promises(extra: Extra) -> Extra:
    """A rehearsal or an inclination is a promise, which a disturbed camera cannot keep. Its scan still holds."""
    inclinations = tuple(
        item if item.hops else item._replace(chances=ActionProbabilities((), ()), due=NEVER)
        for item in extra.inclinations
        if item.hops or item.scan
    )
    return replace(extra, rehearsed=None, inclinations=inclinations, progress=DONE)


class CameraNode(Node, ABC):
    """Publishes its action each round, and listens to those neighbours that its policy picks."""

    def __init__(self, agent: Agent, host: Host) -> None:
        self.id = agent.camera.id
        options, fleet = agent.options, host.fleet
        # Rules of its own come before the process's, which would give all its nodes one name.
        remappings = ["--ros-args", "-r", f"__ns:={host.namespace}/{self.id}", "-r", "__node:=camera"]
        overrides = [
            Parameter("use_sim_time", value=host.use_sim_time_of(self.id)),
            *([Parameter("start_type_description_service", value=False)] if host.by_requests else []),
        ]
        super().__init__(
            "camera",
            cli_args=remappings,
            parameter_overrides=overrides,
            enable_rosout=bool(options.rate),
            start_parameter_services=host.cameras_have_services,
        )
        self.agent, self.host, self.options, self.fleet = agent, host, options, fleet
        self.failure: Health | None = None
        self.actuator = Actuator(agent)
        self.refusals = Refusals()
        self.links: Links = RequestLinks(self) if options.links == "requests" else SubscriptionLinks(self)
        self._neighbors_publisher = advertise(self, Neighbors, f"{fleet}/{self.id}/neighbors", LATCHED)
        self._standard_outputs = StandardOutputs(self, options.frame) if options.standard_outputs else None
        self._declare_parameters()
        self.detections: Detections | None = None  # once it has started, if it follows targets

        self.session = secrets.randbits(64)  # tells a restart, or a second camera with our id, from us
        self.round = -1  # the latest that was begun
        self.in_round = False
        self.epoch = 0  # see CameraAction.msg
        self.pointing = self.actuator.blind()
        self._missed_deadlines = 0
        self._progress = deque([(time.monotonic(), self.round)], maxlen=_RATE_SAMPLES)

    def start(self) -> None:
        """Begin to take part. The node must be in an executor."""
        if self.agent.follows and (self.options.rate or self.options.tracks):
            self.detections = Detections(self)
            self.detections.open()
        self.links.start()
        if self.agent.stay and self.options.rate and len(self.agent.aims) > 1:
            for note in notes_of({self.id: self.agent.stay}, self.options.rate):
                self.get_logger().warning(note)

    @abstractmethod
    def on_action(self, name: str) -> None:
        """A neighbour's action has come."""

    def on_detections(self) -> None:
        """In lockstep, those of a round have come."""

    def now(self) -> float:
        """Seconds on a clock that no other host needs to agree with."""
        return time.monotonic()

    def contained(self, callback: Callable[..., None]) -> Callable[..., None]:
        """The callback, made so that an exception in it ends this camera, and not the others in its process."""

        @wraps(callback)  # rclpy reads the signature, to choose what it passes
        def call(*arguments: object) -> None:
            if self.failure:
                return
            try:
                callback(*arguments)
            except (Exception, SystemExit) as error:
                self.failure = report_failure(self.host, self.id, error)
                self._withdraw()

        return call

    def begin_round(self, located: bool = True, ordered: int | None = None) -> None:
        """Algorithm 1, lines 3 and 4: choose, speak, and listen. An action `ordered` by an operator comes first."""
        if self.detections:
            self.detections.open()
            if (positions := self.detections.take()) is not None:
                self.agent.detect(positions)
        self.round += 1
        self.in_round = True
        action, neighbors, extra = self.agent.choose()

        if extra and extra.progress != DONE and self.round + 1 == self.options.horizon:
            self.host.get_logger().warning(
                "the run ends while cameras are deliberating, and have yet to move", once=True
            )

        before = self.pointing
        action = action if ordered is None else ordered
        self.pointing = self.actuator.point(action if located and action != NO_ACTION else None)
        if ordered is not None and not self.pointing.disturbance:
            self.pointing = self.pointing._replace(disturbance=("ordered", ordered))
        if self.detections and self.pointing.view.action != before.view.action:
            self.detections.view_changed()
        disturbance = self.pointing.disturbance
        if self.round > 0 and disturbance != before.disturbance:
            self.epoch += 1
        if extra and disturbance:
            extra = _without_promises(extra)

        self._send_action(extra)
        self.links.listen_to(neighbors)

    def end_round(self, heard: Mapping[str, ReceivedAction]) -> None:
        """Algorithm 1, line 5: learn from what was heard in this round."""
        self.in_round = False
        listening = self.links.neighbors
        self._missed_deadlines += len(listening) - len(heard)
        if self.agent.stay:
            self.agent.observe(self._observation())
            self.agent.learn({name: (sent.footprint, sent.extra) for name, sent in heard.items()})
        else:
            self.agent.learn({name: (sent.bound_for or sent.footprint, sent.extra) for name, sent in heard.items()})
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
        """For diagnostics; call it about once a second."""
        if self.failure:
            return self.failure
        health = Health(self.id)
        health.values = {
            "round": self.round,
            "rate": round(self._measure_rate(), 2),
            "missed_deadlines": self._missed_deadlines,
            "bandwidth": self.agent.camera.neighbors,
            "candidates": ",".join(sorted(self.agent.candidates)),
            "neighbors": ",".join(self.links.neighbors),
            "action": self.pointing.view.action,
            "moves": self.actuator.moves,
            "links": self.options.links,
        }
        if self.agent.stay:
            health.values |= {"stay": self.agent.stay.rounds, "stay_limited_by": self.agent.stay.limit}
        if self.agent.warning:
            health.problem(WARN, self.agent.warning)
        if self.detections:
            self.detections.report(health)
        self.links.report(health)
        self.actuator.report(health)
        self.refusals.report(health)
        return health

    def _observation(self) -> Observation:
        view, bound_for, _ = self.pointing
        # A device rests a hair off its action, and would never see quite all of that action's ground.
        footprint = view.footprint if view.action == NO_ACTION else self.agent.footprints[view.action]
        return Observation(footprint, is_travelling=bound_for is not None)

    def _send_action(self, extra: Extra | None) -> None:
        view, bound_for, _ = self.pointing
        message = write_action(
            name=self.id, round=self.round, epoch=self.epoch, view=view, bound_for=bound_for, extra=extra
        )
        self.links.send(message, extra)
        if self._standard_outputs:
            self._standard_outputs.publish(self.agent.camera, view)

    def _withdraw(self) -> None:
        """After a failure: claim no ground, so that the neighbours cover for us, and leave the motor where it is."""
        self.actuator.hold(True)
        self.links.drop(self.links.neighbors)
        self.pointing = self.actuator.blind()
        self.epoch += 1
        self.round = max(self.round, 0)
        self._send_action(None)
        self.links.answer()

    def _measure_rate(self) -> float:
        """Rounds a second, lately."""
        now = time.monotonic()
        self._progress.append((now, self.round))
        then, round_then = self._progress[0]
        return (self.round - round_then) / (now - then) if now > then else 0.0

    def _declare_parameters(self) -> None:
        """They show what is in force, whatever the process was given."""
        for name in ("site", "policy", "seed", "rate", "links"):
            descriptor = ParameterDescriptor(description=OPTIONS[name].description, read_only=True)
            self.declare_parameter(name, getattr(self.options, name), descriptor, ignore_override=True)
        descriptor = ParameterDescriptor(
            description="Bandwidth: the most cameras heard in a round.",
            read_only=not self.options.rate,  # lockstep must repeat the simulator
            integer_range=[IntegerRange(from_value=0, to_value=1000, step=1)],
        )
        self.declare_parameter("neighbors", self.agent.camera.neighbors, descriptor, ignore_override=True)
