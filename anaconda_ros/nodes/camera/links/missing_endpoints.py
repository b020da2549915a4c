"""Telling a candidate that lacks an endpoint from one whose endpoint DDS has not found yet."""

import time
from collections.abc import Iterable

from anaconda_ros.nodes.camera.context import CameraContext

_DISCOVERY_LAG = 1.5  # [s] DDS may find a camera's action topic this much sooner than its other endpoints


class MissingEndpoints:
    """The candidates that lack an endpoint. A camera makes its action topic last, so no other endpoint follows that."""

    def __init__(self, context: CameraContext) -> None:
        self._context = context
        self._since: dict[str, float] = {}

    def update(self, not_found: Iterable[str]) -> None:
        """Record the candidates whose endpoint DDS has not found. Call it about once a second."""
        context, now = self._context, time.monotonic()
        running = [name for name in not_found if context.node.count_publishers(context.topic("action", name))]
        self._since = {name: self._since.get(name, now) for name in running}

    def names(self, for_at_least: float = _DISCOVERY_LAG) -> set[str]:
        """Return those that have had an action topic, but not the endpoint, for so many seconds."""
        then = time.monotonic() - for_at_least
        return {name for name, since in self._since.items() if since <= then}
