"""Holds: an operator tells one camera, or all of them, to keep still."""

from collections.abc import Callable

from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.failure import ErrorBoundary
from anaconda_ros.nodes.camera.state_file import StateFile
from anaconda_ros.nodes.endpoints import subscribe
from anaconda_ros.nodes.messages.qos import COMMANDS, LATCHED


class HoldReceiver:
    """The camera's `hold` service, and its subscription to the fleet's `holding`. Each order goes to `obey`."""

    def __init__(
        self, context: CameraContext, saved: StateFile, boundary: ErrorBoundary, obey: Callable[[bool], None]
    ) -> None:
        self._context, self._saved, self._boundary, self._obey = context, saved, boundary, obey
        self._stale_fleet_order: bool | None = None  # set if this camera has had an order of its own since
        context.node.create_service(SetBool, context.topic("hold"), self._on_request)

    def start(self) -> None:
        """Resume a saved hold, and subscribe. The node must be in an executor."""
        node, state, topic = self._context.node, self._saved.state, f"{self._context.fleet}/holding"
        self._obey(state.held)
        subscribe(node, Bool, topic, self._boundary.wrap(self._on_latched), LATCHED)
        # The topic is latched, so a restarted camera gets the fleet's last order again. That must not undo a later
        # order to this camera alone. A volatile subscription still gets the same order if it is really given anew.
        if state.fleet_held is not None and state.fleet_held != state.held:
            self._stale_fleet_order = state.fleet_held
            subscribe(node, Bool, topic, self._boundary.wrap(self._on_fleet_order), COMMANDS)

    def _on_latched(self, message: Bool) -> None:
        stale, self._stale_fleet_order = self._stale_fleet_order, None
        if message.data != stale:
            self._on_fleet_order(message)

    def _on_fleet_order(self, message: Bool) -> None:
        self._saved.update(held=message.data, fleet_held=message.data)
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
