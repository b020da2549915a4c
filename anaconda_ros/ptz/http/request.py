"""One HTTP request on a connection of its own, which ends by a deadline whatever the other side does.

The timeouts of `requests` start afresh with every byte, so a device that drips its reply could hold us for ever.
We therefore open the socket ourselves, and let `requests` only write and parse HTTP on it:

    requests ─► _Adapter ─► _Connection ─► _BoundedSocket ─► the real socket
"""

import contextlib
import io
import socket
import ssl
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

import requests
from requests.adapters import HTTPAdapter
from urllib3 import HTTPConnectionPool
from urllib3.connection import HTTPConnection

from anaconda_ros.ptz.driver import DeviceError, NoAnswer
from anaconda_ros.ptz.resolver import is_ip_address, resolve

LARGEST_REPLY = 2**20  # [bytes] with its headers


class Reply(NamedTuple):
    """A whole HTTP reply."""

    status: int
    headers: Mapping[str, str]
    body: bytes


class _BoundedSocket(io.RawIOBase):
    """As much of a socket as http.client uses, with one deadline for all calls and a limit on what is received."""

    def __init__(self, connection: socket.socket, deadline: float) -> None:
        self._socket = connection
        self._deadline = deadline
        self.received = 0  # [bytes]

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._socket.settimeout(_seconds_left(self._deadline))
        count = self._socket.recv_into(buffer)
        self.received += count
        if self.received > LARGEST_REPLY:
            raise OSError("too large")
        return count

    def sendall(self, data: bytes) -> None:
        self._socket.settimeout(_seconds_left(self._deadline))
        self._socket.sendall(data)

    def makefile(self, mode: str) -> io.BufferedReader:
        return io.BufferedReader(self)

    def settimeout(self, seconds: float | None) -> None:
        """The deadline decides."""

    def close(self) -> None:
        """http.client closes its socket before it has read the body. `exchange` closes the real one."""


class _Connection(HTTPConnection):
    """Takes the socket that is already open, in place of opening one."""

    def __init__(self, *arguments: Any, bounded: _BoundedSocket, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._bounded: Any = bounded

    def connect(self) -> None:
        self.sock = self._bounded


class _Adapter(HTTPAdapter):
    """Used without a Session, which is what would read proxy variables and .netrc, and follow redirects."""

    def __init__(self, bounded: _BoundedSocket) -> None:
        super().__init__()
        self._pool = HTTPConnectionPool("device", bounded=bounded)
        self._pool.ConnectionCls = _Connection

    def get_connection(self, *arguments: Any, **options: Any) -> HTTPConnectionPool:
        return self._pool

    get_connection_with_tls_context = get_connection  # its name from requests 2.32 on


def exchange(
    host: str, port: int, tls: ssl.SSLContext | None, request: requests.PreparedRequest, deadline: float
) -> Reply:
    """`deadline` is on the monotonic clock. No error quotes the reply, which may hold anything."""
    connection = _connect(host, port, tls, deadline)
    bounded = _BoundedSocket(connection, deadline)
    # requests, urllib3 and http.client each have their own errors, and let ValueError through.
    # What the socket saw tells the cause better than any of them.
    with contextlib.suppress(Exception), connection, _Adapter(bounded).send(request, stream=True) as response:
        body = response.raw.read(LARGEST_REPLY, decode_content=False)
        if not response.raw.length_remaining:
            return Reply(response.status_code, response.headers, body)
        response.raw.read(1, decode_content=False)  # shows whether the rest is missing, late or too much
    raise NoAnswer(_why_no_reply(bounded.received, deadline))


def _why_no_reply(received: int, deadline: float) -> str:
    if received > LARGEST_REPLY:
        return f"the reply is larger than {LARGEST_REPLY // 1024} KiB"
    if time.monotonic() >= deadline:
        return "no whole answer in time" if received else "no answer in time"
    return "the reply is cut short, or is not HTTP" if received else "it hung up without an answer"


def _connect(host: str, port: int, tls: ssl.SSLContext | None, deadline: float) -> socket.socket:
    try:
        return _open_socket(host, port, tls, deadline)
    except ssl.SSLCertVerificationError as error:
        raise DeviceError(f"its TLS certificate is not trusted ({error.verify_message}); see the option ca") from None
    except ssl.SSLError as error:
        raise DeviceError(f"the TLS handshake failed ({error.reason})") from None
    except TimeoutError:
        raise DeviceError("no answer in time") from None
    except OSError as error:
        raise DeviceError(f"cannot connect: {error.strerror}") from None


def _open_socket(host: str, port: int, tls: ssl.SSLContext | None, deadline: float) -> socket.socket:
    connection = _connect_to_any(_ip_addresses(host, port, deadline), port, deadline)
    try:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        connection.settimeout(_seconds_left(deadline))  # which bounds the handshake as a whole
        return tls.wrap_socket(connection, server_hostname=host) if tls else connection
    except OSError:
        connection.close()
        raise


def _ip_addresses(host: str, port: int, deadline: float) -> list[str]:
    if is_ip_address(host):
        return [host]  # as it is, since a look-up would take the `%eth0` off a link-local address
    endpoints = resolve(host, port, _seconds_left(deadline))
    if not endpoints:
        raise DeviceError(f"cannot find the host {host}")
    return [ip for _, (ip, *_) in endpoints]


def _connect_to_any(addresses: list[str], port: int, deadline: float) -> socket.socket:
    """Each address gets an equal part of the time that is left, so that a silent one cannot use it all."""
    for tried, address in enumerate(addresses[:-1]):
        with contextlib.suppress(OSError):
            seconds = _seconds_left(deadline) / (len(addresses) - tried)
            return socket.create_connection((address, port), seconds)
    return socket.create_connection((addresses[-1], port), _seconds_left(deadline))


def _seconds_left(deadline: float) -> float:
    seconds = deadline - time.monotonic()
    if seconds <= 0:
        raise TimeoutError
    return seconds
