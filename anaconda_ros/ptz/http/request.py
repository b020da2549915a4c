"""One HTTP request on a connection of its own, which ends by a deadline whatever the other side does."""

import contextlib
import io
import ipaddress
import queue
import socket
import ssl
import threading
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

import requests
from requests.adapters import HTTPAdapter
from urllib3 import HTTPConnectionPool
from urllib3.connection import HTTPConnection

from anaconda_ros.ptz.driver import DeviceError

LARGEST_REPLY = 2**20  # [bytes] with its headers


class Reply(NamedTuple):
    """A whole HTTP reply."""

    status: int
    headers: Mapping[str, str]
    body: bytes


class _Line(io.RawIOBase):
    """Stands in for a socket. The timeouts of `requests` start afresh with every byte; this one does not."""

    def __init__(self, connection: socket.socket, deadline: float) -> None:
        self._socket, self._deadline = connection, deadline
        self.received = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._socket.settimeout(_left(self._deadline))
        count = self._socket.recv_into(buffer)
        self.received += count
        if self.received > LARGEST_REPLY:
            raise OSError("too large")
        return count

    def sendall(self, data: bytes) -> None:
        self._socket.settimeout(_left(self._deadline))
        self._socket.sendall(data)

    def makefile(self, mode: str) -> io.BufferedReader:
        return io.BufferedReader(self)

    def settimeout(self, seconds: float | None) -> None:
        pass

    def close(self) -> None:
        """http.client closes its socket before it has read the body. `exchange` closes the real one."""


class _Connection(HTTPConnection):
    def __init__(self, *arguments: Any, line: _Line, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._line: Any = line

    def connect(self) -> None:
        self.sock = self._line


class _Adapter(HTTPAdapter):
    """Used without a Session, which is what would read proxy variables and .netrc, and follow redirects."""

    def __init__(self, line: _Line) -> None:
        super().__init__()
        self._pool = HTTPConnectionPool("device", line=line)
        self._pool.ConnectionCls = _Connection

    def get_connection(self, *arguments: Any, **options: Any) -> HTTPConnectionPool:
        return self._pool

    get_connection_with_tls_context = get_connection  # its name from requests 2.32 on


def exchange(
    host: str, port: int, tls: ssl.SSLContext | None, request: requests.PreparedRequest, deadline: float
) -> Reply:
    """`deadline` is on the monotonic clock. No error quotes the reply, which may hold anything."""
    try:
        connection = _open(host, port, tls, deadline)
    except ssl.SSLCertVerificationError as error:
        raise DeviceError(f"its TLS certificate is not trusted ({error.verify_message}); see the option ca") from None
    except ssl.SSLError as error:
        raise DeviceError(f"the TLS handshake failed ({error.reason})") from None
    except TimeoutError:
        raise DeviceError("no answer in time") from None
    except OSError as error:
        raise DeviceError(f"cannot connect: {error.strerror}") from None
    line = _Line(connection, deadline)
    try:
        with connection, _Adapter(line).send(request, stream=True) as response:
            body = response.raw.read(LARGEST_REPLY, decode_content=False)
            if not response.raw.length_remaining:
                return Reply(response.status_code, response.headers, body)
            response.raw.read(1, decode_content=False)  # finds the end of the stream, or of the allowance
    except Exception:  # requests, urllib3 and http.client each have their own, and let ValueError through
        pass
    if line.received > LARGEST_REPLY:
        raise DeviceError(f"the reply is larger than {LARGEST_REPLY // 1024} KiB")
    if time.monotonic() >= deadline:
        raise DeviceError("no whole answer in time" if line.received else "no answer in time")
    raise DeviceError("the reply is cut short, or is not HTTP" if line.received else "it hung up without an answer")


def _left(deadline: float) -> float:
    seconds = deadline - time.monotonic()
    if seconds <= 0:
        raise TimeoutError
    return seconds


def _open(host: str, port: int, tls: ssl.SSLContext | None, deadline: float) -> socket.socket:
    *others, last = _resolve(host, deadline)
    for number, address in enumerate(others):
        with contextlib.suppress(OSError):
            connection = socket.create_connection((address, port), _left(deadline) / (len(others) + 1 - number))
            break
    else:
        connection = socket.create_connection((last, port), _left(deadline))
    try:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        connection.settimeout(_left(deadline))  # which bounds the handshake as a whole
        return tls.wrap_socket(connection, server_hostname=host) if tls else connection
    except OSError:
        connection.close()
        raise


def _resolve(host: str, deadline: float) -> list[str]:
    """The resolver takes no timeout, so a name is looked up on a thread that can be left behind."""
    with contextlib.suppress(ValueError):
        return [str(ipaddress.ip_address(host))]
    found: queue.SimpleQueue[list[str]] = queue.SimpleQueue()

    def look_up() -> None:
        try:
            found.put([str(entry[4][0]) for entry in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)])
        except (OSError, ValueError):
            found.put([])

    threading.Thread(target=look_up, name="resolver", daemon=True).start()
    with contextlib.suppress(queue.Empty):
        if addresses := found.get(timeout=_left(deadline)):
            return addresses
    raise DeviceError(f"cannot find the host {host}")
