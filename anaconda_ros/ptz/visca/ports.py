"""Sockets and serial lines, and the sorting of what they receive among the cameras that share them.

A port has no thread. Whichever of its cameras is waiting for a reply reads for them all, into their inboxes.
"""

import contextlib
import os
import select
import socket
import threading
from abc import ABC, abstractmethod
from collections import deque
from typing import Any

import serial

from anaconda_ros.ptz.visca.packets import sender, split

INBOX_SIZE = 64  # messages kept for one camera; the oldest go first
_READ_SIZE = 1024  # [bytes]


class Inbox:
    """The messages from one camera. `peer` is its socket address, or its address in a serial chain."""

    def __init__(self, peer: Any) -> None:
        self.peer = peer
        self.messages: deque[bytes] = deque(maxlen=INBOX_SIZE)


class Port(ABC):
    """Hold `lock` to use it, except to wait in `readable`."""

    def __init__(self, handle: socket.socket | serial.Serial) -> None:
        self.inboxes: list[Inbox] = []
        self.lock = threading.Lock()
        self.closed = False
        self._handle = handle
        self._descriptor = handle.fileno()
        self._unfinished = b""  # the start of a packet whose end has not come yet

    @abstractmethod
    def write(self, data: bytes, peer: Any) -> None:
        """Send without waiting."""

    @abstractmethod
    def deliver(self) -> None:
        """Read once, into the inboxes."""

    def readable(self, seconds: float) -> bool:
        """Whether something arrives within that time."""
        poll = select.poll()
        poll.register(self._descriptor, select.POLLIN)
        return bool(poll.poll(1000 * seconds))

    def close(self) -> None:
        """It never raises."""
        self.closed = True
        with contextlib.suppress(OSError):
            self._handle.close()

    def _read_stream(self) -> list[bytes]:
        """The packets that one more read completes."""
        data = os.read(self._descriptor, _READ_SIZE)
        if not data:
            raise OSError("the connection was closed")
        packets, self._unfinished = split(self._unfinished + data)
        return packets


class TcpPort(Port):
    """A connection to one camera."""

    def __init__(self, handle: socket.socket) -> None:
        super().__init__(handle)
        self._socket = handle

    def write(self, data: bytes, peer: Any) -> None:
        self._socket.sendall(data)

    def deliver(self) -> None:
        (inbox,) = self.inboxes
        inbox.messages.extend(self._read_stream())


class SerialPort(Port):
    """A daisy chain. Each packet bears the address of the camera that sent it."""

    def write(self, data: bytes, peer: Any) -> None:
        written = os.write(self._descriptor, data)
        if written < len(data):
            raise OSError("the line takes no more data")

    def deliver(self) -> None:
        try:
            packets = self._read_stream()
        except BlockingIOError:
            return
        except OSError:
            self.close()  # an adapter that is plugged in again needs a new descriptor, for the whole chain
            raise
        for packet in packets:
            for inbox in self.inboxes:
                if inbox.peer == sender(packet):
                    inbox.messages.append(packet)


class UdpPort(Port):
    """A local port, from which any number of cameras are asked. A datagram's source tells whose it is."""

    def __init__(self, handle: socket.socket) -> None:
        super().__init__(handle)
        self._socket = handle
        self._asked: set[tuple[str, int]] = set()

    def write(self, data: bytes, peer: Any) -> None:
        self._asked.add(_host_and_port(peer))
        self._socket.sendto(data, peer)

    def deliver(self) -> None:
        data, source = self._socket.recvfrom(_READ_SIZE)
        for inbox in self._inboxes_for(_host_and_port(source)):
            inbox.messages.append(data)

    def _inboxes_for(self, source: tuple[str, int]) -> list[Inbox]:
        if source in self._asked:
            return [inbox for inbox in self.inboxes if _host_and_port(inbox.peer) == source]
        # Some cameras answer from another port than they listen on. The host decides, if it has only one camera.
        same_host = [inbox for inbox in self.inboxes if _host(inbox.peer) == _host(source)]
        cameras = {inbox.peer for inbox in same_host}
        return same_host if len(cameras) == 1 else []


def _host_and_port(socket_address: Any) -> tuple[str, int]:
    host, port, *_ = socket_address  # an IPv6 address has two more fields
    return host, port


def _host(socket_address: Any) -> str:
    host, *_ = socket_address
    return host
