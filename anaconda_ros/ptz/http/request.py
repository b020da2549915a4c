"""One HTTP request on a new connection, with a deadline for the whole exchange and a limit on the reply's size."""

import contextlib
import socket
import ssl
import threading
from collections.abc import Iterator
from http.client import HTTPConnection, HTTPException, HTTPMessage, HTTPResponse
from typing import NamedTuple

from anaconda_ros.ptz.driver import DeviceError, NoAnswer
from anaconda_ros.ptz.http.tls import explain_handshake
from anaconda_ros.ptz.network import connect_tcp, resolve, seconds_left

LARGEST_REPLY = 2**20  # [bytes] with its headers


class HungUp(NoAnswer):
    """A connection that the device closed before it had answered."""


class HttpRequest(NamedTuple):
    """An HTTP request. `target` is the path and the query."""

    method: str
    target: str
    headers: dict[str, str]
    body: bytes | None


class HttpReply(NamedTuple):
    """A complete HTTP reply."""

    status: int
    headers: HTTPMessage
    body: bytes


def exchange(host: str, port: int, tls: ssl.SSLContext | None, request: HttpRequest, deadline: float) -> HttpReply:
    """Send the request, and return the reply. No error quotes the reply, which may echo the password."""
    with contextlib.closing(HTTPConnection("device")) as connection:  # the request has its own Host header
        connection.sock = _connect(host, port, tls, deadline)
        with _shut_down_at(deadline, connection.sock) as timed_out:
            reply = None
            with contextlib.suppress(OSError, HTTPException, ValueError):
                try:
                    connection.request(request.method, request.target, request.body, request.headers)
                    response = connection.getresponse()
                except OSError:
                    if timed_out.is_set():
                        raise NoAnswer("no answer in time") from None
                    raise HungUp("it hung up without an answer") from None
                reply = _read_reply(response)
    if timed_out.is_set():  # to the parser, our own shutdown can look like the end of the reply
        raise NoAnswer("no whole answer in time")
    if reply is None:
        raise NoAnswer("the reply is cut short, or is not HTTP")
    return reply


def _read_reply(response: HTTPResponse) -> HttpReply | None:
    """Return the reply, or None if its body is shorter than its Content-Length."""
    with response:
        room = LARGEST_REPLY - sum(len(name) + len(value) for name, value in response.getheaders())
        body = bytearray()
        # Unlike `read`, `read1` returns a bounded amount even if a chunk claims a negative size.
        while len(body) <= room and (piece := response.read1(2**16)):
            body += piece
        if len(body) > room:
            raise NoAnswer(f"the reply is larger than {LARGEST_REPLY // 1024} KiB")
        return None if response.length else HttpReply(response.status, response.headers, bytes(body))


@contextlib.contextmanager
def _shut_down_at(deadline: float, connection: socket.socket) -> Iterator[threading.Event]:
    """End any read or write at the deadline. A socket's own timeout cannot, since it restarts with every byte."""
    timed_out = threading.Event()
    connection.settimeout(None)
    # The timer gets its own descriptor, because http.client may close the original at any moment.
    with socket.fromfd(connection.fileno(), connection.family, connection.type) as duplicate:

        def shut_down() -> None:
            timed_out.set()
            with contextlib.suppress(OSError):
                duplicate.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(seconds_left(deadline), shut_down)
        timer.start()
        try:
            yield timed_out
        finally:
            timer.cancel()
            timer.join()


def _connect(host: str, port: int, tls: ssl.SSLContext | None, deadline: float) -> socket.socket:
    try:
        connection = _connect_to_any_address(host, port, deadline)
        connection.settimeout(seconds_left(deadline))  # this limits the TLS handshake as a whole
        return _start_tls(connection, host, tls) if tls else connection
    except TimeoutError:
        raise DeviceError("no answer in time") from None
    except OSError as error:
        raise DeviceError(f"cannot connect: {error.strerror}") from None


def _start_tls(connection: socket.socket, host: str, tls: ssl.SSLContext) -> socket.socket:
    try:
        return tls.wrap_socket(connection, server_hostname=host)
    except (ssl.SSLError, ConnectionError) as error:
        raise DeviceError(explain_handshake(error, tls)) from None


def _connect_to_any_address(host: str, port: int, deadline: float) -> socket.socket:
    endpoints = resolve(host, port, deadline)
    if not endpoints:
        raise DeviceError(f"cannot find the host {host}")
    for tried, endpoint in enumerate(endpoints[:-1]):
        # Each address gets an equal share of the remaining time, so that a silent one cannot use it all.
        with contextlib.suppress(OSError):
            return connect_tcp(endpoint, seconds_left(deadline) / (len(endpoints) - tried))
    return connect_tcp(endpoints[-1], seconds_left(deadline))
