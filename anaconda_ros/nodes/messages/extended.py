"""The topics on which an action travels with a policy's extra, where CameraAction has no room for that."""

from collections.abc import Callable
from typing import Any, NamedTuple

from std_msgs.msg import Header

from anaconda_ros.msg import ActionWithData, CameraAction, Intent
from anaconda_ros.nodes.messages.data import write_data
from anaconda_ros.nodes.messages.intents import write_intent
from anaconda_ros.policies.messages import Extra, Reports

AnyAction = Any  # CameraAction, Intent or ActionWithData; rosidl's classes have no types for mypy


class ExtendedTopic(NamedTuple):
    """A topic `<id>/<name>` that cameras with the same kind of extra hear in place of `<id>/action`."""

    name: str
    kind: type
    write: Callable[[Header, CameraAction, Extra | None], AnyAction]


INTENTS = ExtendedTopic("intent", Intent, write_intent)
DATA = ExtendedTopic("action_with_data", ActionWithData, write_data)
BY_EXTRAS_TYPE: dict[type | None, ExtendedTopic] = {Reports: INTENTS, bytes: DATA}


def action_in(message: AnyAction) -> CameraAction:
    """Return the plain action that any of these messages holds."""
    return message if isinstance(message, CameraAction) else message.action
