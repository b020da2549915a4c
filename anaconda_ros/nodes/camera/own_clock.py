"""A camera on its own clock: it needs no other process, and may drive a device or ride on a robot."""

from collections import deque
from collections.abc import Collection

from sensor_msgs.msg import JointState
from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from anaconda_ros.nodes.camera.actuator import MotorMount, driver_for
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.discovery import Discovery
from anaconda_ros.nodes.camera.gimbal import wire_gimbal
from anaconda_ros.nodes.camera.node import CameraNode
from anaconda_ros.nodes.camera.pose import PoseSource
from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.nodes.messages import LATEST
from anaconda_ros.nodes.options import Options
from anaconda_ros.nodes.runtime import pace_of
from anaconda_ros.ptz.gimbal import GimbalDriver, to_joints

_FRESH = 1.5  # periods: two cameras at one rate may tick in either order, so allow half a period more
_RENEW_AFTER = 60.0  # [s] any sooner, and renewals would feed the congestion that keeps subscriptions from matching
_RECENT = 20  # rounds over which missed deadlines are judged


class ClockedCamera(CameraNode):
    """Ends each round at its own deadline, with whatever has come by then."""

    def __init__(self, agent: Agent, options: Options, fleet: str) -> None:
        super().__init__(agent, options, fleet)
        self._simulated_time = self.get_parameter("use_sim_time").value
        self._pace = pace_of(self)
        self._recent: deque[tuple[int, int]] = deque(maxlen=_RECENT)  # neighbours chosen and heard
        self._silent: dict[str, int] = {}  # for how many rounds in a row
        self._pose = PoseSource(self, agent, options.frame, self.now) if agent.camera.pose_topic else None
        self._discovery = Discovery(self, agent, fleet, self.session, options.timeout, self.refusals, self.now)
        if driver := driver_for(agent.camera, options.devices):
            if isinstance(driver, GimbalDriver):
                wire_gimbal(self, driver)
            self.mount = MotorMount(agent, driver, options.devices, lambda text: self.get_logger().info(text))
            self._joints = self.create_publisher(JointState, "joint_states", 1)
        self.create_service(SetBool, "hold", self._on_hold_request)
        self.create_subscription(Bool, f"{fleet}/holding", lambda message: self.mount.hold(message.data), LATEST)

    def start(self) -> None:
        if isinstance(self.mount, MotorMount):
            self.mount.motor.start()
        self.create_timer(1 / self.options.rate, self._tick, clock=self._pace)
        self.create_timer(self._discovery.period, self._announce, clock=self._pace)

    def now(self) -> float:
        return self._pace.now().nanoseconds / 1e9

    def on_heard(self, name: str) -> None:
        self._discovery.heard_from(name, self.listener.heard[name].epoch)

    def _tick(self) -> None:
        if self.in_round:
            now, fresh = self.now(), _FRESH / self.options.rate
            heard = {name: action for name, action in self.listener.heard.items() if abs(now - action.time) <= fresh}
            self._recent.append((len(self.listener.inlets), len(heard)))
            self.finish(heard)
            self._renew_the_silent(heard)
        located = self._pose is None or self._pose.follow()
        self._discovery.update_candidates()
        self.agent.set_bandwidth(self.get_parameter("neighbors").value)
        self.mount.prepare()
        self.begin(located)
        if isinstance(self.mount, MotorMount) and (aim := self.outlook.aim):
            joints = JointState(name=[f"{self.id}_pan", f"{self.id}_tilt"], position=to_joints(aim.pan, aim.tilt))
            joints.header.stamp = self.get_clock().now().to_msg()
            self._joints.publish(joints)

    def _renew_the_silent(self, heard: Collection[str]) -> None:
        """A neighbour that announces itself, but whose actions never come, may just need a new subscription."""
        self._silent = {name: self._silent.get(name, 0) + 1 for name in self.listener.inlets if name not in heard}
        patience = max(5, round(_RENEW_AFTER * self.options.rate))
        self.listener.renew([name for name, rounds in self._silent.items() if rounds % patience == 0])

    def _announce(self) -> None:
        silent = self._discovery.tick(self.epoch, located=self._pose is None or not self._pose.problem())
        if any(name in self.listener.inlets for name in silent):  # a slow camera must not wait for its next round
            self.listener.listen_to([name for name in self.listener.inlets if name not in silent])

    def _on_hold_request(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self.mount.hold(request.data)
        response.success, response.message = True, f"{self.id} is {'held' if request.data else 'released'}"
        return response

    def health(self) -> Health:
        health = super().health()
        self._discovery.report(health)
        if self._pose and (problem := self._pose.problem()):
            health.problem(ERROR, problem)
        chosen, heard = (sum(counts) for counts in zip((0, 0), *self._recent, strict=True))
        if len(self._recent) == _RECENT and heard < chosen / 2:
            health.problem(WARN, f"missed {chosen - heard} of its neighbours' last {chosen} deadlines")
        if self._simulated_time and not self.now():
            health.problem(ERROR, "use_sim_time is set, and no time has come on /clock")
        elif (
            not self._simulated_time and self.round > _RECENT and health.values["rate"] < 0.7 * self.options.rate - 0.1
        ):
            health.problem(WARN, f"runs {health.values['rate']} rounds a second, not {self.options.rate:g}")
        return health
