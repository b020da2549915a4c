"""What the drivers that speak HTTP have in common."""

from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, no_such_preset


class HttpDriver(Driver):
    """A base for HTTP drivers. No socket stays open, so "connected" only means that `connect` has succeeded."""

    def __init__(self) -> None:
        self._capabilities: Capabilities | None = None
        self._preset_ids: dict[str, str] = {}  # what the protocol calls each preset, by its name
        self._commanded_zoom = 0.0  # stands in for the zoom of a device that does not report it

    def close(self) -> None:
        self._capabilities = None

    def _require_connection(self) -> Capabilities:
        if self._capabilities is None:
            raise DeviceError("not connected")
        return self._capabilities

    def _preset_id(self, name: str) -> str:
        self._require_connection()
        if name not in self._preset_ids:
            raise no_such_preset(name)
        return self._preset_ids[name]
