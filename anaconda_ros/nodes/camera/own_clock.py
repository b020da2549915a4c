"""A camera on its own clock: it needs no other process, and may drive a device or ride on a robot."""

from collections import deque

from sensor_msgs.msg import JointState
from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.device import driver_for
from anaconda_ros.nodes.camera.discovery.announcements import Discovery
from anaconda_ros.nodes.camera.gimbal import connect_gimbal
from anaconda_ros.nodes.camera.motor_actuator import MotorActuator
from anaconda_ros.nodes.camera.node import CameraNode
from anaconda_ros.nodes.camera.pose import PoseSource
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.options import Options
from anaconda_ros.nodes.runtime import round_clock
from anaconda_ros.nodes.subscription import subscribe
from anaconda_ros.ptz.gimbal import GimbalDriver, to_joints

_FRESH = 1.5  # periods: two cameras at one rate may tick in either order, so allow half a period more
_RECENT = 20  # rounds over which missed deadlines are judged
_SLOW_SHARE, _RATE_NOISE = 0.7, 0.1  # a camera is slow below this share of its rate, less this many rounds a second


class OwnClockCamera(CameraNode):
    """Ends each round at its own deadline, with whatever has come by then."""

    def __init__(self, agent: Agent, options: Options, fleet: str) -> None:
        super().__init__(agent, options, fleet)
        self._round_clock = round_clock(self)
        self._recently_chosen: deque[int] = deque(maxlen=_RECENT)  # how many neighbours, in each round
        self._recently_heard: deque[int] = deque(maxlen=_RECENT)
        self._pose = PoseSource(self, agent, options.frame, self.now) if agent.camera.pose_topic else None
        self._discovery = Discovery(self)
        driver = driver_for(agent.camera, options.devices)
        if isinstance(driver, GimbalDriver):
            connect_gimbal(self, driver)
        if driver:
            self.actuator = MotorActuator(agent, driver, options.devices, lambda text: self.get_logger().info(text))
            self._joints_publisher = self.create_publisher(JointState, "joint_states", 1)
        self.create_service(SetBool, "hold", self._on_hold_request)

    def start(self) -> None:
        subscribe(self, Bool, f"{self.fleet}/holding", lambda message: self.actuator.hold(message.data), LATCHED)
        if isinstance(self.actuator, MotorActuator):
            self.actuator.motor.start()
        self.create_timer(1 / self.options.rate, self._on_deadline, clock=self._round_clock)
        self.create_timer(self._discovery.period, self._announce, clock=self._round_clock)

    def now(self) -> float:
        return self._round_clock.now().nanoseconds / 1e9

    def on_action(self, name: str) -> None:
        self._discovery.peers.heard_from(name, self.links.latest[name].epoch, self.now())

    def health(self) -> Health:
        health = super().health()
        self._discovery.report(health)
        if self._pose and self._pose.problem():
            health.problem(ERROR, self._pose.problem())

        chosen, heard = sum(self._recently_chosen), sum(self._recently_heard)
        if len(self._recently_chosen) == _RECENT and heard < chosen / 2:
            health.problem(WARN, f"missed {chosen - heard} of its neighbours' last {chosen} deadlines")

        rate = health.values["rate"]
        if self.get_parameter("use_sim_time").value:
            if not self.now():
                health.problem(ERROR, "use_sim_time is set, and no time has come on /clock")
        elif self.round > _RECENT and rate < _SLOW_SHARE * self.options.rate - _RATE_NOISE:
            health.problem(WARN, f"runs {rate} rounds a second, not {self.options.rate:g}")
        return health

    def _on_deadline(self) -> None:
        if self.in_round:
            self._end_with_fresh_actions()

        # Only between two rounds may the policy's world change.
        located = self._pose is None or self._pose.follow()
        self._discovery.peers.update_agent()
        self.agent.set_bandwidth(self.get_parameter("neighbors").value)
        self.actuator.prepare()

        self.begin_round(located)
        self._publish_joints()

    def _end_with_fresh_actions(self) -> None:
        now, max_age = self.now(), _FRESH / self.options.rate
        # Simulated time may jump back, so an age can be negative.
        fresh = {name: action for name, action in self.links.latest.items() if abs(now - action.time) <= max_age}
        self._recently_chosen.append(len(self.links.neighbors))
        self._recently_heard.append(len(fresh))
        self.end_round(fresh)

    def _publish_joints(self) -> None:
        aim = self.pointing.view.aim
        if aim and isinstance(self.actuator, MotorActuator):
            joints = JointState(name=[f"{self.id}_pan", f"{self.id}_tilt"], position=to_joints(aim.pan, aim.tilt))
            joints.header.stamp = self.get_clock().now().to_msg()
            self._joints_publisher.publish(joints)

    def _announce(self) -> None:
        located = self._pose is None or not self._pose.problem()
        gone = self._discovery.tick(located)
        remaining = [name for name in self.links.neighbors if name not in gone]
        if remaining != self.links.neighbors:  # at a low rate, the next round may be far off
            self.links.listen_to(remaining)

    def _on_hold_request(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self.actuator.hold(request.data)
        response.success = True
        response.message = f"{self.id} is {'held' if request.data else 'released'}"
        return response
