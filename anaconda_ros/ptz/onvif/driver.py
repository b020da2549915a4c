"""ONVIF cameras."""

import contextlib
from functools import partial
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, quoteattr

from anaconda_ros.ptz.address import MOTION_OPTIONS, Address
from anaconda_ros.ptz.driver import Capabilities, NoAnswer, Position, Refused
from anaconda_ros.ptz.http.driver import HttpDriver
from anaconda_ros.ptz.http.tls import TLS_OPTIONS
from anaconda_ros.ptz.onvif.envelope import Fault, Unsupported
from anaconda_ros.ptz.onvif.inspector import Inspector
from anaconda_ros.ptz.onvif.markup import text
from anaconda_ros.ptz.onvif.motion_spaces import CONTINUOUS, RELATIVE, MotionSpaces
from anaconda_ros.ptz.onvif.profiles import Profile, as_channels, choose_profile
from anaconda_ros.ptz.onvif.run_timeout import RunTimeout
from anaconda_ros.ptz.onvif.soap import PTZ, Soap
from anaconda_ros.ptz.onvif.spaces import PanTiltSpaces, ZoomSpaces

_NOTABLE_CLOCK_OFFSET = 5.0  # [s]


class OnvifDriver(HttpDriver):
    """The driver for `onvif://admin@192.0.2.1:80/onvif/device_service?profile=main`, or `onvifs://` with TLS."""

    # `connect` sets these.
    _inspector: Inspector
    _profile: Profile
    _pan_tilt: PanTiltSpaces
    _zoom: ZoomSpaces
    _steps: MotionSpaces
    _velocities: MotionSpaces

    def __init__(self, address: Address) -> None:
        address.allow(["profile", "space", "login", *MOTION_OPTIONS, *TLS_OPTIONS])
        super().__init__(address, basic_without_tls=address.query.get("login") == "basic")
        space = address.query.get("space", "auto")
        if space not in ("auto", "generic"):
            raise address.error("space must be auto or generic")
        self._allow_degrees = space == "auto"
        self._wanted_profile = address.query.get("profile", "")
        self._soap = Soap(address, self._web)
        self._lacks_absolute_move = False  # kept on reconnecting, since the device would advertise it again
        self._reports_zoom = False
        self._run_timeout = RunTimeout()
        self._standstill = ""  # the velocity that ends a continuous move, while one may be under way

    def _ask_capabilities(self) -> Capabilities:
        self._inspector = inspector = Inspector(self._soap)
        with self._soap.faults_as_login_errors():
            profiles = inspector.find_profiles()
            self._profile = choose_profile(profiles, self._wanted_profile)
            node = inspector.node(self._profile)
            self._read_spaces(inspector.spaces(self._profile, node))
            presets = inspector.presets(self._profile)
            inspector.look_for_tours(self._profile, node)
            model = self._web.quote(inspector.make_and_model())
            self._position.first()
        self._preset_ids = presets or {}

        is_advertised = self._pan_tilt.is_advertised and not self._lacks_absolute_move
        absolute = self._mode == "absolute" if self._mode else is_advertised
        channels = as_channels(profiles, self._profile)
        return Capabilities(
            model=model or "ONVIF camera",
            pan_limits=self._pan_tilt.pan_limits,
            tilt_limits=self._pan_tilt.tilt_limits,
            zoom=self._may_zoom and self._can_zoom(absolute),
            absolute=absolute,
            presets=tuple(self._preset_ids),
            notes=(*self._notes(heads=max(channel.head for channel in channels)), *inspector.notes),
            relative=self._steps.has_pan_tilt,
            continuous=self._velocities.has_pan_tilt,
            mode=self._mode,
            nominal=not self._pan_tilt.in_degrees,
            steps_in_degrees=self._steps.in_degrees,
            lists_presets=presets is not None,
            channels=channels,
        )

    def _send_move(self, pan: float, tilt: float, zoom: float | None) -> None:
        x, y = self._pan_tilt.write(pan, tilt)
        vectors = f'<tt:PanTilt x="{x:.6f}" y="{y:.6f}" space={quoteattr(self._pan_tilt.uri)}/>'
        if zoom is not None:
            vectors += f'<tt:Zoom x="{self._zoom.write(zoom):.6f}" space={quoteattr(self._zoom.uri)}/>'
        try:
            self._ptz("AbsoluteMove", f"<o:Position>{vectors}</o:Position>")
        except Unsupported:
            self._lacks_absolute_move = True
            raise Refused("it does not implement AbsoluteMove") from None

    def move_by(self, step: Position) -> None:
        self._require_connection()
        self._ptz("RelativeMove", f"<o:Translation>{self._steps.write(step)}</o:Translation>")

    def run(self, velocity: Position) -> None:
        self._require_connection()
        spaces = self._velocities
        self._standstill = spaces.write_zoom(0.0) if velocity.zoom else spaces.write(Position(0.0, 0.0))
        move = partial(self._continuous_move, spaces.write(velocity))
        self._run_timeout.send(move, default=text(self._profile.settings, "DefaultPTZTimeout"))

    def go_to_preset(self, name: str) -> None:
        token = self._preset_id(name)
        self._ptz("GotoPreset", f"<o:PresetToken>{escape(token)}</o:PresetToken>")

    def store_preset(self, name: str) -> None:
        content = f"<o:PresetName>{escape(name)}</o:PresetName>"
        if name in self._preset_ids:  # with no token, the device takes a free place
            content += f"<o:PresetToken>{escape(self._preset_ids[name])}</o:PresetToken>"
        self._ptz("SetPreset", content)

    def stop(self) -> None:
        """Send both a velocity of 0 and Stop, since some devices reject or ignore one of them."""
        self._require_connection()
        stands_still = False
        if self._standstill:
            with contextlib.suppress(Refused, NoAnswer):
                self._continuous_move(self._standstill, self._run_timeout.latest)
                stands_still = True
        try:
            self._send_stop()
        except (Refused, NoAnswer):
            if not stands_still:
                raise
        self._standstill = ""

    def _send_stop(self) -> None:
        try:
            self._ptz("Stop", "<o:PanTilt>true</o:PanTilt><o:Zoom>true</o:Zoom>")
        except Fault:  # some devices with a fixed lens reject a stop of the zoom
            self._ptz("Stop", "<o:PanTilt>true</o:PanTilt><o:Zoom>false</o:Zoom>")

    def _continuous_move(self, vectors: str, timeout: str) -> None:
        content = f"<o:Velocity>{vectors}</o:Velocity>"
        if timeout:
            content += f"<o:Timeout>{escape(timeout)}</o:Timeout>"
        self._ptz("ContinuousMove", content)

    def _ptz(self, operation: str, content: str = "") -> Element:
        self._require_connection()
        return self._soap.call(PTZ, operation, self._profile.reference + content)

    def _read_spaces(self, advertised: Element) -> None:
        configuration = self._profile.settings
        self._pan_tilt = PanTiltSpaces(advertised, configuration, self._allow_degrees)
        self._zoom = ZoomSpaces(advertised, configuration)
        self._steps = MotionSpaces(RELATIVE, advertised, configuration)
        self._velocities = MotionSpaces(CONTINUOUS, advertised, configuration)

    def _can_zoom(self, absolute: bool) -> bool:
        """Return whether the device can zoom in the mode that will be tried first."""
        if absolute or self._mode == "presets":
            return bool(self._zoom.uri)
        by_steps = self._mode == "relative" if self._mode else self._steps.has_pan_tilt
        return self._reports_zoom and (self._steps if by_steps else self._velocities).has_zoom

    def _ping(self) -> None:
        self._inspector.ask_for_profiles()

    def _ask_position(self) -> Position | None:
        try:
            status = self._soap.call(PTZ, "GetStatus", self._profile.reference)
        except Fault as fault:
            if isinstance(fault, Unsupported) or "NoStatus" in fault.codes:
                return None
            raise
        # MoveStatus is left unread: devices say MOVING for ever, or IDLE while they move.
        vector = status.find("PTZStatus/Position/PanTilt")
        angles = None if vector is None else self._pan_tilt.read(vector)
        if angles is None:
            return None
        pan, tilt = angles
        return Position(pan, tilt, self._read_zoom(status))

    def _read_zoom(self, status: Element) -> float:
        vector = status.find("PTZStatus/Position/Zoom")
        has_zoom = self._zoom.uri or self._steps.has_zoom or self._velocities.has_zoom
        zoom = self._zoom.read(vector) if vector is not None and has_zoom else None
        self._reports_zoom = zoom is not None
        return self._commanded_zoom if zoom is None else zoom

    def _notes(self, heads: int) -> list[str]:
        notes = []
        if heads > 1 and not self._wanted_profile:
            notes.append(f"it has {heads} cameras, and the first is used; ?profile= chooses another")
        if self._lacks_absolute_move:
            notes.append("it advertises AbsoluteMove but does not implement it")
        if not self._pan_tilt.in_degrees:
            notes.append("its degrees are nominal: -1 to 1 counts as pan ±180° and tilt ±90°; measure the real sweeps")
        elif not self._pan_tilt.reports_degrees:
            notes.append("it moves in degrees but reports from -1 to 1; if the two disagree, add space=generic")
        notes += self._position.notes
        notes += self._run_timeout.notes
        if self._soap.exposes_password:
            notes.append("with this kind of login, the password is readable on the network; use onvifs:// if you can")
        if abs(self._soap.clock_offset) > _NOTABLE_CLOCK_OFFSET:
            notes.append(f"its clock is off by {self._soap.clock_offset:+.0f} s, which logins allow for")
        return notes
