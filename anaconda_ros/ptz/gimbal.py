"""A gimbal that takes joint trajectories and reports joint states. Its node carries the messages."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import FULL_PAN, FULL_TILT, Capabilities, DeviceError, Driver, Position

_LARGEST_ANGLE = 1e6  # [rad] a state beyond this, or NaN, is no reading
_SHORTEST_MOVE = 0.1  # [s] so that even a stop is a trajectory that ends in the future


def to_joints(pan: float, tilt: float) -> list[float]:
    """Radians about z and y, as REP 103 has them: left and down are positive."""
    return [-math.radians(pan), -math.radians(tilt)]


class _Reading(NamedTuple):
    angle: float  # [rad]
    received: float  # [s] on the monotonic clock


class GimbalDriver(Driver):
    """`joints://?command=TOPIC&state=TOPIC&pan=JOINT&tilt=JOINT&speed=60&pan_limits=…&tilt_limits=…`."""

    def __init__(self, address: Address) -> None:
        address.allow(["command", "state", "pan", "tilt", "speed", "pan_limits", "tilt_limits"])
        self.command_topic = address.query.get("command", "gimbal/joint_trajectory")
        self.state_topic = address.query.get("state", "gimbal/joint_states")
        self.joints = [address.query.get("pan", "pan_joint"), address.query.get("tilt", "tilt_joint")]
        # The node sets this. It takes joint angles, and seconds to get there.
        self.send: Callable[[list[float], float], None] | None = None
        self._speed = address.number("speed", default=60, low=0.1, high=10_000)
        self._timeout = address.timeout
        self._capabilities = Capabilities(
            model="gimbal",
            pan_limits=address.limits("pan_limits", FULL_PAN),
            tilt_limits=address.limits("tilt_limits", FULL_TILT),
            zoom=False,
        )
        self._readings: dict[str, _Reading] = {}  # the latest of each joint
        self._heard_both = threading.Event()

    def receive(self, names: Sequence[str], positions: Sequence[float]) -> None:
        """Take a joint state, from any thread. It may hold other joints too, or only one of ours."""
        for name, angle in zip(names, positions, strict=False):
            if name in self.joints and abs(angle) < _LARGEST_ANGLE:
                self._readings[name] = _Reading(angle, time.monotonic())
        if len(self._readings) == len(self.joints):
            self._heard_both.set()

    def connect(self) -> Capabilities:
        if self.send is None:
            raise DeviceError("a gimbal is reached over ROS, so only a camera node can drive it")
        self._heard_both.wait(self._timeout)
        self.position()  # raises if a joint is still silent
        return self._capabilities

    def position(self) -> Position:
        pan_joint, tilt_joint = self.joints
        return Position(self._degrees(pan_joint), self._degrees(tilt_joint))

    def move(self, position: Position) -> None:
        here = self.position()
        longest_turn = max(abs(position.pan - here.pan), abs(position.tilt - here.tilt))
        seconds = max(longest_turn / self._speed, _SHORTEST_MOVE)
        if self.send:
            self.send(to_joints(position.pan, position.tilt), seconds)

    def stop(self) -> None:
        self.move(self.position())  # a new trajectory replaces the one that is running

    def _degrees(self, joint: str) -> float:
        """The joint's angle, right and up positive."""
        reading = self._readings.get(joint)
        if reading is None or time.monotonic() - reading.received > self._timeout:
            raise DeviceError(f"no recent state of {' and '.join(self.joints)} on {self.state_topic}")
        return -math.degrees(reading.angle)
