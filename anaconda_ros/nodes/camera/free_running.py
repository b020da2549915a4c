"""A free-running camera needs no other process. It may drive a device, and may ride on a robot."""

import time
from collections.abc import Hashable

from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.discovery.announcements import Discovery
from anaconda_ros.nodes.camera.discovery.other_fleets import OtherFleets
from anaconda_ros.nodes.camera.hardware.device import driver_for
from anaconda_ros.nodes.camera.hardware.gimbal import connect_gimbal
from anaconda_ros.nodes.camera.hardware.joint_states import JointStates
from anaconda_ros.nodes.camera.hardware.motor_actuator import MotorActuator
from anaconda_ros.nodes.camera.host import Host
from anaconda_ros.nodes.camera.node import CameraNode
from anaconda_ros.nodes.camera.orders.hold import HoldReceiver
from anaconda_ros.nodes.camera.orders.look import LookOrderReceiver
from anaconda_ros.nodes.camera.pose.source import PoseSource
from anaconda_ros.nodes.camera.pose.transforms import Transforms
from anaconda_ros.nodes.camera.state_file import StateFile, state_path
from anaconda_ros.nodes.clock import RoundClock
from anaconda_ros.nodes.health import ERROR, WARN, Health, start_up_time
from anaconda_ros.nodes.shared_settings import camera_settings, to_text
from anaconda_ros.nodes.wrong_types import report_wrong_types
from anaconda_ros.ptz.gimbal import GimbalDriver

_MAX_AGE = 1.5  # [rounds] of an action. Two cameras at one rate may tick in either order, hence the extra half


class FreeRunningCamera(CameraNode):
    """A camera that ends each round on its own timer, with whatever has arrived by then."""

    def __init__(self, agent: Agent, host: Host, transforms: Transforms) -> None:
        driver = driver_for(agent.camera, agent.options.devices)  # first, so that its failure leaves no node behind
        node = host.make_node(agent)
        self._clock = RoundClock(node)
        super().__init__(agent, host, node, self._clock.now)
        context = self.context
        self._expected_rate = 0.0 if self._clock.simulated else self.options.rate  # a simulator may be slow
        self._last_deadline: float | None = None  # [s] on that clock
        self._pose = PoseSource(context, agent, transforms) if agent.camera.is_mobile else None
        other_fleets = OtherFleets(context, agent, host.topics, host.alone)
        self._discovery = Discovery(context, agent, other_fleets, self.session, host.options.timeout)
        self._settings = to_text({**host.settings, **camera_settings(agent.camera)})
        self._saved = StateFile(
            state_path(agent.camera, self.options, host.fleet), warn=lambda text: node.get_logger().warning(text)
        )
        self._look_orders = LookOrderReceiver(context, self._saved, on_order=self.report_changes)
        self._holds = HoldReceiver(context, self._saved, self.boundary, obey=self._hold)
        self._reported: Hashable = None  # the conditions when they were last published
        self._pose_due = time.monotonic() + start_up_time(self.options.timeout)
        self._joint_states = None
        if isinstance(driver, GimbalDriver):
            connect_gimbal(node, driver)
        if driver:
            self.actuator = MotorActuator(agent, driver, self._saved, lambda text: node.get_logger().info(text))
            self._joint_states = JointStates(node, agent.camera, driver, wait=self.options.timeout)

    def start(self) -> None:
        super().start()
        node, wrap, clock = self.node, self.boundary.wrap, self._clock.for_timers
        self._holds.start()
        self._look_orders.open()
        self.actuator.start()
        self._round_timer = node.create_timer(1 / self.options.rate, wrap(self._on_deadline), clock=clock)
        if self._pose:
            node.create_timer(1 / self.options.rate, self._follow_pose_after_failure, clock=clock)
        node.create_timer(self._discovery.period, wrap(self._announce), clock=clock)

    def on_action(self, name: str) -> None:
        self._discovery.peers.heard_from(name, self.links.latest[name].epoch, self._clock.now())

    def health(self) -> Health:
        health = super().health()
        self.actuator.report_device(health)
        health.problems.sort(key=lambda problem: problem != health.values.get("private"))  # the most urgent first
        health.values |= {"settings": self._settings, "sees_world": self.host.sees_world()}
        if self.boundary.failure:
            return health
        self._clock.report(health)
        self._discovery.report(health)
        self._look_orders.report(health)
        self._saved.report(health)
        report_wrong_types(self.node, self.host.topics(), health)
        if self._pose and (problem := self._pose.problem()):
            is_starting = time.monotonic() < self._pose_due
            health.problem(WARN if is_starting else ERROR, f"still starting: {problem}" if is_starting else problem)
        return health

    def report_changes(self) -> None:
        conditions = self.actuator.conditions(), self._look_orders.target
        before, self._reported = self._reported, conditions
        if before not in (None, conditions):
            self.host.diagnostics.publish([self.health()])

    def _on_deadline(self) -> None:
        # Under load, Jazzy may call a timer again at the same simulated time, and then skip the call that was due next.
        if self._clock.simulated and self._clock.now() == self._last_deadline:
            self._round_timer.reset()
            return
        self._last_deadline = self._clock.now()

        if self.in_round:
            self._end_with_fresh_actions()

        # The policy's position, candidates, bandwidth and actions may change only here, between two rounds.
        located = self._pose is None or self._pose.update_agent()
        self._discovery.peers.update_agent()
        self.agent.set_bandwidth(self.node.get_parameter("neighbors").value)
        self.actuator.prepare(located)
        if located:
            self._pose_due = 0.0  # the robot has started

        self._look_orders.open()
        target = self._look_orders.target
        self.begin_round(located, ordered=self.agent.action_towards(target) if target else None)
        self.links.answer()
        if self._joint_states and self.state.view.aim:
            self._joint_states.publish(self.state.view.aim)

    def _follow_pose_after_failure(self) -> None:
        """The rounds have ended, but the robot drives on, and must not carry the camera onto a private zone."""
        if self.boundary.failure and self._pose and self._pose.update_agent():
            self.actuator.follow_pose()

    def _end_with_fresh_actions(self) -> None:
        now, max_age = self._clock.now(), _MAX_AGE / self.options.rate
        fresh = {name: action for name, action in self.links.latest.items() if now - action.time <= max_age}
        self.end_round(fresh)

    def _announce(self) -> None:
        position = self._pose.position() if self._pose else self.agent.camera.position
        gone = self._discovery.tick(position, self.epoch)
        if gone:  # at a low rate, the next round may be far off
            self.links.drop(gone)

    def _hold(self, held: bool) -> None:
        self.actuator.hold(held)
        self.report_changes()
