"""ONVIF cameras."""

from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, quoteattr

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Position
from anaconda_ros.ptz.http.driver import HttpDriver
from anaconda_ros.ptz.http.web import TLS_OPTIONS, Web
from anaconda_ros.ptz.onvif import survey
from anaconda_ros.ptz.onvif.envelope import Fault, Unsupported
from anaconda_ros.ptz.onvif.soap import PTZ, Soap
from anaconda_ros.ptz.onvif.spaces import DEGREES, GENERIC, PanTiltSpaces, ZoomSpaces
from anaconda_ros.ptz.onvif.survey import Profile
from anaconda_ros.ptz.reach import within_reach

_NOTABLE_CLOCK_OFFSET = 5.0  # [s]


class OnvifDriver(HttpDriver):
    """`onvif://admin@192.0.2.1:80/onvif/device_service?profile=main&space=generic`, or `onvifs://` for TLS."""

    # `connect` sets these.
    _profile: Profile
    _pan_tilt: PanTiltSpaces
    _zoom: ZoomSpaces

    def __init__(self, address: Address) -> None:
        super().__init__()
        address.allow(["profile", "space", *TLS_OPTIONS])
        space = address.query.get("space", "auto")
        if space not in ("auto", "generic"):
            raise address.error("space must be auto or generic")
        self._allow_degrees = space == "auto"
        self._wanted_profile = address.query.get("profile", "")
        secure = address.scheme != "onvif"
        self._web = Web(address, secure, allow_basic=secure)
        self._soap = Soap(address, self._web)
        self._refuses_moves = False  # outlives a connection, since the device would make the same claim again

    def connect(self) -> Capabilities:
        self.close()
        with self._web.one_call():
            self._soap.measure_clock()
            media = survey.find_services(self._soap)
            self._profile = self._choose_profile(survey.list_profiles(self._soap, media))
            advertised = survey.advertised_spaces(self._soap, self._profile.configuration)
            self._preset_ids = survey.list_presets(self._soap, self._profile)
            model = self._web.quote(survey.make_and_model(self._soap))
        self._pan_tilt = PanTiltSpaces(advertised, self._profile.configuration, self._allow_degrees)
        self._zoom = ZoomSpaces(advertised, self._profile.configuration)
        self._capabilities = Capabilities(
            model=model or "ONVIF camera",
            pan_limits=self._pan_tilt.pan_limits,
            tilt_limits=self._pan_tilt.tilt_limits,
            zoom=bool(self._zoom.uri),
            absolute=bool(self._pan_tilt.uri) and not self._refuses_moves,
            presets=tuple(self._preset_ids),
            notes=self._notes(),
        )
        return self._capabilities

    def position(self) -> Position | None:
        try:
            status = self._ptz("GetStatus")
        except Fault as fault:
            if isinstance(fault, Unsupported) or "NoStatus" in fault.codes:
                return None
            raise
        # MoveStatus is left unread: devices say MOVING for ever, or IDLE while they move.
        vector = status.find("PTZStatus/Position/PanTilt")
        angles = None if vector is None else self._pan_tilt.read(vector)
        zoom = self._read_zoom(status)
        if angles is None:
            return None
        pan, tilt = angles
        return Position(pan, tilt, zoom)

    def move(self, position: Position) -> None:
        device = self._require_connection()
        pan, tilt, zoom = within_reach(position, device)
        x, y = self._pan_tilt.write(pan, tilt)
        vectors = f'<tt:PanTilt x="{x:.6f}" y="{y:.6f}" space="{self._pan_tilt.uri}"/>'
        if device.zoom:
            vectors += f'<tt:Zoom x="{self._zoom.write(zoom):.6f}" space={quoteattr(self._zoom.uri)}/>'
        try:
            self._ptz("AbsoluteMove", f"<o:Position>{vectors}</o:Position>")
        except Unsupported:
            self._refuses_moves = True
            raise DeviceError("it advertises AbsoluteMove but does not implement it; use its presets") from None
        self._commanded_zoom = zoom if device.zoom else 0.0

    def go_to_preset(self, name: str) -> None:
        token = self._preset_id(name)
        self._ptz("GotoPreset", f"<o:PresetToken>{escape(token)}</o:PresetToken>")

    def stop(self) -> None:
        self._ptz("Stop", "<o:PanTilt>true</o:PanTilt><o:Zoom>true</o:Zoom>")

    def _ptz(self, operation: str, content: str = "") -> Element:
        self._require_connection()
        return self._soap.call(PTZ, operation, self._profile.reference + content)

    def _read_zoom(self, status: Element) -> float:
        vector = status.find("PTZStatus/Position/Zoom")
        if vector is None or not self._zoom.uri:
            return self._commanded_zoom
        zoom = self._zoom.read(vector)
        return self._commanded_zoom if zoom is None else zoom

    def _choose_profile(self, profiles: list[Profile]) -> Profile:
        if not profiles:
            raise DeviceError("none of its media profiles has a PTZ configuration")
        wanted = self._wanted_profile
        for profile in profiles:
            if not wanted or wanted in (profile.token, profile.name):
                return profile
        names = ", ".join(profile.name or profile.token for profile in profiles)
        raise DeviceError(f"it has no PTZ profile {wanted!r}; choose from {self._web.quote(names)}")

    def _notes(self) -> tuple[str, ...]:
        notes = []
        if not self._pan_tilt.uri:
            notes.append("it advertises no absolute pan and tilt in a known space, so it has only its presets")
        elif self._refuses_moves:
            notes.append("it advertises AbsoluteMove but does not implement it, so it has only its presets")
        if self._pan_tilt.uri != DEGREES:
            notes.append("its degrees are nominal: -1 to 1 counts as pan ±180° and tilt ±90°; measure the real sweeps")
        elif self._pan_tilt.default == GENERIC:
            notes.append("it moves in degrees but reports from -1 to 1; if the two disagree, add space=generic")
        if abs(self._soap.clock_offset) > _NOTABLE_CLOCK_OFFSET:
            notes.append(f"its clock is off by {self._soap.clock_offset:+.0f} s, which logins allow for")
        return tuple(notes)
