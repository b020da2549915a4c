"""The ROS side of `status`, `hold` and `look`: a short-lived node that finds a running fleet.

Each function searches for `wait` seconds. With None it takes its usual time, and on a network also waits for quiet
hosts, which are those with links by request: they announce themselves only every QUIET_PERIOD.
"""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Point, PointStamped
from rclpy.client import Client
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future
from std_srvs.srv import SetBool

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.bringup.isolation import QUIET_PERIOD, may_be_quiet
from anaconda_ros.nodes.diagnostics import healths_in
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.nodes.graph import cameras_in_graph
from anaconda_ros.nodes.health import WORLD, Health
from anaconda_ros.nodes.options import checked_namespace
from anaconda_ros.policies.team import Position
from anaconda_ros.site.ids import is_id
from anaconda_ros.srv import LookAt

_TIME_TO_LISTEN, _TIME_TO_SEARCH = 4.0, 5.0  # [s] unless the user gives --wait
_TIME_TO_MEET = 2.0  # [s] from a host's announcement to its first message
_TIME_TO_ANSWER = 5.0  # [s] for a world node that has been found


@contextmanager
def _node(namespace: str) -> Iterator[Node]:
    namespace = checked_namespace(namespace)
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    try:
        # The leading underscore hides it from `ros2 node list`.
        node = Node(f"_anaconda_ros_{os.getpid()}", namespace=namespace, start_parameter_services=False)
        try:
            yield node
        finally:
            node.destroy_node()
    finally:
        rclpy.try_shutdown()


def _spin(node: Node, seconds: float, until: Callable[[], bool] = lambda: False) -> None:
    deadline = time.monotonic() + seconds
    while not until() and time.monotonic() < deadline:
        rclpy.spin_once(node, timeout_sec=0.05)


def _longest_search(usual: float) -> float:
    """Return the seconds after which every host has announced itself.

    Fast DDS answers a new node only once, and the answer is lost if the node is still starting.
    """
    return QUIET_PERIOD + _TIME_TO_MEET if may_be_quiet() else usual


def _search(node: Node, wait: float | None, until: Callable[[], bool]) -> None:
    _spin(node, _longest_search(_TIME_TO_SEARCH) if wait is None else wait, until)


class FleetSurvey(NamedTuple):
    """The nodes that were found in one namespace."""

    reports: dict[str, Health]  # the latest diagnostics, by name
    in_graph: set[str]  # the ids whose action topic DDS knows of
    other_fleets: set[str]  # the namespaces of other fleets that were heard on /diagnostics


def survey(namespace: str, wait: float | None = None) -> FleetSurvey:
    """Collect the diagnostics of the nodes whose own namespace, or whose fleet, is `namespace`."""
    seconds = _TIME_TO_LISTEN if wait is None else wait
    namespace = checked_namespace(namespace)
    found: dict[str, Health] = {}
    other_fleets = set()

    def receive(array: DiagnosticArray) -> None:
        for health in healths_in(array):
            # Earlier releases publish only in their own namespace, and send neither of these values.
            fleet, own = (health.values.get(key, namespace) for key in ("fleet", "namespace"))
            if namespace in (fleet, own):
                found[health.name] = health
            else:
                other_fleets.add(fleet)

    with _node(namespace) as node:
        subscribe(node, DiagnosticArray, "diagnostics", receive, QoSProfile(depth=500))
        began = time.monotonic()
        _spin(node, seconds)
        any_requests = any(health.values.get("links") == "requests" for health in found.values())
        if wait is None and (any_requests or not found):
            _spin(node, _longest_search(seconds) - seconds)

        def has_heard_all() -> bool:
            return bool(found or other_fleets) and cameras_in_graph(node, namespace) <= found.keys()

        # On a busy machine DDS may have found nobody yet, or a camera only just now. So listen once more.
        if cameras_in_graph(node, namespace) or time.monotonic() - began < QUIET_PERIOD or wait is not None:
            _spin(node, seconds, until=has_heard_all)
        return FleetSurvey(found, cameras_in_graph(node, namespace), other_fleets)


def hold(namespace: str, ids: Sequence[str], held: bool, wait: float | None = None) -> list[str]:
    """Hold or release these cameras, and return their answers. With no ids, tell all cameras and the world node."""
    for name in ids:
        if not is_id(name):
            raise InputError(f"{name!r} is not a valid camera id")
    with _node(namespace) as node:
        clients: dict[str, Client] = {}
        calls: dict[str, Future] = {}

        def call_those_found() -> bool:
            """Call each node once it is found. Return whether all have answered, which is never known without ids."""
            for name in ids or {WORLD, *cameras_in_graph(node, node.get_namespace())}:
                if name not in clients:
                    clients[name] = node.create_client(SetBool, "hold" if name == WORLD else f"{name}/hold")
                if name not in calls and clients[name].service_is_ready():
                    calls[name] = clients[name].call_async(SetBool.Request(data=held))
            return bool(ids) and all(name in calls and calls[name].done() for name in ids)

        _search(node, wait, until=call_those_found)
        answers = {name: call.result().message for name, call in calls.items() if call.done()}

    cameras = sorted(clients.keys() - {WORLD})
    missing = [name for name in cameras if name not in answers]
    if missing:
        raise RunError(f"no answer from {', '.join(missing)}; {len(cameras) - len(missing)} others answered")
    if not answers:
        raise RunError(
            "no camera was found in this ROS domain and fleet; if the cameras were given --fleet, give it here"
        )
    return [answers[name] for name in cameras]


def look_at(namespace: str, place: Position, seconds: float, wait: float | None = None) -> str:
    """Ask the world node to turn a camera to `place` for `seconds` (0 for its default), and return its answer."""
    with _node(namespace) as node:
        client = node.create_client(LookAt, "look_at")
        _search(node, wait, until=client.service_is_ready)
        if not client.service_is_ready():
            raise RunError(
                "no world node with a rate was found in this ROS domain and fleet; "
                "start one with `run SITE --world-only --rate HZ`, or if it was given --fleet, give it here"
            )
        x, y = place
        request = LookAt.Request(point=PointStamped(point=Point(x=x, y=y)), seconds=seconds)
        call = client.call_async(request)
        _spin(node, _TIME_TO_ANSWER, until=call.done)
        if not call.done():
            raise RunError(f"the world node did not answer in {_TIME_TO_ANSWER:g} s; it may still send a camera")
        answer = call.result()

    if not answer.success:
        raise RunError(f"the world node refused: {answer.message}")
    return str(answer.message)
