"""A gimbal that takes joint trajectories and reports joint states. The camera node carries the ROS messages."""

import math
import threading
import time
from collections.abc import Callable, Sequence

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import FULL_PAN, FULL_TILT, Capabilities, DeviceError, Driver, Position

_LARGEST_ANGLE = 1e6  # [rad] a state beyond this, or NaN, is ignored
_SHORTEST_MOVE = 0.1  # [s] so that even a stop is a trajectory that ends in the future


def to_joints(pan: float, tilt: float) -> list[float]:
    """Convert degrees to joint angles in radians about z and y. As in REP 103, left and down are positive."""
    return [-math.radians(pan), -math.radians(tilt)]


class GimbalDriver(Driver):
    """The driver for `joints://?command=TOPIC&state=TOPIC&pan=JOINT&tilt=JOINT&speed=60`."""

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
        self._readings: dict[str, tuple[float, float]] = {}  # each joint's latest angle [rad], and when it came
        self._has_both_joints = threading.Event()

    def receive(self, names: Sequence[str], positions: Sequence[float]) -> None:
        """Record a joint state, from any thread. It may include other joints, or only one of ours."""
        for name, angle in zip(names, positions, strict=False):
            if name in self.joints and abs(angle) < _LARGEST_ANGLE:
                self._readings[name] = (angle, time.monotonic())
        if len(self._readings) == len(self.joints):
            self._has_both_joints.set()

    def connect(self) -> Capabilities:
        if self.send is None:
            raise DeviceError("a gimbal is reached over ROS, so only a camera node can drive it")
        self._has_both_joints.wait(self._timeout)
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
        """Return the joint's angle in degrees, with right and up positive."""
        angle, received = self._readings.get(joint, (0.0, -math.inf))
        if time.monotonic() - received > self._timeout:
            raise DeviceError(f"no recent state of {' and '.join(self.joints)} on {self.state_topic}")
        return -math.degrees(angle)
