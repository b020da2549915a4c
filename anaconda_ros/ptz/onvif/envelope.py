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
from anaconda_ros.ptz.onvif.markup import has_unknown_encoding, original_bytes, parse_xml, text
from anaconda_ros.xml_tree import without_prefix

_WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss"

# Devices agree on no codes, so these are looked for in a fault's reason too.
_LOGIN_REJECTED = re.compile(r"auth|password|credential|access denied|InvalidSecurity|MessageExpired|MustUnder", re.I)
_UNSUPPORTED = re.compile(r"action ?not ?supported|not ?implemented", re.I)


class Fault(Refused):
    """A SOAP fault, or any other reply that is not the expected response."""

    def __init__(self, message: str, status: int, codes: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.status = status  # of HTTP
        self.codes = codes

    @property
    def is_busy(self) -> bool:
        """Whether the device said that it cannot take a request just now."""
        return self.status in (429, 503)

    @property
    def is_server_error(self) -> bool:
        """Whether the device's web server failed, which says nothing about the request's content."""
        return self.is_busy or (self.status >= 500 and not self.codes)

    @property
    def suggests_wrong_path(self) -> bool:
        """Whether this is how a device answers at a path that has no such service."""
        is_web_page = self.status < 400 and not self.codes  # or a redirection to one
        return isinstance(self, Unsupported) or self.status in (404, 405) or is_web_page


class Unsupported(Fault):
    """A fault that means that the device does not have the operation."""


def write_request(service: str, operation: str, content: str, header: str) -> bytes:
    """Return a request's envelope. In `content`, the prefix `o` is the service's and `tt` is ONVIF's schema."""
    envelope = (
        '<?xml version="1.0" encoding="UTF-8"?><s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope">'
        f"{header}<s:Body>"
        f'<o:{operation} xmlns:o="{service}" xmlns:tt="http://www.onvif.org/ver10/schema">{content}</o:{operation}>'
        "</s:Body></s:Envelope>"
    )
    return original_bytes(envelope)


def security_header(username: str, password: str, now: datetime, as_text: bool) -> str:
    """Return a WS-Security UsernameToken. It has a hash of the password, unless `as_text`. `now` is in UTC."""
    created = now.isoformat(timespec="seconds").replace("+00:00", "Z")
    nonce = secrets.token_bytes(16)
    digest = hashlib.sha1(nonce + created.encode() + password.encode(errors="surrogateescape")).digest()
    kind = "PasswordText" if as_text else "PasswordDigest"
    proof = escape(password) if as_text else base64.b64encode(digest).decode()
    return (
        f'<s:Header><wsse:Security xmlns:wsse="{_WSS}-wssecurity-secext-1.0.xsd" '
        f'xmlns:wsu="{_WSS}-wssecurity-utility-1.0.xsd"><wsse:UsernameToken>'
        f"<wsse:Username>{escape(username)}</wsse:Username>"
        f'<wsse:Password Type="{_WSS}-username-token-profile-1.0#{kind}">{proof}</wsse:Password>'
        f'<wsse:Nonce EncodingType="{_WSS}-soap-message-security-1.0#Base64Binary">'
        f"{base64.b64encode(nonce).decode()}</wsse:Nonce>"
        f"<wsu:Created>{created}</wsu:Created></wsse:UsernameToken></wsse:Security></s:Header>"
    )


def is_query(operation: str) -> bool:
    """Return whether an operation changes nothing, so that it is safe to repeat."""
    return operation.startswith("Get")


def read_response(operation: str, reply: HttpReply, web: Web) -> Element:
    """Return the operation's response element, or raise a DeviceError whose text is safe to show."""
    if reply.status in (401, 403):
        raise LoginError(web.explain(reply.status))
    # A command needs no content in its response, and some devices leave out the response or the whole envelope.
    is_accepted_command = reply.status in (200, 202, 204) and not is_query(operation)
    if is_accepted_command and not reply.body.strip():
        return Element("")
    try:
        envelope = parse_xml(reply.body)
    except DeviceError as error:
        if reply.status == 200:
            raise Fault(str(error), reply.status) from None
        envelope = Element("")  # a web server's error page, of which the status says more

    fault = envelope.find("Body/Fault")
    if fault is not None:  # whatever the status: some send a fault with 200
        raise _error_for(fault, operation, reply.status, web)
    if is_accepted_command and envelope.find("Body") is not None and envelope.find("Body/*") is None:
        return Element("")
    if reply.status != 200:
        error_class = Unsupported if reply.status == 501 else Fault
        raise error_class(f"{operation}: {web.explain(reply.status)}", reply.status)
    response = envelope.find(f"Body/{operation}Response")
    if response is None:
        raise Fault(f"the reply is not an answer to {operation}", reply.status)
    return response


def _error_for(fault: Element, operation: str, status: int, web: Web) -> DeviceError:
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
    if has_unknown_encoding(reason):  # it may echo the password in a form that the mask does not know
        reason = "its reason is in an unknown encoding"
    explanation = web.quote(f"{reason} ({most_specific_code})")
    return error_class(f"{operation} failed: {explanation}", status, codes)
