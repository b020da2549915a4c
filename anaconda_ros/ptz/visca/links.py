"""TCP, UDP and serial lines, as carriers of whole messages. They raise OSError, and never wait past a deadline."""

import contextlib
import errno
import os
import queue
import select
import socket
import termios
import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Hashable
from typing import Any

import serial

from anaconda_ros.ptz.visca.packets import sender, split

_CHUNK = 1024  # bytes read at once
_INBOX = 64  # messages kept for one camera; the oldest go first
_GLANCE = 0.01  # [s] between looks at the inbox, which another camera's thread may have filled


class _Port(ABC):
    """A socket or serial line. Whichever of its cameras is waiting reads for them all, so it needs no thread."""

    def __init__(self, handle: socket.socket | serial.Serial) -> None:
        self.handle, self.descriptor = handle, handle.fileno()
        self.links: list[Link] = []
        self.lock = threading.Lock()
        self.closed = False
        self._rest = b""

    @abstractmethod
    def deliver(self) -> None:
        """Read once, into the inboxes."""

    def write(self, data: bytes, peer: Any) -> None:
        if os.write(self.descriptor, data) < len(data):
            raise OSError("the line takes no more data")

    def read_packets(self) -> list[bytes]:
        data = os.read(self.descriptor, _CHUNK)
        if not data:
            raise OSError("the connection was closed")
        packets, self._rest = split(self._rest + data)
        return packets

    def readable(self, seconds: float) -> bool:
        poll = select.poll()
        poll.register(self.descriptor, select.POLLIN)
        return bool(poll.poll(1000 * seconds))

    def close(self) -> None:
        self.closed = True
        with contextlib.suppress(OSError):
            self.handle.close()


class _TcpPort(_Port):
    def write(self, data: bytes, peer: Any) -> None:
        assert isinstance(self.handle, socket.socket)
        self.handle.sendall(data)

    def deliver(self) -> None:
        self.links[0].inbox.extend(self.read_packets())


class _SerialPort(_Port):
    def deliver(self) -> None:
        try:
            packets = self.read_packets()
        except BlockingIOError:
            return
        except OSError:
            self.close()  # an adapter that is plugged in again needs a new descriptor, for the whole chain
            raise
        for packet in packets:
            for link in self.links:
                if sender(packet) == link.peer:
                    link.inbox.append(packet)


class _UdpPort(_Port):
    def __init__(self, handle: socket.socket) -> None:
        super().__init__(handle)
        self._socket = handle
        self._asked: set[tuple[str, int]] = set()

    def write(self, data: bytes, peer: Any) -> None:
        self._asked.add(peer[:2])
        self._socket.sendto(data, peer)

    def deliver(self) -> None:
        data, source = self._socket.recvfrom(_CHUNK)
        links = [link for link in self.links if link.peer[:2] == source[:2]]
        if source[:2] not in self._asked:  # some cameras answer from another port than they listen on
            links = [link for link in self.links if link.peer[0] == source[0]]
            if len({link.peer for link in links}) > 1:
                return
        for link in links:
            link.inbox.append(data)


_shared: dict[Hashable, _Port] = {}
_sharing = threading.Lock()


class Link:
    """One camera's use of a port. A message is a packet, or over UDP a datagram."""

    def __init__(self, key: Hashable, open_port: Callable[[], _Port], peer: Any = None) -> None:
        """Links with the same key share a port."""
        self.peer, self._key = peer, key
        self.inbox: deque[bytes] = deque(maxlen=_INBOX)
        self.warning = ""
        with _sharing:
            if key not in _shared or _shared[key].closed:
                _shared[key] = open_port()
            self._port = _shared[key]
            with self._port.lock:
                self._port.links.append(self)

    def send(self, data: bytes) -> None:
        """Send without waiting."""
        with self._port.lock:
            self._check()
            self._port.write(data, self.peer)

    def receive(self, deadline: float) -> bytes | None:
        """The next message. After the deadline, only one that has already arrived."""
        while True:
            with self._port.lock, contextlib.suppress(BlockingIOError):
                self._check()
                for _ in range(_INBOX):
                    if self.inbox or not self._port.readable(0):
                        break
                    self._port.deliver()
            if self.inbox:
                return self.inbox.popleft()
            if (left := deadline - time.monotonic()) <= 0:
                return None
            self._port.readable(min(left, _GLANCE))

    def close(self) -> None:
        """The last link to leave closes the port."""
        with _sharing, self._port.lock:
            self._port.links.remove(self)
            if not self._port.links:
                self._port.close()
                if _shared.get(self._key) is self._port:
                    del _shared[self._key]

    def _check(self) -> None:
        if self._port.closed:
            raise OSError("the connection was closed")


