"""`<id>/action`, with which a camera begins each round."""

from collections.abc import Sequence
from typing import NamedTuple

from anaconda_ros.msg import CameraAction, RelayedAction
from anaconda_ros.msg import Footprint as FootprintMessage
from anaconda_ros.nodes.messages.checks import MalformedError, check_sender
from anaconda_ros.nodes.messages.footprints import from_message, to_message
from anaconda_ros.policies.messages import Extra, ExtraActions, Relayed
from anaconda_ros.site import Aim, Footprint
from anaconda_ros.site.view import NO_ACTION, View

_MAX_ANGLE = 1e6  # [deg], and the most zoom
_MAX_AGE = 2**32 - 1  # what the field holds
_MAX_ID = 64  # characters


class ReceivedAction(NamedTuple):
    """A CameraAction that has been checked. The .msg file explains the fields."""

    round: int
    epoch: int
    action: int
    aim: Aim | None
    footprint: Footprint
    bound_for: Footprint | None
    extra: Extra | None
    time: float  # [s] when it came, on the receiver's clock


def write_action(
    *, name: str, round: int, epoch: int, view: View, bound_for: Footprint | None, extra: Extra | None
) -> CameraAction:
    """Build a camera's message of one round."""
    message = CameraAction(
        camera_id=name, round=round, epoch=epoch, action=view.action, footprint=to_message(view.footprint)
    )
    if view.aim:
        message.pan, message.tilt, message.zoom = float(view.aim.pan), float(view.aim.tilt), float(view.aim.zoom)
    if bound_for:
        message.bound_for = [to_message(bound_for)]
    if isinstance(extra, ExtraActions) and extra.rehearsed:
        message.rehearsed = [to_message(extra.rehearsed)]
    if isinstance(extra, ExtraActions) and extra.relayed:
        message.relayed = [
            RelayedAction(camera_id=item.id, age=min(item.age, _MAX_AGE), footprint=to_message(item.footprint))
            for item in extra.relayed
        ]
    return message


def read_action(name: str, message: CameraAction, time: float) -> ReceivedAction:
    """Check a message from the topic of the camera `name`. Raises MalformedError."""
    check_sender(name, message.camera_id)
    angles = message.pan, message.tilt, message.zoom
    if not all(abs(value) < _MAX_ANGLE for value in angles):
        raise MalformedError("an aim with NaN or a huge angle")
    relayed = tuple(
        Relayed(item.camera_id[:_MAX_ID], from_message(item.footprint), item.age) for item in message.relayed
    )
    rehearsed = _optional(message.rehearsed)
    return ReceivedAction(
        round=message.round,
        epoch=message.epoch,
        action=max(message.action, NO_ACTION),
        aim=Aim(*angles) if message.zoom else None,
        footprint=from_message(message.footprint),
        bound_for=_optional(message.bound_for),
        extra=ExtraActions(rehearsed, relayed) if rehearsed or relayed else None,
        time=time,
    )


def _optional(at_most_one: Sequence[FootprintMessage]) -> Footprint | None:
    return from_message(at_most_one[0]) if at_most_one else None
