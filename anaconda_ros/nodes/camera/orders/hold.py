"""Holds: an operator tells one camera, or all of them, to keep still."""

from collections.abc import Callable, Mapping
from typing import Any

from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.failure import ErrorBoundary
from anaconda_ros.nodes.camera.state_file import StateFile
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.nodes.messages.qos import LATCHED


class HoldReceiver:
    """The camera's `hold` service, and its subscription to the fleet's `holding`. Each order goes to `obey`."""

    def __init__(
        self, context: CameraContext, saved: StateFile, boundary: ErrorBoundary, obey: Callable[[bool], None]
    ) -> None:
        self._context, self._saved, self._boundary, self._obey = context, saved, boundary, obey
        context.node.create_service(SetBool, context.topic("hold"), self._on_request)

    def start(self) -> None:
        """Resume a saved hold, and subscribe. The node must be in an executor."""
        self._obey(self._saved.state.held)
        topic = f"{self._context.fleet}/holding"
        subscribe(self._context.node, Bool, topic, self._boundary.wrap(self._on_holding), LATCHED)

    def _on_holding(self, message: Bool, info: Mapping[str, Any]) -> None:
        # The topic is latched, so a restarted camera gets the fleet's last order again. That must not undo a later
        # order to this camera alone. The time at which it was sent identifies it; no clocks are compared.
        sent = info["source_timestamp"]
        if not sent or sent != self._saved.state.last_fleet_order:
            self._saved.update(held=message.data, last_fleet_order=sent)
            self._obey(message.data)

    def _on_request(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        name = self._context.id
        self._saved.update(held=request.data)  # even after a failure, since a restart would end that
        if self._boundary.failure:
            response.message = f"{name} has failed, and does not move"
            return response
        self._obey(request.data)
        response.success = True
        response.message = f"{name} is {'held' if request.data else 'released'}"
        if not self._saved.is_saved:
            response.message += ", but cannot save that for a restart"
        return response
