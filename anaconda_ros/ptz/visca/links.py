"""TCP, UDP and serial lines, as carriers of whole messages. They raise OSError, and never wait past a deadline."""

import contextlib
import errno
import os
import socket
import termios
import threading
import time
from collections.abc import Callable, Hashable
from typing import Any

import serial

from anaconda_ros.ptz.resolver import Endpoint, resolve
from anaconda_ros.ptz.visca.ports import INBOX_SIZE, Inbox, Port, SerialPort, TcpPort, UdpPort

_INBOX_POLL = 0.01  # [s] between looks at the inbox, which another camera's thread may have filled

_open_ports: dict[Hashable, Port] = {}  # of the whole process
_open_ports_lock = threading.Lock()


class Link:
    """One camera's use of a port. A message is a packet, or over UDP a datagram."""

    def __init__(self, open_port: Callable[[], Port], peer: Any = None, key: Hashable = None) -> None:
        """Links with the same key share a port. One without a key has its own."""
        self.warning = ""  # for an installer, if the link is not quite the one that was asked for
        self._key = object() if key is None else key
        self._inbox = Inbox(peer)
        with _open_ports_lock:
            if self._key not in _open_ports or _open_ports[self._key].closed:
                _open_ports[self._key] = open_port()
            self._port = _open_ports[self._key]
            with self._port.lock:
                self._port.inboxes.append(self._inbox)

    def send(self, data: bytes) -> None:
        """Send without waiting."""
        with self._port.lock:
            self._require_open()
            self._port.write(data, self._inbox.peer)

    def receive(self, deadline: float) -> bytes | None:
        """The next message. After the deadline, only one that has already arrived."""
        while True:
            self._read_what_has_arrived()
            if self._inbox.messages:
                return self._inbox.messages.popleft()
            seconds_left = deadline - time.monotonic()
            if seconds_left <= 0:
                return None
            self._port.readable(min(seconds_left, _INBOX_POLL))

    def close(self) -> None:
        """The last link to leave closes the port."""
        with _open_ports_lock, self._port.lock:
            self._port.inboxes.remove(self._inbox)
            if self._port.inboxes:
                return
            self._port.close()
            if _open_ports.get(self._key) is self._port:  # a port that failed may have been replaced already
                del _open_ports[self._key]

    def _read_what_has_arrived(self) -> None:
        """Until there is a message for us. The reads are counted, so that another camera's flood cannot hold us."""
        with self._port.lock, contextlib.suppress(BlockingIOError):
            self._require_open()
            for _ in range(INBOX_SIZE):
                if self._inbox.messages or not self._port.readable(0):
                    break
                self._port.deliver()

    def _require_open(self) -> None:
        if self._port.closed:
            raise OSError("the connection was closed")


def open_tcp(host: str, port: int, deadline: float) -> Link:
    """A connection of its own."""
    family, peer = _find_camera(host, port, deadline)
    with contextlib.ExitStack() as on_failure:
        handle = on_failure.enter_context(socket.socket(family, socket.SOCK_STREAM))
        handle.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        handle.settimeout(_seconds_left(deadline))
        handle.connect(peer)
        handle.setblocking(False)
        on_failure.pop_all()
    return Link(lambda: TcpPort(handle))


def open_udp(host: str, port: int, local_port: int, deadline: float) -> Link:
    """From `local_port`, which all cameras of this process share; from a free port if that is 0 or taken."""
    family, peer = _find_camera(host, port, deadline)
    camera_ip, *_ = peer
    with socket.socket(family, socket.SOCK_DGRAM) as route:
        route.connect(peer)  # sends nothing; it finds the one interface that faces the camera
        local_ip, _, *ipv6_scope = route.getsockname()

    def bind(number: int) -> Port:
        with contextlib.ExitStack() as on_failure:
            handle = on_failure.enter_context(socket.socket(family, socket.SOCK_DGRAM))
            handle.bind((local_ip, number, *ipv6_scope))
            handle.setblocking(False)
            on_failure.pop_all()
        return UdpPort(handle)

    warning = ""
    is_the_cameras_own = (local_ip, local_port) == (camera_ip, port)  # as with an emulator on this host
    if local_port and not is_the_cameras_own:
        try:
            return Link(lambda: bind(local_port), peer, key=(local_ip, local_port))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise
            warning = f"another process holds local UDP port {local_port}, to which some cameras send their replies"
    link = Link(lambda: bind(0), peer)
    link.warning = warning
    return link


def open_serial(path: str, baud: int, address: int) -> Link:
    """The cameras of one daisy chain share the line, and other processes are locked out of it."""

    def open_port() -> Port:
        try:
            return SerialPort(serial.Serial(path, baud, timeout=0, exclusive=True))
        except serial.SerialException as error:
            if error.errno == errno.EAGAIN:
                raise OSError("another process, or a camera with another baud rate, holds the serial port") from None
            raise OSError(os.strerror(error.errno) if error.errno else "it is not a serial port") from None
        except (ValueError, termios.error):
            raise OSError(f"the port cannot be set to {baud} baud") from None

    return Link(open_port, peer=address, key=(os.path.realpath(path), baud))


def _find_camera(host: str, port: int, deadline: float) -> Endpoint:
    endpoints = resolve(host, port, _seconds_left(deadline))
    if not endpoints:
        raise OSError("its host name was not found")
    ipv4 = [endpoint for endpoint in endpoints if endpoint.family == socket.AF_INET]
    return (ipv4 or endpoints)[0]  # few cameras listen on IPv6


def _seconds_left(deadline: float) -> float:
    return max(deadline - time.monotonic(), 0.001)  # to a socket, 0 would mean "do not block"
