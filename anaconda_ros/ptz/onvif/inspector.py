"""The queries that describe an ONVIF device on connecting. None of them moves it.

In ONVIF's words: a device has *services*, each at its own path. The media service lists *profiles*, one for each
video stream. A profile that can be steered has a *PTZ configuration*, which names a *PTZ node*: the motors.
Devices leave out many operations, or never answer them. So most queries have an alternative, or a default.
"""

import contextlib
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from anaconda_ros.ptz.driver import DeviceError, NoAnswer
from anaconda_ros.ptz.onvif.envelope import Fault
from anaconda_ros.ptz.onvif.markup import display_name, has_unknown_encoding, text, with_latin1
from anaconda_ros.ptz.onvif.profiles import Profile, read_profiles
from anaconda_ros.ptz.onvif.services import ServiceFinder
from anaconda_ros.ptz.onvif.soap import DEVICE, MEDIA, MEDIA2, PTZ, Soap

_NOTHING = Element("")
# Media2 returns only the configurations that are asked for, and some devices do not know the type "All".
_MEDIA2_CONTENTS = ("<o:Type>All</o:Type>", "<o:Type>VideoSource</o:Type><o:Type>PTZ</o:Type>")


class Inspector:
    """A reader of one device's description. `notes` says which features were lost, and what was assumed."""

    def __init__(self, soap: Soap) -> None:
        self.notes: list[str] = []
        self._soap = soap
        self._services = ServiceFinder(soap, self.notes)
        self._profiles_query = (MEDIA, "")  # the service and the content of a GetProfiles that has worked
        self._nodes: list[Element] = []

    def find_profiles(self) -> list[Profile]:
        """Measure the clock, find the services, and return the profiles that can be steered. Call this first."""
        has_answered = False
        with contextlib.suppress(NoAnswer):
            self._soap.measure_clock()
            has_answered = True
        self._services.read_list(has_answered)
        profiles = self._media_profiles()
        steerable = _steerable(profiles)
        self._find_ptz_service(steerable or profiles)
        self._note_encoding("profiles", [profile.name for profile in profiles])
        if steerable:
            return steerable
        # Some leave the configuration out of their profiles, and obey all the same.
        configuration = self._optional(PTZ, "GetConfigurations").find("PTZConfiguration")
        if not profiles or (configuration is None and not self._nodes):
            raise DeviceError("none of its media profiles has a PTZ configuration, and it lists no PTZ node")
        self.notes.append("no media profile refers to its PTZ configuration, so a profile is tried all the same")
        return [profile._replace(configuration=configuration) for profile in profiles]

    def ask_for_profiles(self) -> Element:
        """Call GetProfiles, the one query that every usable device answers."""
        service, content = self._profiles_query
        return self._soap.call(service, "GetProfiles", content)

    def node(self, profile: Profile) -> Element:
        """Return the profile's PTZ node, or an empty element."""
        for node in self._nodes:
            may_be_ours = not profile.node_token and node.find("SupportedPTZSpaces/*") is not None
            if len(self._nodes) == 1 or node.get("token") == profile.node_token or may_be_ours:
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
                tokens.setdefault(display_name(text(preset, "Name")) or display_name(token), token)
        self._note_encoding("presets", [text(preset, "Name") for preset in reply])
        return tokens

    def look_for_tours(self, profile: Profile, node: Element) -> None:
        """Add a note for each guard tour that is turned on."""
        if node.find("Extension/SupportedPresetTour") is None:
            return
        for tour in self._optional(PTZ, "GetPresetTours", profile.reference):
            if text(tour, "Status/State") in ("Touring", "Paused") or text(tour, "AutoStart") in ("true", "1"):
                name = display_name(text(tour, "Name") or tour.get("token", ""))
                self.notes.append(f"its guard tour {name!r} is on, and will move it; turn that off in the camera")

    def make_and_model(self) -> str:
        """Return the make and model as the device reports them, which may be blank."""
        about = self._optional(DEVICE, "GetDeviceInformation")
        return with_latin1(f"{text(about, 'Manufacturer')} {text(about, 'Model')}")

    def _media_profiles(self) -> list[Profile]:
        """Return the profiles of the Media service, or those of Media2 if only they have a PTZ configuration."""
        profiles: list[Profile] = []
        if self._services.is_advertised(MEDIA) or not self._services.is_advertised(MEDIA2):
            try:
                profiles = read_profiles(self._services.find(MEDIA, [("GetProfiles", "")]))
            except Fault as fault:
                may_try_media2 = fault.suggests_wrong_path or not self._soap.login_is_unproven
                if not (may_try_media2 and self._services.is_advertised(MEDIA2)):
                    raise
        if _steerable(profiles) or not self._services.is_advertised(MEDIA2):
            return profiles

        errors = []
        for content in _MEDIA2_CONTENTS:
            try:
                found = read_profiles(self._services.find(MEDIA2, [("GetProfiles", content)]))
            except (Fault, NoAnswer) as error:
                errors.append(error)
                continue
            if _steerable(found) or not profiles:
                profiles = found
                self._profiles_query = (MEDIA2, content)
            if _steerable(profiles):
                break
        if errors and not profiles:
            raise errors[0]
        return profiles

    def _find_ptz_service(self, profiles: list[Profile]) -> None:
        """Find the PTZ service by asking for its nodes. Some devices lack that query, so two others count as well."""
        queries = [("GetNodes", "")]
        if profiles:
            queries += [("GetStatus", profiles[0].reference), ("GetPresets", profiles[0].reference)]
        try:
            self._nodes = self._services.find(PTZ, queries).findall("PTZNode")
        except Fault as fault:
            if fault.status == 404:
                raise DeviceError("its PTZ service is not at the path that it advertises, nor at a usual one") from None
        except NoAnswer as silence:
            self.notes.append(f"GetNodes was skipped: {silence}")

    def _note_encoding(self, what: str, names: list[str]) -> None:
        if any(has_unknown_encoding(name) for name in names):
            self.notes.append(f"the names of some {what} are not in UTF-8, and are shown as Latin-1")

    def _optional(self, service: str, operation: str, content: str = "") -> Element:
        """Return the response, or `_NOTHING` if the operation fails."""
        try:
            return self._soap.call(service, operation, content)
        except Fault:
            return _NOTHING
        except NoAnswer as silence:
            self.notes.append(f"{operation} was skipped: {silence}")
            return _NOTHING


def _steerable(profiles: list[Profile]) -> list[Profile]:
    return [profile for profile in profiles if profile.configuration is not None]
