"""ONVIF's SOAP calls: envelopes, faults, the two kinds of login, and the device's clock."""

import base64
import contextlib
import hashlib
import re
import secrets
import time
from datetime import datetime, timedelta, timezone
from email.utils import parsedate_to_datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import DeviceError, LoginError
from anaconda_ros.ptz.http.request import Reply
from anaconda_ros.ptz.http.web import Web
from anaconda_ros.ptz.onvif.markup import local, parse_xml, text

DEVICE = "http://www.onvif.org/ver10/device/wsdl"
MEDIA = "http://www.onvif.org/ver10/media/wsdl"
MEDIA2 = "http://www.onvif.org/ver20/media/wsdl"
PTZ = "http://www.onvif.org/ver20/ptz/wsdl"

_WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss"
_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_CLOCK_STEP = 2.0  # [s] less is the rounding of two readings
_REFUSAL = re.compile(r"not ?authori[sz]ed|unauthori[sz]ed|FailedAuth|InvalidSecurity|MessageExpired|MustUnder", re.I)
_UNSUPPORTED = re.compile(r"action ?not ?supported|not ?implemented", re.I)


class Fault(DeviceError):
    """The device answered, but not with what was asked for."""

    def __init__(self, message: str, codes: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.codes = codes


class Unsupported(Fault):
    """It does not have this operation."""


class _Way(NamedTuple):
    token: bool  # WS-Security
    http: bool


_NONE, _TOKEN, _HTTP, _BOTH = _Way(False, False), _Way(True, False), _Way(False, True), _Way(True, True)


def parse_time(response: Element) -> float | None:
    """The seconds since 1970 in a GetSystemDateAndTimeResponse, if it has a date that exists."""
    parts = "Date/Year", "Date/Month", "Date/Day", "Time/Hour", "Time/Minute", "Time/Second"
    try:
        year, month, day, hour, minute, second = (int(text(response, f".//UTCDateTime/{part}")) for part in parts)
        return datetime(year, month, day, hour, minute, min(second, 59), tzinfo=timezone.utc).timestamp()
    except (ValueError, OverflowError):
        return None


class Soap:
    """The services of one device. `paths` says where each is, by its namespace."""

    def __init__(self, address: Address, web: Web) -> None:
        self.paths = {DEVICE: address.path if address.path.strip("/") else "/onvif/device_service"}
        self.offset = 0.0  # [s] the device's clock less ours
        self._address, self._web = address, web
        self._way = _TOKEN if address.username else _NONE
        self._date = ""  # the header of the latest reply

    def call(self, service: str, operation: str, content: str = "") -> Element:
        """The response. In `content`, the prefix `o` is the service's and `tt` is ONVIF's schema."""
        with self._web.call():
            try:
                return self._attempt(self._way, service, operation, content)
            except LoginError:
                if not self._address.username:
                    raise
                before = self.offset
                self.measure_clock()  # a reboot may have reset it
                stepped = abs(self.offset - before) > _CLOCK_STEP
                # The Core specification asks for one kind of login at a time, so both come last.
                for way in (_TOKEN, _HTTP, _BOTH):
                    untried = way != self._way or (way.token and stepped)
                    if untried and (way != _BOTH or self._web.login.challenged):
                        with contextlib.suppress(LoginError):
                            response, self._way = self._attempt(way, service, operation, content), way
                            return response
                raise

    def measure_clock(self) -> None:
        """Tokens must bear the device's time. If it wants a login to tell that, its Date header is a first guess."""
        if self._ask_time(_NONE):
            return
        guess = 0.0
        with contextlib.suppress(ValueError, OverflowError):
            date = parsedate_to_datetime(self._date)
            guess = date.replace(tzinfo=date.tzinfo or timezone.utc).timestamp() - time.time()
        if self._address.username:
            # Some devices put local time in that header.
            for self.offset in (guess, 0.0) if abs(guess) > _CLOCK_STEP else (guess,):
                if self._ask_time(_HTTP if self._way == _HTTP else _TOKEN):
                    return
        self.offset = guess

    def _ask_time(self, way: _Way) -> bool:
        try:
            seconds = parse_time(self._attempt(way, DEVICE, "GetSystemDateAndTime", ""))
        except (Fault, LoginError):
            return False
        if seconds is not None:
            self.offset = seconds - time.time()
        return seconds is not None

    def _attempt(self, way: _Way, service: str, operation: str, content: str) -> Element:
        envelope = (
            '<?xml version="1.0" encoding="UTF-8"?><s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope">'
            f"{self._security() if way.token else ''}<s:Body>"
            f'<o:{operation} xmlns:o="{service}" xmlns:tt="http://www.onvif.org/ver10/schema">{content}</o:{operation}>'
            "</s:Body></s:Envelope>"
        )
        kind = f'application/soap+xml; charset=utf-8; action="{service}/{operation}"'
        reply = self._web.request(self.paths[service], envelope.encode(), kind, way.http)
        self._date = reply.headers.get("Date", "")
        return self._read(operation, reply)

    def _security(self) -> str:
        try:
            now = _EPOCH + timedelta(seconds=time.time() + self.offset)
        except OverflowError:
            now = datetime.now(timezone.utc)
        created, nonce = now.isoformat(timespec="seconds").replace("+00:00", "Z"), secrets.token_bytes(16)
        digest = hashlib.sha1(nonce + (created + self._address.password).encode(errors="surrogateescape")).digest()
        return (
            f'<s:Header><wsse:Security xmlns:wsse="{_WSS}-wssecurity-secext-1.0.xsd" '
            f'xmlns:wsu="{_WSS}-wssecurity-utility-1.0.xsd"><wsse:UsernameToken>'
            f"<wsse:Username>{escape(self._address.username)}</wsse:Username>"
            f'<wsse:Password Type="{_WSS}-username-token-profile-1.0#PasswordDigest">'
            f"{base64.b64encode(digest).decode()}</wsse:Password>"
            f'<wsse:Nonce EncodingType="{_WSS}-soap-message-security-1.0#Base64Binary">'
            f"{base64.b64encode(nonce).decode()}</wsse:Nonce>"
            f"<wsu:Created>{created}</wsu:Created></wsse:UsernameToken></wsse:Security></s:Header>"
        )

    def _read(self, operation: str, reply: Reply) -> Element:
        if reply.status in (401, 403):
            raise LoginError(self._web.complaint(reply.status))
        try:
            envelope = parse_xml(reply.body)
        except DeviceError:
            if reply.status == 200:
                raise
            envelope = Element("")
        if (fault := envelope.find("Body/Fault")) is not None:  # whatever the status: some send a fault with 200
            values = [*fault.iterfind("Code//Value"), *fault.iterfind("faultcode")]
            codes = tuple(local(value.text or "").strip() for value in values)
            reason = text(fault, "Reason/Text") or text(fault, "faultstring")
            words = " ".join([*codes, reason])
            if _REFUSAL.search(words):
                raise LoginError(self._web.complaint(401))
            said = self._web.quote(f"{reason} ({(values[-1].text or '') if values else 'no code'})")
            raise (Unsupported if _UNSUPPORTED.search(words) else Fault)(f"{operation} failed: {said}", codes)
        if reply.status != 200:
            raise (Unsupported if reply.status == 501 else Fault)(f"{operation}: {self._web.complaint(reply.status)}")
        response = envelope.find(f"Body/{operation}Response")
        if response is None:
            raise Fault(f"the reply is no answer to {operation}")
        return response
