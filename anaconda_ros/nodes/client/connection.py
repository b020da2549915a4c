"""The client's ROS nodes.

Fast DDS answers a new participant only once, and drops that answer if it comes while the participant is still
starting. The host is then not found until it announces itself again, which takes up to QUIET_PERIOD. So the client
starts further participants while it searches, and reaches each host through any of them.
"""

import os
import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from typing import Any

import rclpy
from rclpy.client import Client
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from anaconda_ros.nodes.bringup.isolation import QUIET_PERIOD, may_be_quiet
from anaconda_ros.nodes.options import checked_namespace

USUAL_SEARCH = 5.0  # [s]
_TIME_TO_MEET = 2.0  # [s] from a host's announcement to its first message
_PARTICIPANT_TIMES = (0.0, 0.25, 0.5, 2.5)  # [s] after the start, at which each one starts if it is needed
_POLL = 0.02  # [s]
_STDOUT, _STDERR = 1, 2


class FleetConnection(AbstractContextManager["FleetConnection"]):
    """A few nodes in one namespace, each a DDS participant of its own. `on_node` is called with each new one."""

    def __init__(self, namespace: str, on_node: Callable[[Node], None] = lambda _: None) -> None:
        self.namespace = checked_namespace(namespace)
        self.nodes: list[Node] = []
        self._on_node = on_node
        self._executors: list[SingleThreadedExecutor] = []
        self._clients: dict[tuple[Node, str], Client] = {}
        self._cleanup = ExitStack()
        self._began = time.monotonic()

    def __enter__(self) -> "FleetConnection":
        # Fast DDS logs to standard output, where it would spoil the JSON of a command.
        sys.stdout.flush()
        standard_output = os.dup(_STDOUT)
        self._cleanup.callback(os.close, standard_output)
        self._cleanup.callback(os.dup2, standard_output, _STDOUT)
        os.dup2(_STDERR, _STDOUT)
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @property
    def seconds(self) -> float:
        """The time since the search began."""
        return time.monotonic() - self._began

    def search(
        self, wait: float | None, until: Callable[[], bool], may_lack_hosts: Callable[[], bool] = lambda: True
    ) -> None:
        """Spin until the condition holds: for at most `wait` seconds, or else until every host has announced itself."""

        def add_participant_or_end() -> bool:
            is_due = len(self.nodes) < sum(self.seconds >= start for start in _PARTICIPANT_TIMES)
            if is_due and (not self.nodes or may_lack_hosts()):
                self._add_node()
            return until()

        if wait is None:
            wait = QUIET_PERIOD + _TIME_TO_MEET if may_be_quiet() else USUAL_SEARCH
        self.spin(wait, add_participant_or_end)

    def spin(self, seconds: float, until: Callable[[], bool]) -> None:
        """Run callbacks until the condition holds, or for at most so many seconds."""
        deadline = time.monotonic() + seconds
        while not until() and time.monotonic() < deadline:
            for executor in self._executors:
                executor.spin_once(timeout_sec=_POLL / len(self._executors))

    def ready_client(self, kind: Any, service: str) -> Client | None:
        """Return a client of the service if any of the nodes has found it."""
        for node in self.nodes:
            if (node, service) not in self._clients:
                self._clients[node, service] = node.create_client(kind, service)
            if self._clients[node, service].service_is_ready():
                return self._clients[node, service]
        return None

    def _add_node(self) -> None:
        context = rclpy.Context()
        rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
        self._cleanup.callback(context.try_shutdown)
        name = f"_anaconda_ros_{os.getpid()}_{len(self.nodes)}"  # the leading underscore hides it from `ros2 node list`
        node = Node(name, context=context, namespace=self.namespace, start_parameter_services=False)
        self._cleanup.callback(node.destroy_node)
        executor = SingleThreadedExecutor(context=context)
        self._cleanup.callback(executor.shutdown)
        executor.add_node(node)
        self.nodes.append(node)
        self._executors.append(executor)
        self._on_node(node)
