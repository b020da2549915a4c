"""`<id>/action_with_data`: an action with the bytes that a user's policy sends."""

from array import array

from std_msgs.msg import Header

from anaconda_ros.msg import ActionWithData, CameraAction
from anaconda_ros.nodes.messages.actions import ReceivedAction, read_action
from anaconda_ros.nodes.messages.checks import check_frame
from anaconda_ros.policies.messages import Extra


def write_data(header: Header, action: CameraAction, extra: Extra | None) -> ActionWithData:
    """Build a camera's message of one round."""
    return ActionWithData(header=header, action=action, data=array("B", extra if isinstance(extra, bytes) else b""))


def read_data(name: str, message: ActionWithData, time: float, *, frame: str) -> ReceivedAction:
    """Check a message from the camera `name`. Raises MalformedError."""
    check_frame(message.header.frame_id, frame, "a policy's message")
    action = read_action(name, message.action, time)
    return action._replace(extra=bytes(message.data)) if message.data else action
