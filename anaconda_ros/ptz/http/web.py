"""The HTTP client for one device: its address, TLS, login and timeouts."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from urllib.parse import quote

from anaconda_ros.ptz.address import Address
from anaconda_ros.ptz.driver import DeviceError, LoginError
from anaconda_ros.ptz.http.lockout import Answer, lockout_of
from anaconda_ros.ptz.http.login import Login
from anaconda_ros.ptz.http.request import HttpReply, HttpRequest, exchange
from anaconda_ros.ptz.http.tls import tls_context
from anaconda_ros.ptz.masking import mask_echoes
from anaconda_ros.ptz.text import short_line

_TIMEOUTS_PER_CALL = 8
_URL_PUNCTUATION = "%/?:@!$&'()*+,;=[]"  # sent as it is, since a target may already be percent-encoded


class Web:
    """An HTTP client for one device.

    Each request gets a new connection, so a late reply is never mistaken for the next one. Requests go only to the
    configured host and port: redirects and proxy variables are ignored.
    """

    def __init__(self, address: Address, basic_without_tls: bool) -> None:
        if not address.host or address.port == 0:
            raise address.error(f"it needs a host, as in {address.scheme}://admin@192.0.2.1")
        if not address.username.isprintable():
            raise address.error("the user name has a control character")
        self._address = address
        self._timeout = address.timeout
        self.is_secure = secure = address.scheme.endswith("s")  # as in onvifs and onvif+https
        default_port = 443 if secure else 80
        self._port = address.port or default_port
        try:
            self._host_header = _host_header(address)
            self.login = Login(address.username, address.password, allow_basic=secure or basic_without_tls)
        except UnicodeError:
            raise address.error("the host name or the login is not valid text") from None
        self._tls = tls_context(address, secure)
        self._call_deadline = math.inf
        self._lockout = lockout_of(address, self._port)
        self.login_accepted = False

    @contextlib.contextmanager
    def one_call(self) -> Iterator[None]:
        """Limit all requests in this block, together, to a few times the timeout."""
        outer_deadline = self._call_deadline
        self._call_deadline = min(outer_deadline, time.monotonic() + _TIMEOUTS_PER_CALL * self._timeout)
        try:
            yield
        finally:
            self._call_deadline = outer_deadline

    def request(self, target: str, body: bytes | None = None, content_type: str = "") -> HttpReply:
        """Send a GET, or a POST if there is a body, with an HTTP login. Raise LoginError if that is rejected."""

        def attempt() -> HttpReply:
            reply = self.send_answering_a_challenge(target, body, content_type)
            if reply.status in (401, 403):
                raise LoginError(self.explain(reply.status))
            return reply

        # A second try has the new nonce that came with the rejection.
        return self.with_lockout(attempt, prepare_retry=lambda: self.login.challenged)

    def with_lockout(
        self, attempt: Callable[[], Answer], prepare_retry: Callable[[], bool], proves_login: bool = True
    ) -> Answer:
        """Run `Lockout.call`. If `proves_login`, a success shows that the device has accepted the password."""
        if not self._address.username:
            return attempt()
        try:
            answer = self._lockout.call(attempt, prepare_retry, self.login_accepted)
        except LoginError:
            self.login.forget()
            raise
        if proves_login:
            self.login_accepted = True
            self._lockout.accepted()
        return answer

    def send_answering_a_challenge(self, target: str, body: bytes | None = None, content_type: str = "") -> HttpReply:
        """Send a request, and repeat it with the login if challenged. The lockout does not count a rejection."""
        had_challenge = self.login.challenged
        reply = self.send(target, body, content_type, log_in=True)
        if self.login.challenged and not had_challenge:
            return self.send(target, body, content_type, log_in=True)
        return reply

    def send(self, target: str, body: bytes | None, content_type: str, log_in: bool) -> HttpReply:
        """Send one request. A challenge in the reply is kept for the next request with `log_in`."""
        request = self._prepare(target, body, content_type, log_in)
        deadline = min(self._call_deadline, time.monotonic() + self._timeout)
        try:
            reply = exchange(self._address.host, self._port, self._tls, request, deadline)
        except DeviceError as error:
            advice = self._address.timeout_advice if time.monotonic() >= deadline else ""
            raise type(error)(f"{self._address.url}: {error}{advice}") from None
        if reply.status == 401:
            self.login.accept(", ".join(reply.headers.get_all("WWW-Authenticate", [])))
        return reply

    def quote(self, text: str) -> str:
        """Return a device's text as one printable line, with the password masked, since some devices echo it."""
        return short_line(mask_echoes(text, self._address.username, self._address.password))

    def explain(self, status: int) -> str:
        """Explain an HTTP error status to an installer."""
        if status == 401 and not self._address.username:
            return "it wants a login, and no user name is given"
        if status == 401:
            return "it refused the login, and may lock after about five tries; check the user name and the password"
        if status == 403:
            return "it refused the login, or this user may not do that (HTTP 403)"
        if 300 <= status < 400:
            return f"it redirects (HTTP {status}), which is not followed; check the port, and whether it wants TLS"
        return f"it answered HTTP {status}"

    def _prepare(self, target: str, body: bytes | None, content_type: str, log_in: bool) -> HttpRequest:
        method = "GET" if body is None else "POST"
        headers = {"Host": self._host_header, "Connection": "close", "User-Agent": "anaconda_ros"}
        if content_type:
            headers["Content-Type"] = content_type
        try:
            target = quote(f"/{target.lstrip('/')}", safe=_URL_PUNCTUATION)
            if log_in and self.login.challenged:
                headers["Authorization"] = self.login.authorization(method, target)
        except ValueError:
            raise DeviceError("its path or its kind of login cannot be used") from None
        return HttpRequest(method, target, headers, body)


def _host_header(address: Address) -> str:
    is_ipv6 = ":" in address.host
    host = f"[{address.host}]" if is_ipv6 else address.host.encode("idna").decode()
    return f"{host}:{address.port}" if address.port else host
