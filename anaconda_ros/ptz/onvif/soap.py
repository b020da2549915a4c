"""Calling an ONVIF device, which includes finding its kind of login and the offset of its clock.

A device wants a WS-Security token in the envelope, or an HTTP login, or both, and does not say which. A password gets
only two tries, so we start with the token, and let the rejection decide what to try second.

A token has a timestamp, and is rejected unless that is close to the device's own. Many cameras have a wrong clock, and
fall back to 1970 when they reboot. So we measure the offset on connecting, and again after every rejection.
"""

import contextlib
import time
from collections.abc import Iterator
from datetime import datetime, timedelta, timezone
from functools import partial
from typing import NamedTuple
from xml.etree.ElementTree import Element

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import LoginError, NoAnswer
from anaconda_ros.ptz.http.request import HttpReply, HungUp
from anaconda_ros.ptz.http.web import Web
from anaconda_ros.ptz.onvif.clock import parse_date_header, parse_local_time, parse_time
from anaconda_ros.ptz.onvif.envelope import Fault, Unsupported, is_query, read_response, security_header, write_request

# A service is known by its namespace.
DEVICE = "http://www.onvif.org/ver10/device/wsdl"
MEDIA = "http://www.onvif.org/ver10/media/wsdl"
MEDIA2 = "http://www.onvif.org/ver20/media/wsdl"
PTZ = "http://www.onvif.org/ver20/ptz/wsdl"

_CLOCK_ROUNDING = 2.0  # [s] by which two readings of one clock can differ
_PAUSE = 0.1  # [s] before a request is repeated


class _LoginKind(NamedTuple):
    token: bool  # WS-Security
    http: bool
    readable: bool = False  # the password itself is sent, and not a hash of it


_NONE = _LoginKind(token=False, http=False)
_TOKEN = _LoginKind(token=True, http=False)
_HTTP = _LoginKind(token=False, http=True)
_BOTH = _LoginKind(token=True, http=True)
_KINDS = {  # by the URL's option `login`
    "token": _TOKEN,
    "digest": _HTTP,
    "both": _BOTH,
    "text": _TOKEN._replace(readable=True),
    "basic": _HTTP._replace(readable=True),
}


