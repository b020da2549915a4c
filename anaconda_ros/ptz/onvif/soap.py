"""Calling an ONVIF device: which kind of login it takes, and what time it thinks it is.

A device wants a WS-Security token in the envelope, or an HTTP login, or both, and does not say which. We start with
the token. After a refusal we try the other kinds, and keep the one that works.

A token bears a time, and is refused unless that is close to the device's own. Many cameras have a wrong clock, and
fall back to 1970 when they reboot. So we measure the offset on connecting, and again after every refusal.
"""

import contextlib
import time
from datetime import datetime, timedelta, timezone
from email.utils import parsedate_to_datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import LoginError
from anaconda_ros.ptz.http.web import Web
from anaconda_ros.ptz.onvif.envelope import Fault, read_response, security_header, write_request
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
        self._login = _TOKEN if address.username else _NONE
        self._date_header = ""  # of the latest reply

    def call(self, service: str, operation: str, content: str = "") -> Element:
        """The response. In `content`, the prefix `o` is the service's and `tt` is ONVIF's schema."""
        with self._web.one_call():
            try:
                return self._attempt(self._login, service, operation, content)
            except LoginError:
                if not self._address.username:
                    raise
                response = self._try_other_logins(service, operation, content)
                if response is None:
                    raise
                return response

    def measure_clock(self) -> None:
        """Set `clock_offset`. If the device wants a login to tell the time, its Date header is a first guess."""
        if self._ask_time(_NONE):
            return
        header_offset = self._offset_by_date_header()
        if self._address.username:
            guesses = [header_offset]
            if abs(header_offset) > _CLOCK_ROUNDING:
                guesses.append(0.0)  # some devices have the right time, and put local time in that header
            login = _HTTP if self._login == _HTTP else _TOKEN
            for guess in guesses:
                self.clock_offset = guess
                if self._ask_time(login):
                    return
        self.clock_offset = header_offset

    def _try_other_logins(self, service: str, operation: str, content: str) -> Element | None:
        """The response, if any login is accepted. Each try counts towards a lock-out, so none is made in vain."""
        offset_before = self.clock_offset
        self.measure_clock()
        clock_jumped = abs(self.clock_offset - offset_before) > _CLOCK_ROUNDING

        # The Core specification asks for one kind of login at a time, so both come last.
        for login in (_TOKEN, _HTTP, _BOTH):
            token_was_stale = login.token and clock_jumped
            if login == self._login and not token_was_stale:
                continue  # it has just been refused
            if login == _BOTH and not self._web.login.challenged:
                continue  # it has never asked for an HTTP login, so this would be the token alone
            with contextlib.suppress(LoginError):
                response = self._attempt(login, service, operation, content)
                self._login = login
                return response
        return None

    def _ask_time(self, login: _LoginKind) -> bool:
        """Set `clock_offset` if the device tells the time, and return whether it did."""
        try:
            response = self._attempt(login, DEVICE, "GetSystemDateAndTime", "")
        except (Fault, LoginError):
            return False
        seconds = parse_time(response)
        if seconds is None:
            return False
        self.clock_offset = seconds - time.time()
        return True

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

    def _attempt(self, login: _LoginKind, service: str, operation: str, content: str) -> Element:
        header = ""
        if login.token:
            header = security_header(self._address.username, self._address.password, self._device_time())
        reply = self._web.request(
            self.paths[service],
            body=write_request(service, operation, content, header),
            content_type=f'application/soap+xml; charset=utf-8; action="{service}/{operation}"',
            log_in=login.http,
        )
        self._date_header = reply.headers.get("Date", "")
        return read_response(operation, reply, self._web)
