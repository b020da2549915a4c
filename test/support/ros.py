"""Real processes, and a real rclpy node to watch them with.

Discovery, diagnostics and logs each lag behind the nodes by an unknown time. So a test waits with `Ros.until` for the
exact state that it expects, and does not assert on one source just because another has caught up.
"""

import collections
import contextlib
import importlib.util
import json
import os
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile

from anaconda_ros.nodes.messages.qos import LATCHED

# For tests that count messages. LATCHED keeps only the latest, and so skips some whenever the test is slow to spin.
EVERY_MESSAGE = QoSProfile(depth=1000, reliability=LATCHED.reliability, durability=LATCHED.durability)

needs_launch = pytest.mark.skipif(
    not (importlib.util.find_spec("launch_ros") and shutil.which("ros2")),
    reason="needs launch_ros and `ros2 launch` from a ROS 2 install; they are not on PyPI",
)


def launch(ros, name, *arguments):
    return ros.start("ros2", "launch", "anaconda_ros", f"{name}.launch.py", *arguments)


def alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Command:
    """A process that a test has started. It remembers its descendants, so that none is left behind."""

    def __init__(self, command, folder, number):
        self.out, self.err = folder / f"{number}.out", folder / f"{number}.err"
        with self.out.open("w") as out, self.err.open("w") as err:
            self.process = psutil.Popen(
                list(map(str, command)), stdout=out, stderr=err, cwd=folder, start_new_session=True
            )
        self.family = {self.process}

    def children(self, word=""):
        with contextlib.suppress(psutil.Error):
            self.family |= set(self.process.children(recursive=True))
            return [child for child in self.process.children() if word in " ".join(child.cmdline())]
        return []

    @property
    def log(self):
        return self.out.read_text() + self.err.read_text()

    def wait(self, timeout=90):
        """Return the exit code, and check that no descendant still runs."""
        deadline = time.monotonic() + timeout
        while self.process.poll() is None:
            assert time.monotonic() < deadline, f"still running:\n{self.log}"
            self.children()
            time.sleep(0.05)
        assert not [p for p in self.family if alive(p)], self.log
        return self.process.returncode

    def interrupt(self):
        """Send Ctrl-C as a terminal does, and return the exit code."""
        self.children()
        os.killpg(self.process.pid, signal.SIGINT)
        return self.wait(60)

    def json(self):
        return json.loads(self.out.read_text())

    def ask_to_end(self, number=signal.SIGTERM):
        self.children()
        for process in self.family:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.send_signal(number)

    def wait_or_kill(self):
        with contextlib.suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
            self.process.wait(20)
        for process in filter(alive, self.family):
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()


def end_all(commands):
    """Ask them all to end first, so that they shut down at the same time."""
    for command in commands:
        command.ask_to_end()
    for command in commands:
        command.wait_or_kill()


class Ros(contextlib.AbstractContextManager):
    """A test's own node, and the commands that it has started."""

    def __init__(self, domain, folder):
        self.context = rclpy.Context()
        rclpy.init(args=[], context=self.context, domain_id=domain)
        self.node = rclpy.create_node("observer", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.folder, self.commands, self.healths = folder, [], []

    def start(self, *command):
        self.commands.append(Command(command, self.folder, len(self.commands)))
        return self.commands[-1]

    def run(self, *arguments):
        return self.start(sys.executable, "-m", "anaconda_ros", "run", *arguments)

    def collect(self, kind, topic, qos=LATCHED):
        """Return a list that grows by the topic's messages while the test spins."""
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def until(self, condition, timeout=60, spin=True):
        """Wait until `condition` returns something true, and return that."""
        deadline = time.monotonic() + timeout
        while not (value := condition()):
            assert time.monotonic() < deadline, self._state()
            if spin:
                self.executor.spin_once(timeout_sec=0.02)
            else:
                time.sleep(0.02)
        return value

    def repeat(self, action, until):
        """Call `action` 20 times a second until the condition holds. This is for topics that may lose a message."""
        timer = self.node.create_timer(0.05, action)
        self.until(until)
        self.node.destroy_timer(timer)

    def _state(self):
        reports = [f"{name}: {values}" for healths in self.healths for name, values in healths.items()]
        return "\n".join(["timed out", *reports, *(command.log[-3000:] for command in self.commands)])

    def call(self, kind, name, **request):
        client = self.node.create_client(kind, name)
        self.until(client.service_is_ready)
        future = client.call_async(kind.Request(**request))
        self.until(future.done)
        return future.result()

    def listeners(self, topic):
        """Return the namespaces of the camera nodes that DDS shows as subscribed."""
        found = self.node.get_subscriptions_info_by_topic(topic)
        return [info.node_namespace for info in found if info.node_name == "camera"]

    def __exit__(self, *_):
        end_all(self.commands)
        self.executor.shutdown()
        self.node.destroy_node()
        rclpy.shutdown(context=self.context)


class Healths(dict):
    """The latest diagnostics by camera: each has `level`, `message` and its values."""

    def __init__(self, ros, topic="/diagnostics"):
        self._arrays = []
        ros.healths.append(self)
        ros.node.create_subscription(DiagnosticArray, topic, self.take, 20)

    @property
    def text(self):
        """All that has ever been received."""
        return repr(self._arrays)

    def count(self, name, key):
        """Return a counter of that camera's, which is 0 until its first diagnostics."""
        return int(self[name][key] or 0)

    def take(self, array):
        self._arrays.append(array)
        for status in array.status:
            values = {pair.key: pair.value for pair in status.values}
            self[status.hardware_id] = values | {"level": ord(status.level), "message": status.message}

    def __missing__(self, name):
        return collections.defaultdict(str)
