"""What both executables share: parameters, the executor, and a clean end."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from typing import Any

import rclpy
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.bringup.supervisor import STOP_SIGNALS, SUPERVISOR
from anaconda_ros.nodes.options import OPTIONS, Option, Options
from anaconda_ros.nodes.parameter_files import entries_only_for, files_in, parameters_in, read_entries

try:
    from rclpy.experimental import EventsExecutor as Executor  # much faster with many nodes in a process
except ImportError:  # Jazzy before rclpy 7.1.4
    from rclpy.executors import SingleThreadedExecutor as Executor

_POLL_PERIOD = 0.2  # [s]


def declare(node: Node, name: str, option: Option, own_value: Any = None) -> Any:
    """Declare a read-only parameter, and return its parsed value. `own_value` overrides the one that ROS has."""
    # Dynamic typing lets `rate:=2`, which ROS reads as an integer, reach us.
    descriptor = ParameterDescriptor(description=option.description, read_only=True, dynamic_typing=True)
    value = option.default if own_value is None else own_value
    parameter = node.declare_parameter(name, value, descriptor, ignore_override=own_value is not None)
    return option.parse(name, parameter.value)


def declare_options(node: Node) -> Options:
    """Declare every option as a parameter of the node. A file's entry for this node wins over one for all."""
    entries = read_entries(files_in(sys.argv))
    own = parameters_in(entries_only_for(node.get_fully_qualified_name(), node.get_namespace(), entries))
    names = [field.name for field in fields(Options)]
    return Options(**{name: declare(node, name, OPTIONS[name], own.get(name)) for name in names})


def run_as_batch_work() -> None:
    """Speed up lockstep by giving all threads Linux's batch scheduling. Call this once the first node exists.

    Each reliable message wakes a DDS thread. If that thread has to wait its turn, it handles many messages at once.
    """
    with suppress(OSError, AttributeError):  # it only saves time, and only Linux has it
        if os.sched_getscheduler(0) == os.SCHED_OTHER:
            for thread in os.listdir("/proc/self/task"):
                os.sched_setscheduler(int(thread), os.SCHED_BATCH, os.sched_param(0))


class Runtime:
    """The main loop of an executable. It runs until `stop`, a signal, or the death of the supervising process."""

    def __init__(self) -> None:
        self.stopping = threading.Event()
        self._parent = os.getppid()
        for number in STOP_SIGNALS:
            signal.signal(number, self.stop)

    def stop(self, *_: object) -> None:
        """End the spinning."""
        self.stopping.set()

    @contextmanager
    def executor(self) -> Iterator[Any]:
        """Start ROS, and yield an executor whose nodes are destroyed at the end."""
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)  # ROS must outlive a signal, to stop motors
        executor = Executor()
        try:
            yield executor
        finally:
            nodes = executor.get_nodes()
            executor.shutdown()
            for node in nodes:
                node.destroy_node()
            rclpy.try_shutdown()

    def spin(self, executor: Any) -> None:
        """Run callbacks until it is time to stop."""
        while not self.stopping.is_set() and not self._orphaned():
            until = time.monotonic() + _POLL_PERIOD
            while not self.stopping.is_set() and time.monotonic() < until:
                executor.spin_once(timeout_sec=_POLL_PERIOD)  # `spin` never runs a callback on the Kilted wheels

    def _orphaned(self) -> bool:
        """Return whether our supervisor has died. Linux then gives us a new parent, usually process 1."""
        if SUPERVISOR not in os.environ:
            return False
        died_before_we_looked = self._parent == 1 and int(os.environ[SUPERVISOR]) != 1
        return died_before_we_looked or os.getppid() != self._parent


def run_executable(work: Callable[[Runtime], None]) -> int:
    """Run an executable's work, and turn its errors into one message and an exit code."""
    try:
        work(Runtime())
    except (InputError, RunError) as error:
        print(f"anaconda-ros: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    finally:
        # As it exits, Python puts back the default handlers. A late signal would then replace our exit code.
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
    return 0
