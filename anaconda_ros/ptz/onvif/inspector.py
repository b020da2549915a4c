"""The queries that describe an ONVIF device on connecting. None of them moves it.

In ONVIF's words: a device has *services*, each at its own path. The media service lists *profiles*, one for each
video stream. A profile that can be steered has a *PTZ configuration*, which names a *PTZ node*: the motors.
Devices leave out many operations, or never answer them. So most queries have an alternative, or a default.
"""

import contextlib
from urllib.parse import urlsplit
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from anaconda_ros.ptz.driver import DeviceError, NoAnswer
from anaconda_ros.ptz.onvif.envelope import Fault
from anaconda_ros.ptz.onvif.markup import text
from anaconda_ros.ptz.onvif.profiles import Profile, read_profiles
from anaconda_ros.ptz.onvif.soap import DEVICE, MEDIA, MEDIA2, PTZ, Soap
from anaconda_ros.ptz.text import short_line

_NOTHING = Element("")


class Inspector:
    """A reader of one device's description. `notes` says which features were lost, and what was assumed."""

    def __init__(self, soap: Soap) -> None:
        self.notes: list[str] = []
        self._soap = soap
        self._media = MEDIA
        self._has_answered = False

    def find_services(self) -> None:
        """Measure the clock, and fill in `soap.paths`."""
        with contextlib.suppress(NoAnswer):
            self._soap.measure_clock()
            self._has_answered = True
        urls = self._service_urls()
        self._media = MEDIA if urls.get(MEDIA) else MEDIA2
        self._soap.paths[PTZ] = _path_of(urls.get(PTZ, ""), "PTZ")
        self._soap.paths[self._media] = _path_of(urls.get(self._media, ""), "media")

    def profiles(self) -> list[Profile]:
        """Return the profiles that can be steered, in the device's order."""
        profiles = read_profiles(self.ask_for_profiles())
        steerable = [profile for profile in profiles if profile.configuration is not None]
        if steerable:
            return steerable
        # Some leave the configuration out of their profiles, and obey all the same.
        configuration = self._optional(PTZ, "GetConfigurations").find("PTZConfiguration")
        if not profiles or (configuration is None and self._optional(PTZ, "GetNodes").find("PTZNode") is None):
            raise DeviceError("none of its media profiles has a PTZ configuration, and it lists no PTZ node")
        self.notes.append("no media profile refers to its PTZ configuration, so a profile is tried all the same")
        return [profile._replace(configuration=configuration) for profile in profiles]

    def ask_for_profiles(self) -> Element:
        """Call GetProfiles, the one query that every usable device answers."""
        content = "<o:Type>All</o:Type>" if self._media == MEDIA2 else ""
        return self._soap.call(self._media, "GetProfiles", content)

    def node(self, profile: Profile) -> Element:
        """Return the profile's PTZ node, or an empty element."""
        nodes = self._optional(PTZ, "GetNodes").findall("PTZNode")
        for node in nodes:
            may_be_ours = not profile.node_token and node.find("SupportedPTZSpaces/*") is not None
            if len(nodes) == 1 or node.get("token") == profile.node_token or may_be_ours:
                return node
        return _NOTHING

    def spaces(self, profile: Profile, node: Element) -> Element:
        """Return the element that lists the coordinate spaces. It is empty if the device lists none."""
        spaces = node.find("SupportedPTZSpaces")
        if (spaces is None or not len(spaces)) and profile.configuration is not None:
            token = escape(profile.configuration.get("token", ""))
            content = f"<o:ConfigurationToken>{token}</o:ConfigurationToken>"
            spaces = self._optional(PTZ, "GetConfigurationOptions", content).find("PTZConfigurationOptions/Spaces")
        return _NOTHING if spaces is None else spaces

    def presets(self, profile: Profile) -> dict[str, str] | None:
        """Return preset tokens by name, or None if they cannot be listed. If a name repeats, the first counts."""
        reply = self._optional(PTZ, "GetPresets", profile.reference)
        if reply is _NOTHING:
            return None
        tokens: dict[str, str] = {}
        for preset in reply.iterfind("Preset"):
            token = preset.get("token")
            if token:
                tokens.setdefault(short_line(text(preset, "Name") or token), token)
        return tokens

    def look_for_tours(self, profile: Profile, node: Element) -> None:
        """Add a note for each guard tour that is turned on."""
        if node.find("Extension/SupportedPresetTour") is None:
            return
        for tour in self._optional(PTZ, "GetPresetTours", profile.reference):
            if text(tour, "Status/State") in ("Touring", "Paused") or text(tour, "AutoStart") in ("true", "1"):
                name = short_line(text(tour, "Name") or tour.get("token", ""))
                self.notes.append(f"its guard tour {name!r} is on, and will move it; turn that off in the camera")

    def make_and_model(self) -> str:
        """Return the make and model as the device reports them, which may be blank."""
        about = self._optional(DEVICE, "GetDeviceInformation")
        return f"{text(about, 'Manufacturer')} {text(about, 'Model')}"

    def _optional(self, service: str, operation: str, content: str = "") -> Element:
        """Return the response, or `_NOTHING` if the operation fails."""
        try:
            return self._soap.call(service, operation, content)
        except Fault:
            return _NOTHING
        except NoAnswer as silence:
            self.notes.append(f"{operation} was skipped: {silence}")
            return _NOTHING

    def _service_urls(self) -> dict[str, str]:
        urls: dict[str, str] = {}
        try:
            reply = self._soap.call(DEVICE, "GetCapabilities", "<o:Category>All</o:Category>")
            urls[MEDIA] = text(reply, "Capabilities/Media/XAddr")
            urls[PTZ] = text(reply, "Capabilities/PTZ/XAddr")
        except Fault:
            pass
        except NoAnswer:
            if not self._has_answered:  # a second timeout means that the whole device is silent
                raise
        if urls.get(MEDIA) and urls.get(PTZ):
            return urls
        try:
            reply = self._soap.call(DEVICE, "GetServices", "<o:IncludeCapability>false</o:IncludeCapability>")
        except Fault:
            if not urls:
                raise
            return urls  # the first answer shows which service is missing, and that says more than this fault
        for service in reply.iterfind("Service"):
            urls[text(service, "Namespace")] = text(service, "XAddr")
        return urls


def _path_of(advertised: str, service_name: str) -> str:
    """Return the path of a service's URL. The host is dropped, since behind NAT it is unreachable."""
    if not advertised:
        raise DeviceError(f"it has no ONVIF {service_name} service")
    first_url = advertised.split()[0]
    try:
        parts = urlsplit(first_url)
    except ValueError:
        raise DeviceError(f"the address of its {service_name} service is not a URL") from None
    return f"{parts.path}?{parts.query}" if parts.query else parts.path
