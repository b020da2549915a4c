"""An exception in one camera stops that camera, and not the others in its process."""

import traceback
from collections.abc import Callable
from functools import wraps

from rclpy.node import Node

from anaconda_ros.errors import RunError
from anaconda_ros.nodes.health import ERROR, Health
from anaconda_ros.ptz.masking import mask_urls
from anaconda_ros.ptz.text import short_line


def report_failure(host: Node, name: str, error: BaseException) -> Health:
    """Log the exception that stopped a camera, and return that camera's health from now on."""
    cause = str(error) if isinstance(error, RunError) else f"{type(error).__name__}: {error}"
    if not isinstance(error, RunError):  # whose message says it all
        host.get_logger().error(mask_urls(f"{name}: {''.join(traceback.format_exception(error))}"))
    health = Health(name)
    health.problem(ERROR, f"has failed, and stopped: {short_line(mask_urls(cause))}")
    return health


class ErrorBoundary:
    """A wrapper for one camera's callbacks. The first exception calls `on_failure`, and disables them all."""

    def __init__(self, host: Node, name: str, on_failure: Callable[[], None]) -> None:
        self.failure: Health | None = None
        self._host, self._name, self._on_failure = host, name, on_failure

    def wrap(self, callback: Callable[..., None]) -> Callable[..., None]:
        @wraps(callback)  # rclpy reads the signature, to choose what it passes
        def call(*arguments: object) -> None:
            if self.failure:
                return
            try:
                callback(*arguments)
            except (Exception, SystemExit) as error:
                self.failure = report_failure(self._host, self._name, error)
                self._on_failure()

        return call
