"""Looking at a running fleet, and holding it, from the command line."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from std_srvs.srv import SetBool

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.bringup.processes import checked_namespace
from anaconda_ros.nodes.health import PREFIX, Health
from anaconda_ros.nodes.messages import is_id
from anaconda_ros.nodes.world.subscriptions import cameras_in_graph


@contextmanager
def _node(namespace: str) -> Iterator[Node]:
    namespace = checked_namespace(namespace)
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    try:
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


def survey(namespace: str, seconds: float) -> tuple[dict[str, Health], set[str]]:
    """The latest health of all that report within the time, and the ids whose action topic DDS knows of."""
    found: dict[str, Health] = {}

    def receive(array: DiagnosticArray) -> None:
        for status in (status for status in array.status if status.name.startswith(PREFIX)):
            name, level = status.name.removeprefix(PREFIX), ord(status.level)
            found[name] = Health(
                name, level, [status.message] if level else [], {v.key: v.value for v in status.values}
            )

    with _node(namespace) as node:
        node.create_subscription(DiagnosticArray, "diagnostics", receive, 500)
        _spin(node, seconds)
        return found, cameras_in_graph(node)


def hold(namespace: str, ids: Sequence[str], held: bool, seconds: float) -> list[str]:
    """Hold or release these cameras; with no ids, all that DDS knows of, and the world node. Returns the answers."""
    for name in (name for name in ids if not is_id(name)):
        raise InputError(f"{name!r} is no camera's id")
    with _node(namespace) as node:
        clients = {name: node.create_client(SetBool, f"{name}/hold") for name in ids}
        answers: dict[str, Any] = {}
        world = None if ids else node.create_client(SetBool, "hold")

        def ask() -> bool:
            for name in () if ids else cameras_in_graph(node) - clients.keys():
                clients[name] = node.create_client(SetBool, f"{name}/hold")
            for name, client in [*clients.items(), *([("", world)] if world else [])]:
                if name not in answers and client.service_is_ready():
                    answers[name] = client.call_async(SetBool.Request(data=held))
            return bool(ids) and all(name in answers and answers[name].done() for name in clients)

        _spin(node, seconds, ask)
        done = {name: answer.result().message for name, answer in answers.items() if answer.done()}
    if missing := sorted(clients.keys() - done.keys()):
        raise RunError(f"no answer from {', '.join(missing)}; {len(done.keys() - {''})} others obeyed")
    if not done:
        raise RunError("no camera was found in this ROS domain and namespace")
    return [done[name] for name in sorted(done) if name]
