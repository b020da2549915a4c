"""The messages of a gimbal's driver."""

from rclpy.duration import Duration
from rclpy.exceptions import InvalidTopicNameException
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from anaconda_ros.errors import InputError
from anaconda_ros.nodes.endpoints import advertise, subscribe
from anaconda_ros.ptz.gimbal import GimbalDriver


def connect_gimbal(node: Node, driver: GimbalDriver) -> None:
    """Publish the driver's trajectories, and give it the joint states. With no stamp, a trajectory starts at once."""

    def receive(state: JointState) -> None:
        driver.receive(state.name, state.position)

    def send(angles: list[float], seconds: float) -> None:
        point = JointTrajectoryPoint(positions=angles, time_from_start=Duration(seconds=seconds).to_msg())
        publisher.publish(JointTrajectory(joint_names=driver.joints, points=[point]))
        publisher.wait_for_all_acked(Duration(seconds=0.5))  # the last one, a stop, comes just before we end

    try:
        publisher = advertise(node, JointTrajectory, driver.command_topic, 1)
        subscribe(node, JointState, driver.state_topic, receive, qos_profile_sensor_data)
    except InvalidTopicNameException as error:
        raise InputError(f"the gimbal of {node.get_namespace()}: {str(error).splitlines()[0]}") from None
    driver.send = send
