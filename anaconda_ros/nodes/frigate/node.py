"""The bridge as a ROS node: MQTT messages and the cameras' actions in, detections and diagnostics out."""

import threading
import time
from collections.abc import Sequence
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Point, Pose, PoseArray, Quaternion
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_msgs.msg import Header

from anaconda_ros.msg import CameraAction
from anaconda_ros.nodes.clock import steady_clock
from anaconda_ros.nodes.diagnostics import status_from
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.frigate.bridge import Bridge, BridgeSettings
from anaconda_ros.nodes.frigate.broker import Broker
from anaconda_ros.nodes.frigate.connection import Connection
from anaconda_ros.nodes.frigate.sources import BridgedCamera
from anaconda_ros.nodes.frigate.tracker import ObjectTracker
from anaconda_ros.nodes.guarded_subscription import GuardedSubscription, SubscriptionGuard
from anaconda_ros.nodes.health import ERROR, Health
from anaconda_ros.nodes.messages.actions import read_action
from anaconda_ros.nodes.messages.checks import MalformedError
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.runtime import Runtime
from anaconda_ros.site import Site
from anaconda_ros.site.view import NO_ACTION

# It lacks the prefix that cameras have, so that `anaconda-ros status` does not list it as a camera.
_DIAGNOSTICS_NAME = "anaconda_ros_frigate"
_DETECTIONS = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.VOLATILE)
_MOST_ACTIONS = 250.0  # per second, from one camera
_LEAST_ZOOM = 1e-3


def run_bridge(
    runtime: Runtime, site: Site, sources: Sequence[BridgedCamera], settings: BridgeSettings, broker: Broker
) -> None:
    """Run the bridge until a signal stops it."""
    with runtime.executor() as executor:
        node = FrigateNode(site, sources, settings, broker)
        executor.add_node(node)
        node.connection.start()
        try:
            runtime.spin(executor)
        finally:
            node.connection.stop()


class FrigateNode(Node):
    """The bridge's node, in the fleet's namespace. The broker is not a ROS parameter, since anyone can read those."""

    def __init__(self, site: Site, sources: Sequence[BridgedCamera], settings: BridgeSettings, broker: Broker) -> None:
        super().__init__("frigate_bridge", namespace=settings.fleet)
        self._broker, self._frame = broker, settings.frame
        self._bridge = Bridge(site, sources, settings, log=self._warn)
        self._lock = threading.Lock()  # guards the bridge, which the connection's thread uses too
        self.connection = Connection(broker, self._bridge.topics, self._on_state, self._on_message)
        self._logged: list[str] = []  # the problems of the last report

        ids = [source.camera.id for source in sources]
        self._detections = {name: advertise(self, PoseArray, f"{name}/detections", _DETECTIONS) for name in ids}
        topics = {self.resolve_topic_name(name) for name in ("/diagnostics", "diagnostics")}
        self._diagnostics = [advertise(self, DiagnosticArray, topic, 5) for topic in topics]
        self._guard = SubscriptionGuard(self, _MOST_ACTIONS)
        self._actions = [self._to_actions(each) for each in self._bridge.trackers.values() if not each.fixed_aim]

        self.create_timer(1 / settings.rate, self._publish, clock=steady_clock())
        self.create_timer(1.0, self._follow_cameras, clock=steady_clock())
        self.create_timer(1.0, self._report, clock=steady_clock())

    def _to_actions(self, tracker: ObjectTracker) -> GuardedSubscription:
        """Return a subscription to a camera's actions. It is not open yet."""
        topic = self.resolve_topic_name(f"{tracker.source.camera.id}/action")
        return self._guard.subscription(CameraAction, topic, partial(self._on_action, tracker), LATCHED)

    def _follow_cameras(self) -> None:
        """Subscribe only to running cameras. A subscription creates its topic, and `status` would then list it."""
        for subscription in self._actions:
            if self.count_publishers(subscription.topic):
                subscription.open()
            else:
                subscription.close()

    def _on_action(self, tracker: ObjectTracker, message: CameraAction) -> None:
        action = read_action(tracker.source.camera.id, message, time.monotonic())
        if action.aim and action.aim.zoom < _LEAST_ZOOM:
            raise MalformedError("a zoom that is negative or almost zero")
        is_moving = action.action == NO_ACTION and action.footprint.shape.is_empty
        with self._lock:
            tracker.on_action(None if is_moving else action.aim, action.time)

    def _on_state(self, connected: bool) -> None:
        with self._lock:
            if connected:
                self._bridge.on_connect(time.monotonic())
                self.get_logger().info(f"listening to {self._broker}")
            else:
                self._bridge.on_disconnect()

    def _on_message(self, topic: str, payload: bytes, retained: bool) -> None:
        with self._lock:
            self._bridge.on_message(topic, payload, retained=retained, now=time.monotonic(), wall_time=time.time())

    def _publish(self) -> None:
        with self._lock:
            detections = self._bridge.detections(time.monotonic())
        header = Header(stamp=self.get_clock().now().to_msg(), frame_id=self._frame)
        for name, places in detections.items():
            poses = [Pose(position=Point(x=x, y=y), orientation=Quaternion(w=1.0)) for x, y in places]
            self._detections[name].publish(PoseArray(header=header, poses=poses))

    def _report(self) -> None:
        health = Health(_DIAGNOSTICS_NAME, values={"fleet": self.get_namespace(), "broker": self._broker})
        problem = self.connection.problem  # read once, since the other thread may clear it
        if problem:
            health.problem(ERROR, problem)
        with self._lock:
            self._bridge.report(health, time.monotonic())
        for text in health.problems:
            if text not in self._logged:
                self._warn(text)
        self._logged = list(health.problems)

        # Rejected actions have been logged already. Their counts get a prefix, since events use the same keys.
        self._guard.report(health, prefix="action_")

        message = DiagnosticArray(header=Header(stamp=self.get_clock().now().to_msg()), status=[status_from(health)])
        for publisher in self._diagnostics:
            publisher.publish(message)

    def _warn(self, text: str) -> None:
        self.get_logger().warning(text)
