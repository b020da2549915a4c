"""Media profiles. A camera has one for each of its streams, and a recorder has those of all its cameras."""

from typing import NamedTuple
from urllib.parse import quote
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from anaconda_ros.ptz.driver import Channel, DeviceError
from anaconda_ros.ptz.onvif.markup import display_name, text

_MOST_LISTED = 128  # in one message


class Profile(NamedTuple):
    """A media profile. Every PTZ call names one, to say which motors it means."""

    token: str
    name: str
    source: str  # the token of its video source
    configuration: Element | None  # its PTZ configuration

    @property
    def reference(self) -> str:
        """The element that names it in a PTZ call."""
        return f"<o:ProfileToken>{escape(self.token)}</o:ProfileToken>"

    @property
    def settings(self) -> Element:
        """Its PTZ configuration, or an empty element if it has none."""
        return Element("") if self.configuration is None else self.configuration

    @property
    def node_token(self) -> str:
        return text(self.settings, "NodeToken")

    @property
    def head(self) -> tuple[str, str]:
        """A key that all profiles of one camera share. The node alone will not do: some recorders have only one."""
        return self.source, self.node_token


def read_profiles(response: Element) -> list[Profile]:
    """Return the profiles in the response to GetProfiles, from Media or Media2."""
    profiles = []
    for element in response.iterfind("Profiles"):
        token = element.get("token")
        if token:
            configurations = [*element.iterfind("PTZConfiguration"), *element.iterfind("Configurations/PTZ")]
            source = text(element, "VideoSourceConfiguration/SourceToken")
            source = source or text(element, "Configurations/VideoSource/SourceToken")
            profiles.append(Profile(token, text(element, "Name"), source, next(iter(configurations), None)))
    return profiles


def choose_profile(profiles: list[Profile], wanted: str) -> Profile:
    """Return the profile with that token, or else that name. If `wanted` is empty, return the first."""
    if not wanted:
        return profiles[0]
    matches = [profile for profile in profiles if profile.token == wanted]
    matches = matches or [profile for profile in profiles if wanted in (profile.name, display_name(profile.name))]
    if not matches:
        raise DeviceError(f"it has no PTZ profile {wanted!r}; choose from {_listed(profiles)}")
    if len({profile.head for profile in matches}) > 1:
        raise DeviceError(f"several of its cameras have a profile {wanted!r}; choose from {_listed(matches)}")
    return matches[0]


def as_channels(profiles: list[Profile], chosen: Profile) -> tuple[Channel, ...]:
    """Describe the profiles for `Capabilities.channels`."""
    heads = list(dict.fromkeys(profile.head for profile in profiles))
    return tuple(
        Channel(
            name=display_name(profile.name or profile.token),
            option=_option(profile),
            head=heads.index(profile.head) + 1,
            chosen=profile is chosen,
        )
        for profile in profiles
    )


def _option(profile: Profile) -> str:
    return f"profile={quote(profile.token, safe='')}"


def _listed(profiles: list[Profile]) -> str:
    return ", ".join(f"{display_name(profile.name)} (?{_option(profile):.200})" for profile in profiles[:_MOST_LISTED])
