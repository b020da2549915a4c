"""Calling an ONVIF device: which kind of login it takes, and what time it thinks it is.

A device wants a WS-Security token in the envelope, or an HTTP login, or both, and does not say which. A password gets
only two tries, so we start with the token, and let the refusal decide what to try second.

A token bears a time, and is refused unless that is close to the device's own. Many cameras have a wrong clock, and
fall back to 1970 when they reboot. So we measure the offset on connecting, and again after every refusal.
"""

import contextlib
import time
from collections.abc import Iterator
from datetime import datetime, timedelta, timezone
from email.utils import parsedate_to_datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import LoginError, NoAnswer
from anaconda_ros.ptz.http.request import Reply
from anaconda_ros.ptz.http.web import Web
from anaconda_ros.ptz.onvif.envelope import Fault, Unsupported, read_response, security_header, write_request
from anaconda_ros.ptz.onvif.markup import text

# A service is known by its namespace.
DEVICE = "http://www.onvif.org/ver10/device/wsdl"
MEDIA = "http://www.onvif.org/ver10/media/wsdl"
MEDIA2 = "http://www.onvif.org/ver20/media/wsdl"
PTZ = "http://www.onvif.org/ver20/ptz/wsdl"

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_CLOCK_ROUNDING = 2.0  # [s] by which two readings of one clock can differ


class _LoginKind(NamedTuple):
    token: bool  # WS-Security
    http: bool


_NONE = _LoginKind(token=False, http=False)
_TOKEN = _LoginKind(token=True, http=False)
_HTTP = _LoginKind(token=False, http=True)
_BOTH = _LoginKind(token=True, http=True)
_KINDS = {"token": _TOKEN, "digest": _HTTP, "both": _BOTH}  # by the URL's option `login`


def parse_time(response: Element) -> float | None:
    """The seconds since 1970 in a GetSystemDateAndTimeResponse, if it has a date that exists."""

    def number(path: str) -> int:
        return int(text(response, f".//UTCDateTime/{path}"))

    try:
        moment = datetime(
            year=number("Date/Year"),
            month=number("Date/Month"),
            day=number("Date/Day"),
            hour=number("Time/Hour"),
            minute=number("Time/Minute"),
            second=min(number("Time/Second"), 59),  # Python knows no leap second
            tzinfo=timezone.utc,
        )
        return moment.timestamp()
    except (ValueError, OverflowError):
        return None


class Soap:
    """The services of one device. `paths` says where each is, by its namespace."""

    def __init__(self, address: Address, web: Web) -> None:
        self.paths = {DEVICE: address.path if address.path.strip("/") else "/onvif/device_service"}
        self.clock_offset = 0.0  # [s] the device's clock less ours
        self._address = address
        self._web = web
        kind = address.query.get("login", "token")
        if kind not in _KINDS:
            raise address.error("login must be token, digest or both")
        self._login = _KINDS[kind] if address.username else _NONE
        self._may_change_login = "login" not in address.query
        self._is_proven = False  # whether the device has accepted that login
        self._clock_is_a_guess = False
        self._date_header = ""  # of the latest reply
        self._was_challenged = False  # by the latest reply

    def call(self, service: str, operation: str, content: str = "") -> Element:
        """The response. In `content`, the prefix `o` is the service's and `tt` is ONVIF's schema."""
        with self._web.one_call():
            if not self._address.username:
                return self._attempt(service, operation, content)
            try:
                response = self._web.lockout.call(
                    lambda: self._attempt(service, operation, content), self._prepare_retry, self._is_proven
                )
            except LoginError as refusal:
                if self._may_change_login and not self._web.login.was_ever_challenged:  # it has no HTTP login after all
                    self._login = _TOKEN
                self._web.login.forget()
                raise LoginError(f"{refusal}; {self._other_cause(operation)}") from None
        if service != DEVICE:  # much of which is open to anyone
            self._is_proven = True
            self._web.lockout.accepted()
        return response

    def _attempt(self, service: str, operation: str, content: str) -> Element:
        """The password is shown once at most."""
        if self._login.http and not self._web.login.challenged:
            reply = self._send(_NONE, service, operation, content)
            has_login_to_add = self._web.login.challenged or self._login.token
            if reply.status == 200 or not has_login_to_add:
                return read_response(operation, reply, self._web)
        return read_response(operation, self._send(self._login, service, operation, content), self._web)

    @contextlib.contextmanager
    def suspecting_the_login(self) -> Iterator[None]:
        """Until a login has been accepted, a fault in words that we do not know may be its refusal."""
        try:
            yield
        except Fault as fault:
            if self._is_proven or not self._address.username or not fault.codes or isinstance(fault, Unsupported):
                raise
            raise LoginError(
                f"{fault}; it may have refused the login, so check the user name and the password"
            ) from None

    def measure_clock(self) -> None:
        """Set `clock_offset`. If the device wants a login to tell the time, its Date header is the guess."""
        seconds = None
        with contextlib.suppress(Fault, LoginError):
            operation = "GetSystemDateAndTime"
            seconds = parse_time(read_response(operation, self._send(_NONE, DEVICE, operation, ""), self._web))
        self._clock_is_a_guess = seconds is None
        self.clock_offset = self._offset_by_date_header() if seconds is None else seconds - time.time()

    def _prepare_retry(self) -> bool:
        """After a refusal, change what may have caused it. Returns whether there was anything."""
        was_challenged = self._was_challenged
        offset_before = self.clock_offset
        try:
            self.measure_clock()
        except NoAnswer:
            self._clock_is_a_guess = True
            self.clock_offset = self._offset_by_date_header()

        clock_jumped = abs(self.clock_offset - offset_before) > _CLOCK_ROUNDING
        if self._login.http:
            return self._web.login.challenged  # with a new nonce
        if clock_jumped:
            return True
        offers_http = was_challenged or self._web.login.challenged
        if self._clock_is_a_guess and abs(self.clock_offset) > _CLOCK_ROUNDING and not offers_http:
            self.clock_offset = 0.0  # some have the right time, and put local time in that header
            return True
        if not self._may_change_login:
            return False
        # One that challenged the token may want both. One that faulted on it may take no token at all.
        self._login = _BOTH if was_challenged else _HTTP
        return True

    def _other_cause(self, operation: str) -> str:
        if self._is_proven:
            return f"it has answered other calls, so perhaps this user is not allowed {operation}"
        return "if they are right, see that ONVIF has such a user, or add ?login=token, digest or both"

    def _offset_by_date_header(self) -> float:
        try:
            date = parsedate_to_datetime(self._date_header)
            if date.tzinfo is None:
                date = date.replace(tzinfo=timezone.utc)
            return date.timestamp() - time.time()
        except (ValueError, OverflowError):
            return 0.0

    def _device_time(self) -> datetime:
        try:
            return _EPOCH + timedelta(seconds=time.time() + self.clock_offset)
        except OverflowError:
            return datetime.now(timezone.utc)

    def _send(self, login: _LoginKind, service: str, operation: str, content: str) -> Reply:
        header = ""
        if login.token:
            header = security_header(self._address.username, self._address.password, self._device_time())
        reply = self._web.send(
            self.paths[service],
            body=write_request(service, operation, content, header),
            content_type=f'application/soap+xml; charset=utf-8; action="{service}/{operation}"',
            log_in=login.http,
        )
        self._date_header = reply.headers.get("Date", "")
        self._was_challenged = reply.status == 401 and self._web.login.challenged
        return reply
