"""ONVIF cameras."""

import contextlib
from urllib.parse import urlsplit
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, quoteattr

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Driver, Position
from anaconda_ros.ptz.http.web import OPTIONS, Web, printable
from anaconda_ros.ptz.onvif.markup import text
from anaconda_ros.ptz.onvif.soap import DEVICE, MEDIA, MEDIA2, PTZ, Fault, Soap, Unsupported
from anaconda_ros.ptz.onvif.spaces import DEGREES, GENERIC, Spaces
from anaconda_ros.ptz.reach import within_reach

_CLOCK_NOTE = 5.0  # [s] off, from which it is worth a note


class OnvifDriver(Driver):
    """`onvif://admin@192.0.2.1:80/onvif/device_service?profile=main&space=generic`, or `onvifs://` for TLS."""

    def __init__(self, address: Address) -> None:
        address.allow(["profile", "space", *OPTIONS])
        if address.query.get("space", "auto") not in ("auto", "generic"):
            raise address.error("space must be auto or generic")
        secure = address.scheme != "onvif"
        self._options = address.query
        self._web = Web(address, secure, allow_basic=secure)
        self._soap = Soap(address, self._web)
        self._device: Capabilities | None = None
        self._spaces = Spaces(Element(""), Element(""))
        self._profile = ""
        self._presets: dict[str, str] = {}  # tokens by name
        self._zoom = 0.0  # as last commanded, for a device that does not report it
        self._refuses_moves = False

    def connect(self) -> Capabilities:
        self._device = None
        with self._web.call():
            self._soap.measure_clock()
            self._profile, configuration = self._choose_profile(self._find_services())
            degrees = self._options.get("space") != "generic"
            self._spaces = spaces = Spaces(self._advertised(configuration), configuration, degrees)
            self._presets, model = self._list_presets(), self._model()
        pan, tilt = spaces.limits
        absolute = bool(spaces.uri) and not self._refuses_moves
        self._device = Capabilities(model, pan, tilt, bool(spaces.zoom_uri), absolute, (*self._presets,), self._notes())
        return self._device

    def position(self) -> Position | None:
        try:
            status = self._ptz("GetStatus")
        except Fault as fault:
            if isinstance(fault, Unsupported) or "NoStatus" in fault.codes:
                return None
            raise
        # MoveStatus is left unread: devices say MOVING for ever, or IDLE while they move.
        vector, lens = status.find("PTZStatus/Position/PanTilt"), status.find("PTZStatus/Position/Zoom")
        angles = None if vector is None else self._spaces.read_angles(vector)
        zoom = None if lens is None or not self._spaces.zoom_uri else self._spaces.read_zoom(lens)
        return Position(*angles, self._zoom if zoom is None else zoom) if angles else None

    def move(self, position: Position) -> None:
        pan, tilt, zoom = within_reach(position, self._connected())
        spaces = self._spaces
        x, y = spaces.write_angles(pan, tilt)
        vector = f'<tt:PanTilt x="{x:.6f}" y="{y:.6f}" space="{spaces.uri}"/>'
        if spaces.zoom_uri:
            vector += f'<tt:Zoom x="{spaces.write_zoom(zoom):.6f}" space={quoteattr(spaces.zoom_uri)}/>'
        try:
            self._ptz("AbsoluteMove", f"<o:Position>{vector}</o:Position>")
        except Unsupported:
            self._refuses_moves = True
            raise DeviceError("it advertises AbsoluteMove but does not implement it; use its presets") from None
        self._zoom = zoom if spaces.zoom_uri else 0.0

    def go_to_preset(self, name: str) -> None:
        self._connected()
        if name not in self._presets:
            super().go_to_preset(name)
        self._ptz("GotoPreset", f"<o:PresetToken>{escape(self._presets[name])}</o:PresetToken>")

    def stop(self) -> None:
        self._ptz("Stop", "<o:PanTilt>true</o:PanTilt><o:Zoom>true</o:Zoom>")

    def close(self) -> None:
        self._device = None

    def _connected(self) -> Capabilities:
        if self._device is None:
            raise DeviceError("not connected")
        return self._device

    def _ptz(self, operation: str, content: str = "") -> Element:
        self._connected()
        return self._soap.call(PTZ, operation, self._profile + content)

    def _find_services(self) -> str:
        """Returns the media service to use. Only paths are kept: behind NAT, the advertised host is out of reach."""
        found: dict[str, str] = {}
        with contextlib.suppress(Fault):
            reply = self._soap.call(DEVICE, "GetCapabilities", "<o:Category>All</o:Category>")
            found = {MEDIA: text(reply, "Capabilities/Media/XAddr"), PTZ: text(reply, "Capabilities/PTZ/XAddr")}
        if not (found.get(MEDIA) and found.get(PTZ)):
            try:
                reply = self._soap.call(DEVICE, "GetServices", "<o:IncludeCapability>false</o:IncludeCapability>")
                found |= {text(service, "Namespace"): text(service, "XAddr") for service in reply.iterfind("Service")}
            except Fault:
                if not found:
                    raise
        media = MEDIA if found.get(MEDIA) else MEDIA2
        for service, name in ((PTZ, "PTZ"), (media, "media")):
            if not found.get(service):
                raise DeviceError(f"it has no ONVIF {name} service")
            try:
                parts = urlsplit(found[service].split()[0])
            except ValueError:
                raise DeviceError(f"the address of its {name} service is not a URL") from None
            self._soap.paths[service] = parts.path + (f"?{parts.query}" if parts.query else "")
        return media

    def _choose_profile(self, media: str) -> tuple[str, Element]:
        """The ProfileToken element for every PTZ call, and the profile's PTZ configuration."""
        wanted, names = self._options.get("profile"), []
        reply = self._soap.call(media, "GetProfiles", "<o:Type>PTZ</o:Type>" if media == MEDIA2 else "")
        for profile in reply.iterfind("Profiles"):
            token, name = profile.get("token"), text(profile, "Name")
            configuration = profile.find("PTZConfiguration" if media == MEDIA else "Configurations/PTZ")
            if token and configuration is not None:
                if not wanted or wanted in (token, name):
                    return f"<o:ProfileToken>{escape(token)}</o:ProfileToken>", configuration
                names.append(name or token)
        if names:
            raise DeviceError(f"it has no PTZ profile {wanted!r}; choose from {self._web.quote(', '.join(names))}")
        raise DeviceError("none of its media profiles has a PTZ configuration")

    def _advertised(self, configuration: Element) -> Element:
        with contextlib.suppress(Unsupported):
            nodes = self._soap.call(PTZ, "GetNodes").findall("PTZNode")
            for node in nodes:
                spaces = node.find("SupportedPTZSpaces")
                if spaces is not None and (len(nodes) == 1 or node.get("token") == text(configuration, "NodeToken")):
                    return spaces
        with contextlib.suppress(Unsupported):
            token = f"<o:ConfigurationToken>{escape(configuration.get('token', ''))}</o:ConfigurationToken>"
            spaces = self._soap.call(PTZ, "GetConfigurationOptions", token).find("PTZConfigurationOptions/Spaces")
            if spaces is not None:
                return spaces
        return Element("")

    def _list_presets(self) -> dict[str, str]:
        presets: dict[str, str] = {}
        with contextlib.suppress(Fault):
            for preset in self._soap.call(PTZ, "GetPresets", self._profile).iterfind("Preset"):
                if token := preset.get("token"):
                    presets.setdefault(printable(text(preset, "Name") or token), token)
        return presets

    def _model(self) -> str:
        about = Element("")
        with contextlib.suppress(Fault):
            about = self._soap.call(DEVICE, "GetDeviceInformation")
        return self._web.quote(f"{text(about, 'Manufacturer')} {text(about, 'Model')}") or "ONVIF camera"

    def _notes(self) -> tuple[str, ...]:
        notes = []
        if not self._spaces.uri:
            notes.append("it advertises no absolute pan and tilt in a known space, so it has only its presets")
        elif self._refuses_moves:
            notes.append("it advertises AbsoluteMove but does not implement it, so it has only its presets")
        if self._spaces.uri != DEGREES:
            notes.append("its degrees are nominal: -1 to 1 counts as pan ±180° and tilt ±90°; measure the real sweeps")
        elif self._spaces.default == GENERIC:
            notes.append("it moves in degrees but reports from -1 to 1; if the two disagree, add space=generic")
        if abs(self._soap.offset) > _CLOCK_NOTE:
            notes.append(f"its clock is off by {self._soap.offset:+.0f} s, which logins allow for")
        return tuple(notes)
