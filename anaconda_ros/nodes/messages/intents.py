"""`<id>/intent`: an action with reports, which name their footprints by keys.

All three kinds of report travel as Inclination.msg. This file alone knows which fields tell them apart.
"""

import hashlib
from array import array
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from std_msgs.msg import Header

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.probabilities import SHARES, ActionProbabilities
from anaconda_ros.msg import CameraAction, Inclination, Intent
from anaconda_ros.msg import Footprint as FootprintMessage
from anaconda_ros.msg import Scan as ScanMessage
from anaconda_ros.nodes.messages.actions import ReceivedAction, read_action
from anaconda_ros.nodes.messages.checks import MalformedError, check_frame, checked_position
from anaconda_ros.nodes.messages.footprints import MAX_OFFSET, to_message
from anaconda_ros.policies.messages import ActionDistribution, Extra, FollowReport, Report, Reports, Scan, TourReport
from anaconda_ros.site import Footprint
from anaconda_ros.site.ids import is_id

_MAX_SPEED = 1000.0  # [m/s]
_NO_MOVE = 2**16 - 1  # Inclination.msg's `due` when no move is planned


def key_of_message(message: FootprintMessage) -> int:
    """Return a footprint's key, which is the hash that LinkMessage.msg defines."""
    content = message.origin.tobytes() + message.offsets.tobytes() + message.sizes.tobytes()
    return int.from_bytes(hashlib.blake2b(content, digest_size=8).digest(), "little")


@lru_cache(maxsize=4096)
def key_of(footprint: Footprint) -> int:
    """Return the key of a footprint as we would send it."""
    return key_of_message(to_message(footprint))


def write_intent(header: Header, action: CameraAction, extra: Extra | None) -> Intent:
    """Build a camera's message of one round."""
    sent = extra if isinstance(extra, Reports) else Reports()
    inclinations = [_write_report(report) for report in sent.reports]
    return Intent(header=header, action=action, progress=sent.progress, inclinations=inclinations)


class ReceivedIntent(NamedTuple):
    """An Intent that has been checked, and waits for its footprints."""

    action: ReceivedAction
    progress: int
    inclinations: list[Inclination]

    @property
    def keys(self) -> set[int]:
        """The keys of all the footprints that it names."""
        return {
            key
            for item in self.inclinations
            for key in (*item.footprints, *item.view, *(scan.view for scan in item.scan))
        }

    def with_footprints(self, footprints: Mapping[int, Footprint]) -> ReceivedAction:
        """Return the action, with the reports as its extra."""
        reports = tuple(_read_report(item, footprints) for item in self.inclinations)
        return self.action._replace(extra=Reports(reports, self.progress) if reports else None)


def read_intent(name: str, message: Intent, time: float, *, frame: str, reader: str) -> ReceivedIntent:
    """Check a message from the camera `name`, and leave out what it says of the `reader`. Raises MalformedError."""
    check_frame(message.header.frame_id, frame, "an intent")
    for item in message.inclinations:
        checked_position(item.position)
        if not is_id(item.camera_id):
            raise MalformedError("a report whose camera id is not a valid ROS name")
        is_only_a_view = (item.view or item.scan) and not item.shares
        if len(item.footprints) != len(item.shares) or (sum(item.shares) != SHARES and not is_only_a_view):
            raise MalformedError(f"a report whose probabilities do not match its footprints, or do not sum to {SHARES}")
        for scan in item.scan:
            _check_scan(scan)
        if (item.hops == 0) != (item.camera_id == name):
            raise MalformedError("a report whose hop count does not fit its sender")
    others = [item for item in message.inclinations if item.camera_id != reader]
    return ReceivedIntent(read_action(name, message.action, time), message.progress, others)


def _write_report(report: Report) -> Inclination:
    message = Inclination(
        camera_id=report.id,
        position=np.array(report.position),
        round=report.round,
        hops=report.hops,
        footprints=array("Q", map(key_of, report.probabilities.footprints)),
        shares=array("B", report.probabilities.shares),
    )
    if isinstance(report, TourReport):
        message.due = _NO_MOVE if report.moves_in is None else report.moves_in
        message.age = report.age
        message.view = array("Q", [key_of(report.view)] if report.view else [])
    if isinstance(report, FollowReport):
        targets = array("f", report.scan.targets.astype(np.float32).tobytes())
        message.scan = [ScanMessage(view=key_of(report.scan.view), targets=targets)]
    return message


def _read_report(message: Inclination, footprints: Mapping[int, Footprint]) -> Report:
    probabilities = ActionProbabilities(tuple(footprints[key] for key in message.footprints), tuple(message.shares))
    x, y = message.position.tolist()
    common = message.camera_id, (x, y), message.round, message.hops, probabilities
    view = footprints[message.view[0]] if message.view else None
    moves_in = None if message.due == _NO_MOVE else message.due
    if message.scan:
        scan = Scan(footprints[message.scan[0].view], _targets_of(message.scan[0]))
        return FollowReport(*common, view, moves_in, message.age, scan)
    if view or moves_in is not None:
        return TourReport(*common, view, moves_in, message.age)
    return ActionDistribution(*common)


def _targets_of(scan: ScanMessage) -> Floats:
    return np.array(scan.targets, dtype=float).reshape(-1, 4)


def _check_scan(scan: ScanMessage) -> None:
    if len(scan.targets) % 4:
        raise MalformedError("a scan that does not have four numbers for each target")
    places, velocities = np.hsplit(_targets_of(scan), 2)
    has_sound_velocity = np.isnan(velocities).all(axis=1) | (np.abs(velocities) <= _MAX_SPEED).all(axis=1)
    if not ((np.abs(places) <= MAX_OFFSET).all() and has_sound_velocity.all()):
        raise MalformedError("a scan with NaN, or a huge position or speed")
