"""The timeout of a continuous move, after which the device stops by itself if the network has failed."""

import math
import re
from collections.abc import Callable

from anaconda_ros.ptz.driver import LONGEST_RUN
from anaconda_ros.ptz.onvif.envelope import Fault, Unsupported

_OURS = f"PT{math.ceil(LONGEST_RUN)}S"  # whole seconds, which every device can parse
_LEFT_OUT = ""  # the device then applies its default
_REJECTION = re.compile("support|invalid|range")


class RunTimeout:
    """A chooser of the timeout. It gives ours up for good only if the device rejects that timeout by name."""

    def __init__(self) -> None:
        self.latest = _OURS  # of the latest move that was accepted
        self._preferred = _OURS

    @property
    def notes(self) -> list[str]:
        """The entries for `Capabilities.notes`."""
        if self.latest == _OURS:
            return []
        return ["it rejects our timeout for continuous moves, so if the network fails it turns until its own timeout"]

    def send(self, move: Callable[[str], None], default: str) -> None:
        """Call `move` with one timeout after another, until it raises no Fault. `default` is the device's, if any."""
        timeouts = [self._preferred, self._preferred]  # twice, since a fault may be a passing one
        if default:
            timeouts += [other for other in (default, _LEFT_OUT) if other != self._preferred]
        faults: list[Fault] = []
        for timeout in timeouts:
            try:
                move(timeout)
            except Fault as fault:
                if isinstance(fault, Unsupported) or fault.is_server_error:
                    raise
                faults.append(fault)
            else:
                self.latest = timeout
                if all(map(_rejects_timeout, faults)):
                    self._preferred = timeout
                return
        raise faults[0]


def _rejects_timeout(fault: Fault) -> bool:
    """Return whether a fault is about our timeout. The word alone may mean that the device itself has timed out."""
    words = " ".join([*fault.codes, str(fault)]).lower()
    return "timeout" in words and bool(_REJECTION.search(words))
