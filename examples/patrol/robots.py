"""Three robots that drive round the hall of site.yaml, and publish odometry in the map's frame."""

import contextlib
import math

import rclpy
from nav_msgs.msg import Odometry
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node

CENTRE, RADIUS, SPEED = 30.0, 18.0, 1.5  # metres, and metres a second


class Robots(Node):
    def __init__(self) -> None:
        super().__init__("robots")
        self.odometry = [self.create_publisher(Odometry, f"robot_{n}/odom", 1) for n in range(3)]
        self.create_timer(0.1, self.drive)

    def drive(self) -> None:
        now = self.get_clock().now()
        for n, publisher in enumerate(self.odometry):
            angle = (SPEED / RADIUS * now.nanoseconds / 1e9 + n * math.tau / 3) % math.tau
            message = Odometry(child_frame_id=f"robot_{n}")
            message.header.stamp, message.header.frame_id = now.to_msg(), "map"
            pose, yaw = message.pose.pose, angle + math.pi / 2
            pose.position.x, pose.position.y = CENTRE + RADIUS * math.cos(angle), CENTRE + RADIUS * math.sin(angle)
            pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
            publisher.publish(message)


if __name__ == "__main__":
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Robots())
    rclpy.try_shutdown()
