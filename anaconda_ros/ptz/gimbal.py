"""A gimbal that takes joint trajectories and reports joint states. Its node carries the messages."""

import math
import threading
import time
from collections.abc import Callable, Sequence

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, Position


def to_joints(pan: float, tilt: float) -> list[float]:
    """Radians about z and y, as REP 103 has them: left and down are positive."""
    return [-math.radians(pan), -math.radians(tilt)]


class GimbalDriver(Driver):
    """`joints://?command=TOPIC&state=TOPIC&pan=JOINT&tilt=JOINT&speed=60&pan_limits=…&tilt_limits=…`."""

    def __init__(self, address: Address) -> None:
        address.allow(["command", "state", "pan", "tilt", "speed", "pan_limits", "tilt_limits"])
        self.command_topic = address.query.get("command", "gimbal/joint_trajectory")
        self.state_topic = address.query.get("state", "gimbal/joint_states")
        self.joints = [address.query.get("pan", "pan_joint"), address.query.get("tilt", "tilt_joint")]
        self.send: Callable[[list[float], float], None] | None = None  # takes joint angles, and seconds to get there
        self._speed, self._timeout = address.number("speed", 60, 0.1, 10_000), address.timeout
        limits = address.limits("pan_limits", (-180, 180)), address.limits("tilt_limits", (-90, 90))
        self._capabilities = Capabilities("gimbal", *limits, zoom=False)
        self._angles: dict[str, tuple[float, float]] = {}  # each joint's radians, and when they came
        self._heard = threading.Event()

    def receive(self, names: Sequence[str], positions: Sequence[float]) -> None:
        """Take a joint state, from any thread. It may hold other joints too, or only one of ours."""
        for name, angle in zip(names, positions, strict=False):
            if name in self.joints and abs(angle) < 1e6:
                self._angles[name] = angle, time.monotonic()
        if len(self._angles) == len(self.joints):
            self._heard.set()

    def connect(self) -> Capabilities:
        if self.send is None:
            raise DeviceError("a gimbal is reached over ROS, so only a camera node can drive it")
        self._heard.wait(self._timeout)
        self.position()
        return self._capabilities

    def position(self) -> Position:
        states = [self._angles.get(name, (0.0, -math.inf)) for name in self.joints]
        if min(when for _, when in states) < time.monotonic() - self._timeout:
            raise DeviceError(f"no recent state of {' and '.join(self.joints)} on {self.state_topic}")
        return Position(*(-math.degrees(angle) for angle, _ in states))

    def move(self, position: Position) -> None:
        here = self.position()
        seconds = max(abs(position.pan - here.pan), abs(position.tilt - here.tilt)) / self._speed
        if self.send:
            self.send(to_joints(position.pan, position.tilt), max(seconds, 0.1))

    def stop(self) -> None:
        self.move(self.position())
