"""An operator's "look here": the world node picks the camera, and sees to it that one does turn."""

import math
from collections.abc import Container
from dataclasses import dataclass

import numpy as np
import shapely
from geometry_msgs.msg import PointStamped

from anaconda_ros.errors import InputError
from anaconda_ros.msg import Look
from anaconda_ros.nodes.camera.look_orders import LONGEST_LOOK
from anaconda_ros.nodes.endpoints import advertise, subscribe
from anaconda_ros.nodes.messages.qos import COMMANDS
from anaconda_ros.nodes.world.node import WorldNode
from anaconda_ros.nodes.world.subscriptions import CameraSubscriptions
from anaconda_ros.policies.team import Position
from anaconda_ros.site import Camera, Footprint
from anaconda_ros.site.model import private_ground
from anaconda_ros.srv import LookAt

_USUAL_LOOK = 30.0  # [s]
_TIME_TO_OBEY = 2.0  # [s], and three rounds
_TIME_TO_ARRIVE = 10.0  # [s] more, for a slow motor
_SAME_PLACE = 1.0  # [m]; two clicks never hit quite the same point


@dataclass
class _Errand:
    place: Position
    until: float  # [s] on the world node's clock, as are the deadlines
    others: list[str]  # the cameras to try next, the best first
    obey_by: float = math.inf  # put off while the camera sees the place, or is bound for it
    arrive_by: float = math.inf  # put off only while it sees the place
    seen_by: str | None = None  # the last camera that did
    logged_fault: bool = False  # so that a camera which nobody can relieve is not logged every round


