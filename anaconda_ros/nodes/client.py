"""Looking at a running fleet, and giving it orders, from the command line."""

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


def _wait_for_quiet_hosts(node: Node, since: float, until: Callable[[], bool] = lambda: False) -> None:
    """On a network, spin until even a host with links by request has announced itself.

    Fast DDS tells a newcomer of each host once, and drops the reply if it comes while the newcomer is still starting.
    """
    if may_be_quiet():
        _spin(node, since + QUIET_PERIOD + _TIME_TO_MEET - time.monotonic(), until)


class Survey(NamedTuple):
    """What was found in one namespace."""

    reports: dict[str, Health]  # the latest of each that sent one
    in_graph: set[str]  # the ids whose action topic DDS knows of
    other_fleets: set[str]  # heard from in passing, as happens on /diagnostics


def survey(namespace: str, seconds: float, patient: bool = False) -> Survey:
    """Listen for that long, or up to twice as long, to those whose nodes or fleet are in the namespace.

    If `patient`, also wait for hosts that announce themselves seldom, unless all that are heard use subscriptions.
    """
    namespace = checked_namespace(namespace)
    found: dict[str, Health] = {}
    other_fleets = set()

    def receive(array: DiagnosticArray) -> None:
        for health in healths_in(array):
            # Earlier releases publish only in their own namespace, and say nothing of it.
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
        if patient and (any_requests or not found):
            _wait_for_quiet_hosts(node, began)

        def has_heard_all() -> bool:
            return bool(found or other_fleets) and cameras_in_graph(node, namespace) <= found.keys()

        # On a busy machine DDS may have found nobody yet, or a camera only just now. Neither is silence.
        if cameras_in_graph(node, namespace) or time.monotonic() - began < QUIET_PERIOD or not patient:
            _spin(node, seconds, until=has_heard_all)
        return Survey(found, cameras_in_graph(node, namespace), other_fleets)


def hold(namespace: str, ids: Sequence[str], held: bool, seconds: float, patient: bool = False) -> list[str]:
    """Hold or release these cameras; with no ids, all that DDS knows of, and the world node. Returns the answers.

    Each is told as soon as it is found. If `patient`, also wait for hosts that announce themselves seldom.
    """
    for name in ids:
        if not is_id(name):
            raise InputError(f"{name!r} is no camera's id")
    with _node(namespace) as node:
        clients: dict[str, Client] = {}
        calls: dict[str, Future] = {}

        def call_those_found() -> bool:
            """Whether all have answered. With no ids, more cameras may yet turn up, so that is never known."""
            for name in ids or {WORLD, *cameras_in_graph(node, node.get_namespace())}:
                if name not in clients:
                    clients[name] = node.create_client(SetBool, "hold" if name == WORLD else f"{name}/hold")
                if name not in calls and clients[name].service_is_ready():
                    calls[name] = clients[name].call_async(SetBool.Request(data=held))
            return bool(ids) and all(name in calls and calls[name].done() for name in ids)

        began = time.monotonic()
        _spin(node, seconds, until=call_those_found)
        if patient:
            _wait_for_quiet_hosts(node, began, until=call_those_found)
        answers = {name: call.result().message for name, call in calls.items() if call.done()}

    cameras = sorted(clients.keys() - {WORLD})
    missing = [name for name in cameras if name not in answers]
    if missing:
        raise RunError(f"no answer from {', '.join(missing)}; {len(cameras) - len(missing)} others obeyed")
    if not answers:
        raise RunError(
            "no camera was found in this ROS domain and fleet; if the cameras were given --fleet, give it here"
        )
    return [answers[name] for name in cameras]


def look_at(namespace: str, place: Position, seconds: float, wait: float, patient: bool = False) -> str:
    """Ask the world node to send a camera there for `seconds`, or with 0 for its usual time. Returns its answer.

    Search for it for `wait` seconds. If `patient`, also wait for hosts that announce themselves seldom.
    """
    with _node(namespace) as node:
        client = node.create_client(LookAt, "look_at")
        began = time.monotonic()
        _spin(node, wait, until=client.service_is_ready)
        if patient:
            _wait_for_quiet_hosts(node, began, until=client.service_is_ready)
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