class Soap:
    """A SOAP client for one device. `paths` maps the namespace of each service to its path."""

    def __init__(self, address: Address, web: Web) -> None:
        self.paths = {DEVICE: address.path if address.path.strip("/") else "/onvif/device_service"}
        self.clock_offset = 0.0  # [s] the device's clock minus ours
        self._address = address
        self._web = web
        kind = address.query.get("login", "token")
        if kind not in _KINDS:
            raise address.error("login must be token, digest, both, text or basic")
        self._login = _KINDS[kind] if address.username else _NONE
        self._may_change_login = "login" not in address.query
        self._date_header = ""  # of the latest reply
        self._was_challenged = False  # by the latest reply

    @property
    def exposes_password(self) -> bool:
        """Whether the URL's `login` lets others on the network read the password."""
        return self._login.readable and not self._web.is_secure

    @property
    def login_is_unproven(self) -> bool:
        """Whether no login has worked yet. Until then, any error may be the device's way of rejecting one."""
        return bool(self._address.username) and not self._web.login_accepted

    def call(self, service: str, operation: str, content: str = "") -> Element:
        """Call an operation, and return its response. In `content`, prefix `o` is the service, and `tt` the schema.

        The call is repeated once if the device is busy, or hangs up on a query.
        """
        with self._web.one_call():
            try:
                return self._call_once(service, operation, content)
            except Fault as fault:
                if not fault.is_busy:
                    raise
            except HungUp:
                if self.login_is_unproven or not is_query(operation):  # a command may have been carried out
                    raise
            time.sleep(_PAUSE)
            return self._call_once(service, operation, content)

    def _call_once(self, service: str, operation: str, content: str) -> Element:
        attempt = partial(self._attempt, service, operation, content)
        prepare_retry = partial(self._prepare_retry, service, operation, content)
        try:
            # Much of the device service needs no login.
            return self._web.with_lockout(attempt, prepare_retry, proves_login=service != DEVICE)
        except LoginError as refusal:
            if not self._address.username:
                raise
            if self._may_change_login and not self._web.login.was_ever_challenged:  # it has no HTTP login after all
                self._login = _TOKEN
            raise LoginError(f"{refusal}; {self._other_cause(operation)}") from None

    def _attempt(self, service: str, operation: str, content: str) -> Element:
        """Call an operation, sending the password at most once."""
        if self._login.http and not self._web.login.challenged:
            reply = self._send(_NONE, service, operation, content)
            has_login_to_add = self._web.login.challenged or self._login.token
            if reply.status == 200 or not has_login_to_add:
                return read_response(operation, reply, self._web)
        return read_response(operation, self._send(self._login, service, operation, content), self._web)

    @contextlib.contextmanager
    def faults_as_login_errors(self) -> Iterator[None]:
        """Treat an unknown fault as a rejected login, until the device has accepted a login."""
        try:
            yield
        except Fault as fault:
            is_unexplained = fault.codes and not isinstance(fault, Unsupported)
            if not (self.login_is_unproven and is_unexplained):
                raise
            advice = "it may have refused the login, so check the user name and the password"
            raise LoginError(f"{fault}; {advice}") from None

    def measure_clock(self) -> None:
        """Set `clock_offset`. If the device does not tell its UTC time, its Date header or local time is the guess."""
        response = Element("")
        with contextlib.suppress(Fault, LoginError):
            operation = "GetSystemDateAndTime"
            response = read_response(operation, self._send(_NONE, DEVICE, operation, ""), self._web)
        self._set_clock(response)

    def _set_clock(self, response: Element) -> None:
        readings = (parse_time(response), parse_date_header(self._date_header), parse_local_time(response))
        seconds = next((reading for reading in readings if reading is not None), time.time())
        self.clock_offset = seconds - time.time()

    def _prepare_retry(self, service: str, operation: str, content: str) -> bool:
        """Change whatever may have caused a rejected login. Return False if there is nothing to change."""
        was_challenged = self._was_challenged
        offset_before = self.clock_offset
        try:
            self.measure_clock()
        except NoAnswer:
            self._set_clock(Element(""))

        clock_jumped = abs(self.clock_offset - offset_before) > _CLOCK_ROUNDING
        if self._login.http:
            return self._web.login.challenged  # with a new nonce
        if clock_jumped:
            return True
        if abs(self.clock_offset) > _CLOCK_ROUNDING:
            if self._may_change_login and is_query(operation) and not self._web.login.challenged:
                with contextlib.suppress(NoAnswer):
                    self._send(_NONE, service, operation, content)  # shows any HTTP login, and costs no try
            if not self._web.login.challenged:
                self.clock_offset = 0.0  # some have the right time, and report their local time as UTC
                return True
        if not self._may_change_login:
            return False
        # One that challenged the token may want both. One that faulted on it may take no token at all.
        self._login = _BOTH if was_challenged else _HTTP
        return True

    def _other_cause(self, operation: str) -> str:
        if self._web.login_accepted:
            return f"it has answered other calls, so perhaps this user is not allowed {operation}"
        return (
            "if they are right, see that ONVIF has such a user, or add ?login=token, digest or both "
            "(or text or basic, which send the password itself)"
        )

    def _device_time(self) -> datetime:
        try:
            return datetime.now(timezone.utc) + timedelta(seconds=self.clock_offset)
        except OverflowError:
            return datetime.now(timezone.utc)

    def _send(self, login: _LoginKind, service: str, operation: str, content: str) -> HttpReply:
        header = ""
        if login.token:
            username, password = self._address.username, self._address.password
            header = security_header(username, password, self._device_time(), as_text=login.readable)
        reply = self._web.send(
            self.paths[service],
            body=write_request(service, operation, content, header),
            content_type=f'application/soap+xml; charset=utf-8; action="{service}/{operation}"',
            log_in=login.http,
        )
        self._date_header = reply.headers.get("Date", "")
        self._was_challenged = reply.status == 401 and self._web.login.challenged
        return reply
