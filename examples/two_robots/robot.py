"""A made-up robot, in place of your own base, localiser and gimbal driver: `robot.py START_X END_X`.

It drives along y = 15 and parks. Like AMCL, it publishes a latched pose, and only while it moves.
"""

import contextlib
import math
import sys

import rclpy
from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

PERIOD = 0.1  # [s]
SPEED = 2.0  # [m/s]
GIMBAL_SPEED = math.radians(90)  # [rad/s]
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def towards(value: float, goal: float, step: float) -> float:
    return goal if abs(goal - value) <= step else value + math.copysign(step, goal - value)


class Robot(Node):
    def __init__(self, start: float, end: float) -> None:
        super().__init__("robot")
        self.x, self.end = start, end
        self.yaw = 0.0 if end > start else math.pi
        self.angles = {"pan_joint": 0.0, "tilt_joint": 0.0}
        self.goals = dict(self.angles)
        self.poses = self.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
        self.joints = self.create_publisher(JointState, "joint_states", 1)
        self.create_subscription(JointTrajectory, "gimbal/joint_trajectory", self.on_trajectory, 1)
        self.create_timer(PERIOD, self.step)

    def on_trajectory(self, trajectory: JointTrajectory) -> None:
        self.goals |= zip(trajectory.joint_names, trajectory.points[-1].positions, strict=True)

    def step(self) -> None:
        stamp = self.get_clock().now().to_msg()
        for joint, angle in self.angles.items():
            self.angles[joint] = towards(angle, self.goals[joint], GIMBAL_SPEED * PERIOD)
        state = JointState(name=list(self.angles), position=list(self.angles.values()))
        state.header.stamp = stamp
        self.joints.publish(state)

        if self.x != self.end:
            self.x = towards(self.x, self.end, SPEED * PERIOD)
            message = PoseWithCovarianceStamped()
            message.header.stamp, message.header.frame_id = stamp, "map"
            pose = message.pose.pose
            pose.position.x, pose.position.y = self.x, 15.0
            pose.orientation.z, pose.orientation.w = math.sin(self.yaw / 2), math.cos(self.yaw / 2)
            self.poses.publish(message)


if __name__ == "__main__":
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Robot(float(sys.argv[1]), float(sys.argv[2])))
    rclpy.try_shutdown()