class Operator:
    """Serves `look_at`, and takes rviz's Publish Point on `clicked_point`."""

    def __init__(self, world: WorldNode, cameras: CameraSubscriptions) -> None:
        self._world, self._cameras = world, cameras
        self._errands: dict[str, _Errand] = {}  # by the camera that was asked
        self._publisher = advertise(world, Look, f"{world.fleet}/looking", COMMANDS)
        world.create_service(LookAt, f"{world.fleet}/look_at", self._on_request)
        subscribe(world, PointStamped, f"{world.fleet}/clicked_point", self._on_click, COMMANDS)  # no click may be lost

    def check(self) -> None:
        """Each round, for as long as a look lasts. If its camera fails it, the next best is asked."""
        for name, errand in list(self._errands.items()):
            if self._world.now() >= errand.until:
                self._end(name)
            elif fault := self._watch(name, errand):
                self._relieve(name, errand, fault)

    def _watch(self, name: str, errand: _Errand) -> str | None:
        """Note the camera's progress. Returns how it has failed the errand, if it has."""
        if name not in self._running():
            return "has stopped, and cannot look at"
        action, now = self._cameras.actions[name], self._world.now()
        if _shows(action.footprint, errand.place):
            errand.seen_by = name
            errand.logged_fault = False
            self._set_deadlines(errand)
        elif action.bound_for and _shows(action.bound_for, errand.place):
            errand.obey_by = now + self._time_to_obey()

        if now > errand.obey_by:
            return "has turned away from" if errand.seen_by == name else "has not turned to"
        if now > errand.arrive_by:
            return "has not arrived at"
        return None

    def _relieve(self, name: str, errand: _Errand, fault: str) -> None:
        """With no other to ask, the camera keeps the errand: it may yet get there, or another may come free."""
        other = self._next_free(errand)
        if other:
            del self._errands[name]
            self._tell(name, errand.place, 0.0)
            self._send(other, errand)
            self._log_fault(name, fault, errand.place, other)
        elif not errand.logged_fault:
            errand.logged_fault = True
            self._log_fault(name, fault, errand.place, None)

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
        """The camera that was asked, and that in words. Raises InputError."""
        world, place = self._world, (point.point.x, point.point.y)
        if point.header.frame_id not in ("", world.options.frame):
            raise InputError(f"the point is in the frame {point.header.frame_id[:64]!r}, not {world.options.frame!r}")
        if not (all(map(math.isfinite, place)) and 0 <= seconds <= LONGEST_LOOK):
            raise InputError(f"the point must be finite, and the seconds from 0 to {LONGEST_LOOK:g}")
        if shapely.intersects_xy(private_ground(world.site), *place):
            raise InputError(f"{_in_words(place)} is in a private zone")
        names = [camera.id for camera in self._best_placed(place)]
        if not names:
            raise InputError(f"no running camera that stands on a mast can turn to {_in_words(place)}")
        seconds = seconds or _USUAL_LOOK
        name = names[0]
        self._begin(name, _Errand(place, until=world.now() + seconds, others=names))
        return name, f"{name} is asked to look at {_in_words(place)} for {seconds:g} s"

    def _begin(self, name: str, errand: _Errand) -> None:
        """The newest look comes first. It replaces any for its place; one for elsewhere must find another camera."""
        earlier = self._errands.pop(name, None)  # not called off, or the camera might turn away in between
        for other, its_errand in list(self._errands.items()):
            if _is_same(its_errand.place, errand.place):
                self._end(other)
        self._send(name, errand)

        if earlier and not _is_same(earlier.place, errand.place):
            instead = self._next_free(earlier)
            if instead:
                self._send(instead, earlier)
            self._log_fault(name, "is called away from", earlier.place, instead)

    def _end(self, name: str) -> None:
        errand = self._errands.pop(name)
        self._tell(name, errand.place, 0.0)
        if errand.seen_by is None:
            self._world.get_logger().warning(f"the look at {_in_words(errand.place)} has ended, and no camera saw it")

    def _best_placed(self, place: Position) -> list[Camera]:
        """The nearest first, since it sees the most detail; but last those on another errand."""
        site = self._world.site
        running = self._running()
        able = [
            camera
            for camera, footprints in zip(site.cameras, site.actions, strict=True)
            if camera.id in running and len(footprints) > 1 and not camera.is_mobile
            if shapely.intersects_xy([footprint.shape for footprint in footprints], *place).any()
        ]

        def is_busy(camera: Camera) -> bool:
            return camera.id in self._errands and not _is_same(self._errands[camera.id].place, place)

        return sorted(able, key=lambda camera: (is_busy(camera), camera.distance(place)))

    def _next_free(self, errand: _Errand) -> str | None:
        running = self._running()
        return next((name for name in errand.others if name in running and name not in self._errands), None)

    def _running(self) -> Container[str]:
        options = self._world.options
        return self._cameras.views(max(options.timeout, 3 / options.rate))  # a round may outlast the timeout

    def _send(self, name: str, errand: _Errand) -> None:
        errand.others = [other for other in errand.others if other != name]
        errand.logged_fault = False
        self._set_deadlines(errand)
        self._errands[name] = errand
        seconds = max(0.0, errand.until - self._world.now())  # it may have run out since the last round
        self._tell(name, errand.place, seconds)

    def _set_deadlines(self, errand: _Errand) -> None:
        errand.obey_by = self._world.now() + self._time_to_obey()
        errand.arrive_by = errand.obey_by + _TIME_TO_ARRIVE

    def _time_to_obey(self) -> float:
        return _TIME_TO_OBEY + 3 / self._world.options.rate

    def _tell(self, name: str, place: Position, seconds: float) -> None:
        self._publisher.publish(Look(camera_id=name, position=np.array(place), seconds=seconds))

    def _log_fault(self, name: str, fault: str, place: Position, instead: str | None) -> None:
        remedy = f"{instead} is asked instead" if instead else "no other camera can"
        self._world.get_logger().warning(f"{name} {fault} {_in_words(place)}; {remedy}")


def _shows(footprint: Footprint, place: Position) -> bool:
    return bool(shapely.intersects_xy(footprint.shape, *place))


def _is_same(place: Position, other: Position) -> bool:
    return math.dist(place, other) <= _SAME_PLACE


def _in_words(place: Position) -> str:
    return "({:.1f}, {:.1f})".format(*place)
