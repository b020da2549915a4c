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

from anaconda_ros.ptz.network import Endpoint, connect_tcp, resolve, seconds_left
from anaconda_ros.ptz.visca.ports import QUEUE_SIZE, Port, ReceiveQueue, StreamPort, UdpPort

_QUEUE_POLL = 0.01  # [s] between looks at the queue, which another camera's thread may have filled

_open_ports: dict[Hashable, Port] = {}  # of the whole process
_open_ports_lock = threading.Lock()


class Link:
    """One camera's share of a port. It carries messages: VISCA packets, or over UDP whole datagrams."""

    def __init__(self, open_port: Callable[[], Port], peer: Any, key: Hashable = None) -> None:
        """Links with the same key share a port. One without a key has its own."""
        self.warning = ""  # for an installer, if the link is not quite the one that was asked for
        self._key = object() if key is None else key
        self._queue = ReceiveQueue(peer)
        with _open_ports_lock:
            if self._key not in _open_ports or _open_ports[self._key].closed:
                _open_ports[self._key] = open_port()
            self._port = _open_ports[self._key]
            with self._port.lock:
                self._port.queues.append(self._queue)

    def send(self, data: bytes) -> None:
        """Send without waiting."""
        with self._port.lock:
            self._require_open()
            self._port.write(data, self._queue.peer)

    def receive(self, deadline: float) -> bytes | None:
        """Return the next message, or None at the deadline. A message that has already arrived is always returned."""
        while True:
            self._read_what_has_arrived()
            if self._queue.messages:
                return self._queue.messages.popleft()
            if time.monotonic() >= deadline:
                return None
            self._port.readable(min(seconds_left(deadline), _QUEUE_POLL))

    def close(self) -> None:
        """Leave the port, and close it if no other link uses it."""
        with _open_ports_lock, self._port.lock:
            self._port.queues.remove(self._queue)
            if self._port.queues:
                return
            self._port.close()
            if _open_ports.get(self._key) is self._port:  # a port that failed may have been replaced already
                del _open_ports[self._key]

    def _read_what_has_arrived(self) -> None:
        """Read until there is a message for us. The reads are limited, so another camera's flood cannot block us."""
        with self._port.lock, contextlib.suppress(BlockingIOError):
            self._require_open()
            for _ in range(QUEUE_SIZE):
                if self._queue.messages or not self._port.readable(0):
                    break
                self._port.deliver()

    def _require_open(self) -> None:
        if self._port.closed:
            raise OSError("the connection was closed")


def open_tcp(host: str, port: int, deadline: float) -> Link:
    """Open a TCP connection to a camera."""
    handle = connect_tcp(_find_camera(host, port, deadline), seconds_left(deadline))
    handle.setblocking(False)
    return Link(lambda: StreamPort(handle), peer=None)


def open_udp(host: str, port: int, local_port: int, deadline: float) -> Link:
    """Open a link from `local_port`, which this process's cameras share, or from a free port if that is 0 or taken."""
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
    """Open a serial line. The cameras of one daisy chain share it, and other processes are locked out."""

    def open_port() -> Port:
        try:
            return StreamPort(serial.Serial(path, baud, timeout=0, exclusive=True))
        except serial.SerialException as error:
            if error.errno == errno.EAGAIN:
                raise OSError("another process, or a camera with another baud rate, holds the serial port") from None
            raise OSError(os.strerror(error.errno) if error.errno else "it is not a serial port") from None
        except (ValueError, termios.error):
            raise OSError(f"the port cannot be set to {baud} baud") from None

    return Link(open_port, peer=address, key=(os.path.realpath(path), baud))


def _find_camera(host: str, port: int, deadline: float) -> Endpoint:
    endpoints = resolve(host, port, deadline)
    if not endpoints:
        raise OSError("its host name was not found")
    ipv4 = [endpoint for endpoint in endpoints if endpoint.family == socket.AF_INET]
    return (ipv4 or endpoints)[0]  # few cameras listen on IPv6
