"""`<id>/intent`: an action with inclinations, which name their footprints by keys."""

import hashlib
from array import array
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from std_msgs.msg import Header

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.msg import CameraAction, Intent
from anaconda_ros.msg import Footprint as FootprintMessage
from anaconda_ros.msg import Inclination as InclinationMessage
from anaconda_ros.msg import Scan as ScanMessage
from anaconda_ros.nodes.messages.actions import ReceivedAction, read_action
from anaconda_ros.nodes.messages.checks import MalformedError, checked_position
from anaconda_ros.nodes.messages.footprints import MAX_OFFSET, to_message
from anaconda_ros.policies.interface import Extra, Inclination, Scan
from anaconda_ros.site import Footprint
from anaconda_ros.site.ids import is_id

_MAX_SPEED = 1000.0  # [m/s]


def key_of_message(message: FootprintMessage) -> int:
    """As LinkMessage.msg defines it. It follows from the content, so a footprint that changes has a new one."""
    content = message.origin.tobytes() + message.offsets.tobytes() + message.sizes.tobytes()
    return int.from_bytes(hashlib.blake2b(content, digest_size=8).digest(), "little")


@lru_cache(maxsize=4096)
def key_of(footprint: Footprint) -> int:
    """The same, of a footprint as we would send it."""
    return key_of_message(to_message(footprint))


def write_intent(header: Header, action: CameraAction, extra: Extra | None) -> Intent:
    """A camera's message of one round."""
    extra = extra or Extra()
    inclinations = [
        InclinationMessage(
            camera_id=item.id,
            position=np.array(item.position),
            round=item.round,
            hops=item.hops,
            footprints=array("Q", map(key_of, item.chances.footprints)),
            shares=array("B", item.chances.shares),
            due=item.due,
            age=item.age,
            view=array("Q", [key_of(item.view)] if item.view else []),
            scan=[_write_scan(item.scan)] if item.scan else [],
        )
        for item in extra.inclinations
    ]
    return Intent(header=header, action=action, progress=extra.progress, inclinations=inclinations)


class ReceivedIntent(NamedTuple):
    """An Intent that has been checked, and waits for its footprints."""

    action: ReceivedAction
    progress: int
    inclinations: list[InclinationMessage]

    @property
    def keys(self) -> set[int]:
        """Of all the footprints that it names."""
        return {
            key
            for item in self.inclinations
            for key in (*item.footprints, *item.view, *(scan.view for scan in item.scan))
        }

    def with_footprints(self, footprints: Mapping[int, Footprint]) -> ReceivedAction:
        """The action, with the inclinations as its extra."""
        inclinations = tuple(
            Inclination(
                id=item.camera_id,
                position=tuple(item.position.tolist()),
                round=item.round,
                hops=item.hops,
                chances=ActionProbabilities(tuple(footprints[key] for key in item.footprints), tuple(item.shares)),
                due=item.due,
                age=item.age,
                view=footprints[item.view[0]] if item.view else None,
                scan=Scan(footprints[item.scan[0].view], _targets_of(item.scan[0])) if item.scan else None,
            )
            for item in self.inclinations
        )
        extra = Extra(inclinations=inclinations, progress=self.progress)
        return self.action._replace(extra=extra if inclinations else None)


def read_intent(name: str, message: Intent, time: float, *, frame: str, reader: str) -> ReceivedIntent:
    """Check a message from the camera `name`, and leave out what it says of the `reader`. Raises MalformedError."""
    if message.header.frame_id != frame:
        raise MalformedError(f"an intent in the frame {message.header.frame_id[:64]!r}, where ours is {frame!r}")
    for item in message.inclinations:
        checked_position(item.position)
        if not is_id(item.camera_id):
            raise MalformedError("an inclination whose id is no ROS name")
        is_only_a_view = (item.view or item.scan) and not item.shares
        if len(item.footprints) != len(item.shares) or (sum(item.shares) != SHARES and not is_only_a_view):
            raise MalformedError(f"an inclination whose shares are not one a footprint, or not {SHARES} in all")
        for scan in item.scan:
            _check_scan(scan)
        if (item.hops == 0) != (item.camera_id == name):
            raise MalformedError("an inclination that is first-hand and another's, or its own and passed on")
    others = [item for item in message.inclinations if item.camera_id != reader]
    return ReceivedIntent(read_action(name, message.action, time), message.progress, others)


def _write_scan(scan: Scan) -> ScanMessage:
    return ScanMessage(view=key_of(scan.view), targets=array("f", scan.targets.astype(np.float32).tobytes()))


def _targets_of(scan: ScanMessage) -> Floats:
    return np.array(scan.targets, dtype=float).reshape(-1, 4)


def _check_scan(scan: ScanMessage) -> None:
    if len(scan.targets) % 4:
        raise MalformedError("a scan that does not have four numbers for each target")
    places, velocities = np.hsplit(_targets_of(scan), 2)
    has_sound_velocity = np.isnan(velocities).all(axis=1) | (np.abs(velocities) <= _MAX_SPEED).all(axis=1)
    if not ((np.abs(places) <= MAX_OFFSET).all() and has_sound_velocity.all()):
        raise MalformedError("a scan with NaN, or a huge position or speed")