def open_tcp(host: str, port: int, deadline: float) -> Link:
    """A connection of its own."""
    family, peer = _resolve(host, port, deadline)
    with contextlib.ExitStack() as cleanup:
        handle = cleanup.enter_context(socket.socket(family, socket.SOCK_STREAM))
        handle.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        handle.settimeout(max(deadline - time.monotonic(), 0.001))
        handle.connect(peer)
        handle.setblocking(False)
        cleanup.pop_all()
    return Link(object(), lambda: _TcpPort(handle))


def open_udp(host: str, port: int, local_port: int, deadline: float) -> Link:
    """From `local_port`, which all cameras of this process share; from a free port if that is 0 or taken."""
    family, peer = _resolve(host, port, deadline)
    with socket.socket(family, socket.SOCK_DGRAM) as route:
        route.connect(peer)  # sends nothing; it finds the one interface that faces the camera
        local, _, *scope = route.getsockname()

    def bind(number: int) -> _Port:
        with contextlib.ExitStack() as cleanup:
            handle = cleanup.enter_context(socket.socket(family, socket.SOCK_DGRAM))
            handle.bind((local, number, *scope))
            handle.setblocking(False)
            cleanup.pop_all()
        return _UdpPort(handle)

    warning = ""
    if local_port and (local, local_port) != peer[:2]:  # an emulator on this host needs that port itself
        try:
            return Link((local, local_port), lambda: bind(local_port), peer)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise
            warning = f"another process holds local UDP port {local_port}, to which some cameras send their replies"
    link = Link(object(), lambda: bind(0), peer)
    link.warning = warning
    return link


def open_serial(path: str, baud: int, address: int) -> Link:
    """The cameras of one daisy chain share the line, and other processes are locked out of it."""

    def open_port() -> _Port:
        try:
            return _SerialPort(serial.Serial(path, baud, timeout=0, exclusive=True))
        except serial.SerialException as error:
            if error.errno == errno.EAGAIN:
                raise OSError("another process, or a camera with another baud rate, holds the serial port") from None
            raise OSError(os.strerror(error.errno) if error.errno else "it is not a serial port") from None
        except (ValueError, termios.error):
            raise OSError(f"the port cannot be set to {baud} baud") from None

    return Link((os.path.realpath(path), baud), open_port, address)


def _resolve(host: str, port: int, deadline: float) -> tuple[socket.AddressFamily, Any]:
    """The resolver has no timeout, so names are looked up on a thread that can be left behind."""

    def look_up(flags: int = 0) -> list[Any]:
        try:
            return socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM, flags=flags)
        except (OSError, ValueError):
            return []

    if not (found := look_up(socket.AI_NUMERICHOST)):
        results: queue.SimpleQueue[list[Any]] = queue.SimpleQueue()
        threading.Thread(target=lambda: results.put(look_up()), name="resolver", daemon=True).start()
        with contextlib.suppress(queue.Empty):
            found = results.get(timeout=max(deadline - time.monotonic(), 0.001))
    if not found:
        raise OSError("its host name was not found")
    family, *_, peer = min(found, key=lambda entry: entry[0] != socket.AF_INET)  # few cameras listen on IPv6
    return family, peer
