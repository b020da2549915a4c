"""The questions that are put to an ONVIF device on connecting. None of them moves it.

In ONVIF's words: a device has *services*, each at its own path. The media service lists *profiles*, one for each
video stream. A profile that can be steered has a *PTZ configuration*, which names a *PTZ node*: the motors.
Devices leave out many operations, so most questions have a second way to be asked, or an answer to fall back on.
"""

import contextlib
from typing import NamedTuple
from urllib.parse import urlsplit
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from anaconda_ros.ptz.driver import DeviceError
from anaconda_ros.ptz.onvif.envelope import Fault, Unsupported
from anaconda_ros.ptz.onvif.markup import text
from anaconda_ros.ptz.onvif.soap import DEVICE, MEDIA, MEDIA2, PTZ, Soap
from anaconda_ros.ptz.text import short_line


class Profile(NamedTuple):
    """A media profile that can be steered."""

    token: str
    name: str
    configuration: Element  # its PTZ configuration

    @property
    def reference(self) -> str:
        """The element that names it in a PTZ call."""
        return f"<o:ProfileToken>{escape(self.token)}</o:ProfileToken>"


def find_services(soap: Soap) -> str:
    """Fill in `soap.paths`, and return the media service to use."""
    urls = _service_urls(soap)
    media = MEDIA if urls.get(MEDIA) else MEDIA2
    soap.paths[PTZ] = _path_of(urls.get(PTZ, ""), "PTZ")
    soap.paths[media] = _path_of(urls.get(media, ""), "media")
    return media


def _service_urls(soap: Soap) -> dict[str, str]:
    urls: dict[str, str] = {}
    with contextlib.suppress(Fault):
        reply = soap.call(DEVICE, "GetCapabilities", "<o:Category>All</o:Category>")
        urls[MEDIA] = text(reply, "Capabilities/Media/XAddr")
        urls[PTZ] = text(reply, "Capabilities/PTZ/XAddr")
    if urls.get(MEDIA) and urls.get(PTZ):
        return urls
    try:
        reply = soap.call(DEVICE, "GetServices", "<o:IncludeCapability>false</o:IncludeCapability>")
    except Fault:
        if not urls:
            raise
        return urls  # the first answer shows which service is missing, and that says more than this fault
    for service in reply.iterfind("Service"):
        urls[text(service, "Namespace")] = text(service, "XAddr")
    return urls


def _path_of(advertised: str, service_name: str) -> str:
    """Only the path is kept: behind NAT, the advertised host is out of reach."""
    if not advertised:
        raise DeviceError(f"it has no ONVIF {service_name} service")
    first_url = advertised.split()[0]
    try:
        parts = urlsplit(first_url)
    except ValueError:
        raise DeviceError(f"the address of its {service_name} service is not a URL") from None
    return f"{parts.path}?{parts.query}" if parts.query else parts.path


def list_profiles(soap: Soap, media: str) -> list[Profile]:
    """Those that can be steered, in the device's order."""
    if media == MEDIA2:
        reply = soap.call(media, "GetProfiles", "<o:Type>PTZ</o:Type>")
        configuration_path = "Configurations/PTZ"
    else:
        reply = soap.call(media, "GetProfiles")
        configuration_path = "PTZConfiguration"
    profiles = []
    for element in reply.iterfind("Profiles"):
        token = element.get("token")
        configuration = element.find(configuration_path)
        if token and configuration is not None:
            profiles.append(Profile(token, text(element, "Name"), configuration))
    return profiles


def advertised_spaces(soap: Soap, configuration: Element) -> Element:
    """The element that lists the coordinate spaces of a configuration's node. It is empty if the device has none."""
    with contextlib.suppress(Unsupported):
        nodes = soap.call(PTZ, "GetNodes").findall("PTZNode")
        for node in nodes:
            is_ours = len(nodes) == 1 or node.get("token") == text(configuration, "NodeToken")
            spaces = node.find("SupportedPTZSpaces")
            if is_ours and spaces is not None:
                return spaces
    with contextlib.suppress(Unsupported):
        token = escape(configuration.get("token", ""))
        reply = soap.call(PTZ, "GetConfigurationOptions", f"<o:ConfigurationToken>{token}</o:ConfigurationToken>")
        spaces = reply.find("PTZConfigurationOptions/Spaces")
        if spaces is not None:
            return spaces
    return Element("")


def list_presets(soap: Soap, profile: Profile) -> dict[str, str]:
    """Their tokens by name. Of two with one name, the first counts."""
    tokens: dict[str, str] = {}
    with contextlib.suppress(Fault):
        for preset in soap.call(PTZ, "GetPresets", profile.reference).iterfind("Preset"):
            token = preset.get("token")
            if token:
                name = short_line(text(preset, "Name") or token)
                tokens.setdefault(name, token)
    return tokens


def make_and_model(soap: Soap) -> str:
    """In the device's own words, or nothing."""
    try:
        about = soap.call(DEVICE, "GetDeviceInformation")
    except Fault:
        return ""
    return f"{text(about, 'Manufacturer')} {text(about, 'Model')}"
