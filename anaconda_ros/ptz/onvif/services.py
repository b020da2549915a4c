"""Finding the path of each ONVIF service.

A device advertises its services' URLs in two lists, GetCapabilities and GetServices. Either list may be missing,
incomplete or wrong. So a path counts only once the service has answered there. We use nothing of a URL but its path:
the host is unreachable behind NAT, and the login must go only to the configured host.
"""

import contextlib
from collections.abc import Iterator, Sequence
from urllib.parse import urlsplit
from xml.etree.ElementTree import Element

from anaconda_ros.ptz.driver import DeviceError, NoAnswer
from anaconda_ros.ptz.http.request import HungUp
from anaconda_ros.ptz.onvif.envelope import Fault, Unsupported
from anaconda_ros.ptz.onvif.markup import text
from anaconda_ros.ptz.onvif.soap import DEVICE, MEDIA, MEDIA2, PTZ, Soap

_NAMES = {MEDIA: "media", MEDIA2: "Media2", PTZ: "PTZ"}
_CUSTOMARY_PATHS = {
    MEDIA: ("/onvif/media_service", "/onvif/Media", "/onvif/media"),
    MEDIA2: ("/onvif/media2_service", "/onvif/Media2", "/onvif/media2"),
    PTZ: ("/onvif/ptz_service", "/onvif/PTZ", "/onvif/ptz"),
}

Query = tuple[str, str]  # an operation and its content


class ServiceFinder:
    """A finder of one device's services. It fills in `soap.paths`, and adds to `notes` where it had to guess."""

    def __init__(self, soap: Soap, notes: list[str]) -> None:
        self._soap = soap
        self._notes = notes
        self._capabilities: dict[str, str] = {}  # the paths from GetCapabilities, by service
        self._services: dict[str, str] | None = None  # those from GetServices, which is called only when needed

    def read_list(self, has_answered: bool) -> None:
        """Ask for one of the lists. `has_answered` says whether the device has answered any request yet."""
        try:
            reply = self._soap.call(DEVICE, "GetCapabilities", "<o:Category>All</o:Category>")
        except (Fault, NoAnswer) as error:
            if isinstance(error, NoAnswer) and not has_answered:  # a second timeout: the whole device is silent
                raise
            self._services = {}
            with contextlib.suppress(Unsupported):
                self._services = self._ask_for_services()
        else:
            self._capabilities[MEDIA] = _path_of(text(reply, "Capabilities/Media/XAddr"))
            self._capabilities[PTZ] = _path_of(text(reply, "Capabilities/PTZ/XAddr"))

    def is_advertised(self, service: str) -> bool:
        """Return whether either list has the service."""
        return any(self._advertised_paths(service))

    def find(self, service: str, queries: Sequence[Query]) -> Element:
        """Set the service's path to the first that answers one of the queries, and return that response.

        If none does, this keeps the likeliest path, and raises the error of the first query there.
        """
        errors: dict[str, Fault | HungUp] = {}  # the first at each path
        for path in self._paths(service):
            if path in errors:
                continue
            self._soap.paths[service] = path
            for operation, content in queries:
                try:
                    response = self._soap.call(service, operation, content)
                except (Fault, HungUp) as error:
                    if self._may_be_rejected_login(error):  # more tries could lock the account
                        raise
                    errors.setdefault(path, error)
                else:
                    self._note_if_guessed(service, path)
                    return response

        if not self.is_advertised(service):
            raise DeviceError(f"it has no ONVIF {_NAMES[service]} service")
        with_soap_faults = [path for path, error in errors.items() if isinstance(error, Fault) and error.codes]
        likeliest = (with_soap_faults or list(errors))[0]
        self._soap.paths[service] = likeliest
        raise errors[likeliest]

    def _may_be_rejected_login(self, error: Fault | HungUp) -> bool:
        is_explained = isinstance(error, Fault) and error.suggests_wrong_path
        return self._soap.login_is_unproven and not is_explained

    def _paths(self, service: str) -> Iterator[str]:
        yield from self._advertised_paths(service)
        yield from _CUSTOMARY_PATHS[service]
        yield self._soap.paths[DEVICE]  # many devices answer everything there

    def _advertised_paths(self, service: str) -> Iterator[str]:
        if path := self._capabilities.get(service):
            yield path
        if self._services is None:
            self._services = {}
            with contextlib.suppress(Fault, NoAnswer):
                self._services = self._ask_for_services()
        if path := self._services.get(service):
            yield path

    def _ask_for_services(self) -> dict[str, str]:
        reply = self._soap.call(DEVICE, "GetServices", "<o:IncludeCapability>false</o:IncludeCapability>")
        return {text(entry, "Namespace"): _path_of(text(entry, "XAddr")) for entry in reply.iterfind("Service")}

    def _note_if_guessed(self, service: str, path: str) -> None:
        note = f"it advertises no working path for its {_NAMES[service]} service, so {path} is used"
        if path not in self._advertised_paths(service) and note not in self._notes:
            self._notes.append(note)


def _path_of(urls: str) -> str:
    """Return the path and query of the first URL in an XAddr, or an empty string if it has no URL."""
    try:
        parts = urlsplit(urls.split()[0])
    except (IndexError, ValueError):
        return ""
    path = parts.path or "/"
    return f"{path}?{parts.query}" if parts.query else path
