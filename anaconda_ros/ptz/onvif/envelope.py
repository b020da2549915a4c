"""SOAP envelopes: writing a request with its WS-Security token, and reading a response or a fault."""

import base64
import hashlib
import re
import secrets
from datetime import datetime
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from anaconda_ros.ptz.driver import DeviceError, LoginError, Refused
from anaconda_ros.ptz.http.request import HttpReply
from anaconda_ros.ptz.http.web import Web
from anaconda_ros.ptz.onvif.markup import parse_xml, text
from anaconda_ros.xml_tree import without_prefix

_WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss"

# Devices agree on no codes, so these are looked for in a fault's reason too.
_LOGIN_REJECTED = re.compile(
    r"authori[sz]|authenticat|FailedAuth|password|credential|access denied|InvalidSecurity|MessageExpired|MustUnder",
    re.I,
)
_UNSUPPORTED = re.compile(r"action ?not ?supported|not ?implemented", re.I)


class Fault(Refused):
    """A SOAP fault, or any other reply that is not the expected response."""

    def __init__(self, message: str, codes: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.codes = codes


class Unsupported(Fault):
    """A fault that means that the device does not have the operation."""


def write_request(service: str, operation: str, content: str, header: str) -> bytes:
    """Return a request's envelope. In `content`, the prefix `o` is the service's and `tt` is ONVIF's schema."""
    return (
        '<?xml version="1.0" encoding="UTF-8"?><s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope">'
        f"{header}<s:Body>"
        f'<o:{operation} xmlns:o="{service}" xmlns:tt="http://www.onvif.org/ver10/schema">{content}</o:{operation}>'
        "</s:Body></s:Envelope>"
    ).encode()


def security_header(username: str, password: str, now: datetime) -> str:
    """Return a WS-Security UsernameToken, which proves the password without sending it. `now` is in UTC."""
    created = now.isoformat(timespec="seconds").replace("+00:00", "Z")
    nonce = secrets.token_bytes(16)
    digest = hashlib.sha1(nonce + created.encode() + password.encode(errors="surrogateescape")).digest()
    return (
        f'<s:Header><wsse:Security xmlns:wsse="{_WSS}-wssecurity-secext-1.0.xsd" '
        f'xmlns:wsu="{_WSS}-wssecurity-utility-1.0.xsd"><wsse:UsernameToken>'
        f"<wsse:Username>{escape(username)}</wsse:Username>"
        f'<wsse:Password Type="{_WSS}-username-token-profile-1.0#PasswordDigest">'
        f"{base64.b64encode(digest).decode()}</wsse:Password>"
        f'<wsse:Nonce EncodingType="{_WSS}-soap-message-security-1.0#Base64Binary">'
        f"{base64.b64encode(nonce).decode()}</wsse:Nonce>"
        f"<wsu:Created>{created}</wsu:Created></wsse:UsernameToken></wsse:Security></s:Header>"
    )


def read_response(operation: str, reply: HttpReply, web: Web) -> Element:
    """Return the operation's response element, or raise a DeviceError whose text is safe to show."""
    if reply.status in (401, 403):
        raise LoginError(web.explain(reply.status))
    try:
        envelope = parse_xml(reply.body)
    except DeviceError as error:
        if reply.status == 200:
            raise Fault(str(error)) from None
        envelope = Element("")  # a web server's error page, of which the status says more

    fault = envelope.find("Body/Fault")
    if fault is not None:  # whatever the status: some send a fault with 200
        raise _error_for(fault, operation, web)
    if reply.status != 200:
        error_class = Unsupported if reply.status == 501 else Fault
        raise error_class(f"{operation}: {web.explain(reply.status)}")
    response = envelope.find(f"Body/{operation}Response")
    if response is None:
        raise Fault(f"the reply is not an answer to {operation}")
    return response


def _error_for(fault: Element, operation: str, web: Web) -> DeviceError:
    """Convert a fault. SOAP 1.2 has nested codes and a reason, and SOAP 1.1 has `faultcode` and `faultstring`."""
    code_elements = [*fault.iterfind("Code//Value"), *fault.iterfind("faultcode")]
    prefixed_codes = [element.text or "" for element in code_elements]
    codes = tuple(without_prefix(code).strip() for code in prefixed_codes)
    reason = text(fault, "Reason/Text") or text(fault, "faultstring")

    all_words = " ".join([*codes, reason])
    if _LOGIN_REJECTED.search(all_words):
        return LoginError(web.explain(401))
    error_class = Unsupported if _UNSUPPORTED.search(all_words) else Fault
    most_specific_code = prefixed_codes[-1] if prefixed_codes else "no code"
    explanation = web.quote(f"{reason} ({most_specific_code})")
    return error_class(f"{operation} failed: {explanation}", codes)
