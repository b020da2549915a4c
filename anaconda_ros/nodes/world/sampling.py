"""The world node's part beside free-running cameras: it samples coverage, and relays an operator's orders."""

from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.world.look_orders import LookOrderDispatcher
from anaconda_ros.nodes.world.node import WorldNode
from anaconda_ros.nodes.world.subscriptions import CameraSubscriptions

_START_TIMEOUTS = 4  # wait at most this many timeouts for the site's cameras before the first sample


class Sampler:
    """A timer that scores the cameras' latest views at the rate of the rounds. The cameras do not depend on it."""

    def __init__(self, world: WorldNode) -> None:
        self._world = world
        self._unheard = {camera.id for camera in world.site.cameras}
        self._cameras = CameraSubscriptions(world, self._unheard.discard)
        self._look_orders = LookOrderDispatcher(world, self._cameras)
        self._holding_publisher = advertise(world, Bool, f"{world.fleet}/holding", LATCHED)
        world.create_service(SetBool, f"{world.fleet}/hold", self._on_hold_request)
        world.create_timer(1 / world.options.rate, self._sample, clock=world.round_clock.for_timers)
        world.create_timer(1.0, self._cameras.follow_graph, clock=world.round_clock.for_timers)

    def _sample(self) -> None:
        self._look_orders.check()
        if self._world.rounds or self._may_begin():
            self._world.score(self._cameras.recent_views(), self._cameras.neighbors)

    def _may_begin(self) -> bool:
        """Return whether to start scoring. A run of fixed length waits for all cameras, and others for the first."""
        world = self._world
        if not self._unheard or world.now() >= _START_TIMEOUTS * world.options.timeout:
            return True
        any_heard = len(self._unheard) < len(world.site.cameras)
        return any_heard and not world.options.horizon

    def _on_hold_request(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self._holding_publisher.publish(Bool(data=request.data))
        listeners = self._world.get_subscriptions_info_by_topic(self._holding_publisher.topic_name)
        cameras = len({(listener.node_namespace, listener.node_name) for listener in listeners})
        response.success = True
        response.message = f"told {cameras} cameras to {'hold' if request.data else 'resume'}"
        return response
