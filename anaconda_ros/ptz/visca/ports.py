"""Sockets and serial lines, which sort what they receive among the cameras that share them.

A port has no thread. Whichever camera is waiting for a reply reads for all of them, into their queues.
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

QUEUE_SIZE = 64  # messages kept for one camera; the oldest go first
_READ_SIZE = 1024  # [bytes]


class ReceiveQueue:
    """A queue of one camera's messages. `peer` is its UDP address, its address in a serial chain, or None for TCP."""

    def __init__(self, peer: Any) -> None:
        self.peer = peer
        self.messages: deque[bytes] = deque(maxlen=QUEUE_SIZE)


class Port(ABC):
    """A socket or a serial line. Hold `lock` for every call except `readable`."""

    def __init__(self, handle: socket.socket | serial.Serial) -> None:
        self.queues: list[ReceiveQueue] = []
        self.lock = threading.Lock()
        self.closed = False
        self._handle = handle
        self._descriptor = handle.fileno()

    @abstractmethod
    def write(self, data: bytes, peer: Any) -> None:
        """Send without waiting."""

    @abstractmethod
    def deliver(self) -> None:
        """Read once, and put what arrived into the queues."""

    def readable(self, seconds: float) -> bool:
        """Return whether something arrives within that time."""
        poll = select.poll()
        poll.register(self._descriptor, select.POLLIN)
        return bool(poll.poll(1000 * seconds))

    def close(self) -> None:
        """Close the port. This never raises."""
        self.closed = True
        with contextlib.suppress(OSError):
            self._handle.close()


class StreamPort(Port):
    """A TCP connection to one camera, or a serial line to a daisy chain. Each packet names the camera that sent it."""

    _unfinished = b""  # the start of a packet whose end has not come yet

    def write(self, data: bytes, peer: Any) -> None:
        written = os.write(self._descriptor, data)
        if written < len(data):
            raise OSError("the connection takes no more data")

    def deliver(self) -> None:
        try:
            data = os.read(self._descriptor, _READ_SIZE)
            if not data:
                raise OSError("the connection was closed")
        except BlockingIOError:
            return
        except OSError:
            self.close()  # an adapter that is plugged in again needs a new descriptor, for the whole chain
            raise
        packets, self._unfinished = split(self._unfinished + data)
        for packet in packets:
            for queue in self.queues:
                if queue.peer in (None, sender(packet)):
                    queue.messages.append(packet)


class UdpPort(Port):
    """A local UDP port, shared by any number of cameras. A datagram's source address tells which camera sent it."""

    _handle: socket.socket

    def __init__(self, handle: socket.socket) -> None:
        super().__init__(handle)
        self._asked: set[tuple[str, int]] = set()

    def write(self, data: bytes, peer: Any) -> None:
        self._asked.add(peer[:2])  # the host and the port; an IPv6 address has two more fields
        self._handle.sendto(data, peer)

    def deliver(self) -> None:
        data, source = self._handle.recvfrom(_READ_SIZE)
        for queue in self._queues_for(source[:2]):
            queue.messages.append(data)

    def _queues_for(self, source: tuple[str, int]) -> list[ReceiveQueue]:
        if source in self._asked:
            return [queue for queue in self.queues if queue.peer[:2] == source]
        # Some cameras answer from another port than they listen on. The host decides, if it has only one camera.
        host, _ = source
        same_host = [queue for queue in self.queues if queue.peer[0] == host]
        cameras = {queue.peer for queue in same_host}
        return same_host if len(cameras) == 1 else []
