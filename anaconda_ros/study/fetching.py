"""The simulator's side of fetching footprints.

A report names its footprints by short keys. A listener that lacks some asks the sender for them, and cannot read the
message until they have come. The question and the reply are messages too: they are counted, and can be lost or late.
"""

from typing import NamedTuple

from anaconda_ros.policies.messages import Reports
from anaconda_ros.policies.sizes import MESSAGE, NUMBER, footprint_bytes
from anaconda_ros.site import Footprint


class Fetch(NamedTuple):
    """Whether a message can be read yet, and what fetching its footprints cost."""

    is_readable: bool
    messages: int = 0
    footprints: int = 0
    bytes: int = 0


_NOTHING_TO_FETCH = Fetch(is_readable=True)


class FootprintCache:
    """The footprints that one camera has been sent."""

    def __init__(self, own_id: str, delay: int) -> None:
        self._own_id = own_id
        self._round_trip = 2 * delay
        self._arrival: dict[Footprint, int] = {}  # the round in which each came, or will
        self._read: dict[int, Reports] = {}  # the latest that was readable, by sender

    def read(self, sender: int, message: Reports, round: int, question_lost: bool, reply_lost: bool) -> Fetch:
        """Fetch the footprints that this message names and that the camera lacks."""
        if self._read.get(sender) is message:
            return _NOTHING_TO_FETCH
        named = {
            footprint for report in message.reports if report.id != self._own_id for footprint in report.footprints
        }
        missing = {footprint for footprint in named if footprint not in self._arrival}
        if not (missing or self._round_trip):  # the usual case
            self._read[sender] = message
            return _NOTHING_TO_FETCH
        if not (question_lost or reply_lost):
            self._arrival |= dict.fromkeys(missing, round + self._round_trip)
        is_readable = all(self._arrival.get(footprint, round + 1) <= round for footprint in named)
        if is_readable:
            self._read[sender] = message
        if not missing:
            return Fetch(is_readable)

        question = MESSAGE + NUMBER * len(missing)
        if question_lost:
            return Fetch(is_readable, messages=1, bytes=question)
        reply = MESSAGE + sum(map(footprint_bytes, missing))
        return Fetch(is_readable, messages=2, footprints=len(missing), bytes=question + reply)
