"""Media profiles. A camera has one for each of its streams, and a recorder has those of all its cameras."""

from typing import NamedTuple
from urllib.parse import quote
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from anaconda_ros.ptz.driver import Channel, DeviceError
from anaconda_ros.ptz.onvif.markup import text
from anaconda_ros.ptz.text import short_line

_MOST_LISTED = 128  # in one message


class Profile(NamedTuple):
    """What a PTZ call names, to say which motors it means."""

    token: str
    name: str
    source: str  # the token of its video source
    configuration: Element | None  # its PTZ configuration

    @property
    def reference(self) -> str:
        """The element that names it in a PTZ call."""
        return f"<o:ProfileToken>{escape(self.token)}</o:ProfileToken>"

    @property
    def node_token(self) -> str:
        """Of its PTZ node."""
        return "" if self.configuration is None else text(self.configuration, "NodeToken")

    @property
    def head(self) -> tuple[str, str]:
        """The same for all profiles of one camera. Some recorders give all their cameras one node."""
        return self.source, self.node_token


def read_profiles(response: Element) -> list[Profile]:
    """From the answer to GetProfiles, of Media or Media2."""
    profiles = []
    for element in response.iterfind("Profiles"):
        token = element.get("token")
        if token:
            configurations = [*element.iterfind("PTZConfiguration"), *element.iterfind("Configurations/PTZ")]
            source = text(element, "VideoSourceConfiguration/SourceToken")
            profiles.append(
                Profile(
                    token=token,
                    name=text(element, "Name"),
                    source=source or text(element, "Configurations/VideoSource/SourceToken"),
                    configuration=configurations[0] if configurations else None,
                )
            )
    return profiles


def choose_profile(profiles: list[Profile], wanted: str) -> Profile:
    """By its token or else its name; the first if none is wanted."""
    if not wanted:
        return profiles[0]
    matches = [profile for profile in profiles if profile.token == wanted]
    matches = matches or [profile for profile in profiles if profile.name == wanted]
    if not matches:
        raise DeviceError(f"it has no PTZ profile {wanted!r}; choose from {_listed(profiles)}")
    if len({profile.head for profile in matches}) > 1:
        raise DeviceError(f"several of its cameras have a profile {wanted!r}; choose from {_listed(matches)}")
    return matches[0]


def as_channels(profiles: list[Profile], chosen: Profile) -> tuple[Channel, ...]:
    """For the owner to choose from."""
    heads = list(dict.fromkeys(profile.head for profile in profiles))
    return tuple(
        Channel(
            name=short_line(profile.name or profile.token),
            option=_option(profile),
            head=heads.index(profile.head) + 1,
            chosen=profile is chosen,
        )
        for profile in profiles
    )


def _option(profile: Profile) -> str:
    return f"profile={quote(profile.token, safe='')}"


def _listed(profiles: list[Profile]) -> str:
    return ", ".join(f"{short_line(profile.name)} (?{_option(profile):.200})" for profile in profiles[:_MOST_LISTED])
