"""What the drivers that speak HTTP have in common."""

from abc import abstractmethod

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, Position, no_such_preset
from anaconda_ros.ptz.http.web import Web
from anaconda_ros.ptz.position_query import PositionQuery
from anaconda_ros.ptz.reach import within_reach


class HttpDriver(Driver):
    """A base for HTTP drivers. No socket stays open, so "connected" only means that `connect` has succeeded."""

    def __init__(self, address: Address, basic_without_tls: bool = False) -> None:
        self._web = Web(address, basic_without_tls)
        self._mode = address.mode
        self._may_zoom = address.flag("zoom", True)
        self._position = PositionQuery(self._ask_position, self._ping, wanted=address.flag("position", True))
        self._capabilities: Capabilities | None = None
        self._preset_ids: dict[str, str] = {}  # what the protocol calls each preset, by its name
        self._commanded_zoom = 0.0  # stands in for the zoom of a device that does not report it

    def connect(self) -> Capabilities:
        self.close()
        with self._web.one_call():
            self._capabilities = self._ask_capabilities()
        return self._capabilities

    def position(self) -> Position | None:
        self._require_connection()
        return self._position.read()

    def move(self, position: Position) -> None:
        device = self._require_connection()
        pan, tilt, zoom = within_reach(position, device)
        self._send_move(pan, tilt, zoom if device.zoom else None)
        self._commanded_zoom = zoom if device.zoom else 0.0

    def close(self) -> None:
        self._capabilities = None

    @abstractmethod
    def _ask_capabilities(self) -> Capabilities: ...

    @abstractmethod
    def _ask_position(self) -> Position | None: ...

    @abstractmethod
    def _send_move(self, pan: float, tilt: float, zoom: float | None) -> None: ...

    @abstractmethod
    def _ping(self) -> None:
        """Raise DeviceError unless the device answers. This is used while it does not report its position."""

    def _require_connection(self) -> Capabilities:
        if self._capabilities is None:
            raise DeviceError("not connected")
        return self._capabilities

    def _preset_id(self, name: str) -> str:
        self._require_connection()
        if name not in self._preset_ids:
            raise no_such_preset(name)
        return self._preset_ids[name]
