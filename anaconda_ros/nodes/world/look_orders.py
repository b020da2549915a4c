"""Look orders: an operator names a point, and the world node picks a camera and checks that it turns there."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from geometry_msgs.msg import PointStamped

from anaconda_ros.errors import InputError
from anaconda_ros.msg import Look
from anaconda_ros.nodes.camera.orders.look import LONGEST_LOOK
from anaconda_ros.nodes.endpoints import advertise, subscribe
from anaconda_ros.nodes.messages.checks import frame_name
from anaconda_ros.nodes.messages.qos import COMMANDS
from anaconda_ros.nodes.world.node import WorldNode
from anaconda_ros.nodes.world.subscriptions import CameraSubscriptions
from anaconda_ros.policies.team import Position
from anaconda_ros.site import Camera, Footprint
from anaconda_ros.site.model import private_ground
from anaconda_ros.srv import LookAt

_DEFAULT_SECONDS = 30.0  # [s]
_TIME_TO_OBEY = 2.0  # [s], plus three rounds
_TIME_TO_ARRIVE = 10.0  # [s] more, for a slow motor
_SAME_PLACE = 1.0  # [m]; two clicks never hit quite the same point


@dataclass
class _LookOrder:
    """A look order that is in progress."""

    place: Position
    until: float  # [s] on the world node's clock, as are the deadlines
    fallbacks: list[str]  # the cameras to try next, the best first
    obey_by: float = math.inf  # extended while the camera sees the place, or is turning to it
    arrive_by: float = math.inf  # extended only while it sees the place
    seen_by: str | None = None  # the last camera that saw it
    logged_fault: bool = False  # a failure with no replacement is logged only once


class LookOrderDispatcher:
    """A dispatcher of look orders, which come from the `look_at` service and from rviz's Publish Point."""

    def __init__(self, world: WorldNode, cameras: CameraSubscriptions) -> None:
        self._world, self._cameras = world, cameras
        self._orders: dict[str, _LookOrder] = {}  # by the camera that was asked
        # A camera that was down missed the end of its order, and will resume it. These are the places and the ends.
        self._withdrawn: dict[str, tuple[Position, float]] = {}
        self._publisher = advertise(world, Look, f"{world.fleet}/looking", COMMANDS)
        world.create_service(LookAt, f"{world.fleet}/look_at", self._on_request)
        subscribe(world, PointStamped, f"{world.fleet}/clicked_point", self._on_click, COMMANDS)  # no click may be lost

    def check(self) -> None:
        """Check every order, once a round. If its camera has failed, ask the next best one."""
        for name, order in list(self._orders.items()):
            if self._world.now() >= order.until:
                self._end(name)
            elif fault := self._check_progress(name, order):
                self._reassign(name, order, fault)
        for name, (place, until) in list(self._withdrawn.items()):
            if self._world.now() >= until:
                del self._withdrawn[name]
            elif self._has_an_order(name):
                self._publish(name, place, 0.0)

    def _has_an_order(self, name: str) -> bool:
        """Return whether a running camera says that it has a look order."""
        monitor = self._world.monitor
        return bool(monitor and monitor.value(name, "looking_at") and name in self._cameras.recent_views())

    def _withdraw(self, name: str) -> _LookOrder:
        order = self._orders.pop(name)
        self._withdrawn[name] = order.place, order.until
        self._publish(name, order.place, 0.0)
        return order

    def _check_progress(self, name: str, order: _LookOrder) -> str | None:
        """Record the camera's progress. If it has failed the order, return how."""
        if name not in self._cameras.recent_views():
            return "has stopped, and cannot look at"
        action, now = self._cameras.actions[name], self._world.now()
        if _shows(action.footprint, order.place):
            order.seen_by = name
            order.logged_fault = False
            self._set_deadlines(order)
        elif action.bound_for and _shows(action.bound_for, order.place):
            order.obey_by = now + self._time_to_obey()

        if now > order.obey_by:
            return "has turned away from" if order.seen_by == name else "has not turned to"
        if now > order.arrive_by:
            return "has not arrived at"
        return None

    def _reassign(self, name: str, order: _LookOrder, fault: str) -> None:
        """Pass the order to the next free camera. With none free, this one keeps it, and may still succeed."""
        other = self._next_free(order)
        if other:
            self._withdraw(name)
            self._send(other, order)
            self._log_fault(name, fault, order.place, other)
        elif not order.logged_fault:
            order.logged_fault = True
            self._log_fault(name, fault, order.place, None)
        elif not self._has_an_order(name):  # it may have restarted without its state file
            self._publish(name, order.place, max(0.0, order.until - self._world.now()))

    def _on_request(self, request: LookAt.Request, response: LookAt.Response) -> LookAt.Response:
        try:
            response.camera_id, response.message = self._look_at(request.point, request.seconds)
            response.success = True
        except InputError as error:
            response.message = str(error)
        return response

    def _on_click(self, point: PointStamped) -> None:
        try:
            self._world.get_logger().info(self._look_at(point, 0.0)[1])
        except InputError as error:
            self._world.get_logger().warning(str(error))

    def _look_at(self, point: PointStamped, seconds: float) -> tuple[str, str]:
        """Start an order, and return its camera and a message for the user. Raises InputError."""
        world, place = self._world, (point.point.x, point.point.y)
        if frame_name(point.header.frame_id) not in ("", world.options.frame):
            raise InputError(f"the point is in the frame {point.header.frame_id[:64]!r}, not {world.options.frame!r}")
        if not (all(map(math.isfinite, place)) and 0 <= seconds <= LONGEST_LOOK):
            raise InputError(f"the point must be finite, and the seconds from 0 to {LONGEST_LOOK:g}")
        if shapely.intersects_xy(private_ground(world.site), *place):
            raise InputError(f"{_as_text(place)} is in a private zone")
        names = [camera.id for camera in self._best_placed(place)]
        if not names:
            raise InputError(f"no running stationary camera can turn to {_as_text(place)}")
        seconds = seconds or _DEFAULT_SECONDS
        name = names[0]
        self._begin(name, _LookOrder(place, until=world.now() + seconds, fallbacks=names))
        return name, f"{name} is asked to look at {_as_text(place)} for {seconds:g} s"

    def _begin(self, name: str, order: _LookOrder) -> None:
        """Give a camera a new order. It replaces any order for the same place, and displaces the camera's old one."""
        earlier = self._orders.pop(name, None)  # not cancelled, or the camera might turn away in between
        for other, its_order in list(self._orders.items()):
            if _is_same(its_order.place, order.place):
                self._end(other)
        self._send(name, order)

        if earlier and not _is_same(earlier.place, order.place):
            instead = self._next_free(earlier)
            if instead:
                self._send(instead, earlier)
            self._log_fault(name, "has a newer order, and no longer looks at", earlier.place, instead)

    def _end(self, name: str) -> None:
        order = self._withdraw(name)
        if order.seen_by is None:
            self._warn(name, f"the look at {_as_text(order.place)} has ended, and no camera saw it")

    def _best_placed(self, place: Position) -> list[Camera]:
        """Return the cameras that can see the place: free ones first, and among those the nearest."""
        site = self._world.site
        running = self._cameras.recent_views()
        able = [
            camera
            for camera, footprints in zip(site.cameras, site.actions, strict=True)
            if camera.id in running and len(footprints) > 1 and not camera.is_mobile
            if shapely.intersects_xy([footprint.shape for footprint in footprints], *place).any()
        ]

        def is_busy(camera: Camera) -> bool:
            return camera.id in self._orders and not _is_same(self._orders[camera.id].place, place)

        return sorted(able, key=lambda camera: (is_busy(camera), camera.distance(place)))

    def _next_free(self, order: _LookOrder) -> str | None:
        running = self._cameras.recent_views()
        return next((name for name in order.fallbacks if name in running and name not in self._orders), None)

    def _send(self, name: str, order: _LookOrder) -> None:
        order.fallbacks = [other for other in order.fallbacks if other != name]
        order.logged_fault = False
        self._set_deadlines(order)
        self._orders[name] = order
        self._withdrawn.pop(name, None)
        seconds = max(0.0, order.until - self._world.now())  # it may have run out since the last round
        self._publish(name, order.place, seconds)

    def _set_deadlines(self, order: _LookOrder) -> None:
        order.obey_by = self._world.now() + self._time_to_obey()
        order.arrive_by = order.obey_by + _TIME_TO_ARRIVE

    def _time_to_obey(self) -> float:
        return _TIME_TO_OBEY + 3 / self._world.options.rate

    def _publish(self, name: str, place: Position, seconds: float) -> None:
        self._publisher.publish(Look(camera_id=name, position=np.array(place), seconds=seconds))

    def _log_fault(self, name: str, fault: str, place: Position, instead: str | None) -> None:
        remedy = f"{instead} is asked instead" if instead else "no other camera can take over"
        self._warn(name, f"{name} {fault} {_as_text(place)}; {remedy}")

    def _warn(self, name: str, text: str) -> None:
        self._world.get_logger().warning(text)
        if self._world.monitor:
            self._world.monitor.log.add(name, "look", text)


def _shows(footprint: Footprint, place: Position) -> bool:
    return bool(shapely.intersects_xy(footprint.shape, *place))


def _is_same(place: Position, other: Position) -> bool:
    return math.dist(place, other) <= _SAME_PLACE


def _as_text(place: Position) -> str:
    return "({:.1f}, {:.1f})".format(*place)
