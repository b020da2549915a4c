"""Telling a candidate that lacks a topic of ours from one that DDS has not found yet."""

import time
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from anaconda_ros.nodes.camera.node import CameraNode

_DISCOVERY_LAG = 1.5  # [s] DDS may find a camera's action topic this much sooner than its other endpoints


class MissingEndpoints:
    """A camera makes its action topic last. So one that has long had that, and not the other, never will."""

    def __init__(self, node: "CameraNode") -> None:
        self._node = node
        self._since: dict[str, float] = {}

    def update(self, not_found: Iterable[str]) -> None:
        """About once a second: the candidates whose other topic DDS has not found."""
        node, now = self._node, time.monotonic()
        running = [name for name in not_found if node.count_publishers(f"{node.fleet}/{name}/action")]
        self._since = {name: self._since.get(name, now) for name in running}

    def names(self, for_at_least: float = _DISCOVERY_LAG) -> set[str]:
        """Those that have lacked it for so many seconds."""
        then = time.monotonic() - for_at_least
        return {name for name, since in self._since.items() if since <= then}
