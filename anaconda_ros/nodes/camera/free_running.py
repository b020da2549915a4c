"""A camera on its own clock: it needs no other process, and may drive a device or ride on a robot."""

from collections import deque

from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.discovery.announcements import Discovery
from anaconda_ros.nodes.camera.hardware.device import driver_for
from anaconda_ros.nodes.camera.hardware.gimbal import connect_gimbal
from anaconda_ros.nodes.camera.hardware.joint_states import JointStates
from anaconda_ros.nodes.camera.hardware.motor_actuator import MotorActuator
from anaconda_ros.nodes.camera.host import Host
from anaconda_ros.nodes.camera.look_orders import LookOrderReceiver
from anaconda_ros.nodes.camera.node import CameraNode
from anaconda_ros.nodes.camera.pose.source import PoseSource
from anaconda_ros.nodes.clock import RoundClock
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.ptz.gimbal import GimbalDriver

_FRESH = 1.5  # periods: two cameras at one rate may tick in either order, so allow half a period more
_RECENT = 20  # rounds over which missed deadlines are judged
_SLOW_SHARE, _RATE_NOISE = 0.7, 0.1  # a camera is slow below this share of its rate, less this many rounds a second


class FreeRunningCamera(CameraNode):
    """Ends each round at its own deadline, with whatever has come by then."""

    def __init__(self, agent: Agent, host: Host) -> None:
        driver = driver_for(agent.camera, agent.options.devices)  # first, so that its failure leaves no node behind
        super().__init__(agent, host)
        self._round_clock = RoundClock(self)
        self._last_deadline: float | None = None  # [s] on that clock
        self._recently_chosen: deque[int] = deque(maxlen=_RECENT)  # how many neighbours, in each round
        self._recently_heard: deque[int] = deque(maxlen=_RECENT)
        self._pose = PoseSource(self) if agent.camera.is_mobile else None
        self._discovery = Discovery(self)
        self._looking = LookOrderReceiver(self)
        self._joint_states = None
        if isinstance(driver, GimbalDriver):
            connect_gimbal(self, driver)
        if driver:
            self.actuator = MotorActuator(
                agent, driver, self.options.devices, lambda text: self.get_logger().info(text)
            )
            self._joint_states = JointStates(self, agent.camera, driver, wait=self.options.timeout)
        self.create_service(SetBool, f"{self.fleet}/{self.id}/hold", self._on_hold_request)

    def start(self) -> None:
        super().start()
        subscribe(self, Bool, f"{self.fleet}/holding", self.contained(self._on_holding), LATCHED)
        if isinstance(self.actuator, MotorActuator):
            self.actuator.motor.start()
        clock = self._round_clock.for_timers
        self._round_timer = self.create_timer(1 / self.options.rate, self.contained(self._on_deadline), clock=clock)
        self.create_timer(self._discovery.period, self.contained(self._announce), clock=clock)

    def now(self) -> float:
        return self._round_clock.now()

    def on_action(self, name: str) -> None:
        self._discovery.peers.heard_from(name, self.links.latest[name].epoch, self.now())

    def health(self) -> Health:
        health = super().health()
        if self.failure:
            return health
        self._round_clock.report(health)
        self._discovery.report(health)
        self._looking.report(health)
        if self._pose and (problem := self._pose.problem()):
            health.problem(ERROR, problem)

        chosen, heard = sum(self._recently_chosen), sum(self._recently_heard)
        if len(self._recently_chosen) == _RECENT and heard < chosen / 2:
            health.problem(WARN, f"missed {chosen - heard} of its neighbours' last {chosen} deadlines")

        rate = health.values["rate"]
        is_slow = self.round > _RECENT and rate < _SLOW_SHARE * self.options.rate - _RATE_NOISE
        if is_slow and not self._round_clock.simulated:  # a slow simulator is no fault of ours
            health.problem(WARN, f"runs {rate} rounds a second, not {self.options.rate:g}")
        return health

    def _on_deadline(self) -> None:
        # Under load, Jazzy may call a timer again at the same simulated time, and then skip the call that was due next.
        if self._round_clock.simulated and self.now() == self._last_deadline:
            self._round_timer.reset()
            return
        self._last_deadline = self.now()

        if self.in_round:
            self._end_with_fresh_actions()

        # Only between two rounds may the policy's world change.
        located = self._pose is None or self._pose.follow()
        self._discovery.peers.update_agent()
        self.agent.set_bandwidth(self.get_parameter("neighbors").value)
        self.actuator.prepare()

        self.begin_round(located, self._looking.action())
        self.links.answer()
        if self._joint_states and self.pointing.view.aim:
            self._joint_states.publish(self.pointing.view.aim)

    def _end_with_fresh_actions(self) -> None:
        now, max_age = self.now(), _FRESH / self.options.rate
        fresh = {name: action for name, action in self.links.latest.items() if now - action.time <= max_age}
        self._recently_chosen.append(len(self.links.neighbors))
        self._recently_heard.append(len(fresh))
        self.end_round(fresh)

    def _announce(self) -> None:
        position = self._pose.position() if self._pose else self.agent.camera.position
        gone = self._discovery.tick(position)
        if gone:  # at a low rate, the next round may be far off
            self.links.drop(gone)

    def _on_holding(self, message: Bool) -> None:
        self.actuator.hold(message.data)

    def _on_hold_request(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        if self.failure:
            response.message = f"{self.id} has failed, and does not move"
            return response
        self.actuator.hold(request.data)
        response.success = True
        response.message = f"{self.id} is {'held' if request.data else 'released'}"
        return response
