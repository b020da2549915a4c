"""Looking up a host, and connecting to it, within a time limit."""

import contextlib
import queue
import socket
import threading
import time
from typing import Any, NamedTuple


class Endpoint(NamedTuple):
    """One network address of a host."""

    family: socket.AddressFamily
    address: Any  # as `socket.connect` takes it: the IP address, the port, and for IPv6 two more numbers


def seconds_left(deadline: float) -> float:
    """Return the time until a deadline on the monotonic clock. It is never 0, which would make a socket not block."""
    return max(deadline - time.monotonic(), 0.001)


def resolve(host: str, port: int, deadline: float) -> list[Endpoint]:
    """Return the host's endpoints, or an empty list if its name is not found by the deadline."""
    if endpoints := _look_up(host, port, socket.AI_NUMERICHOST):  # an IP address needs no name server
        return endpoints
    # The system's resolver takes no timeout, so it runs on a thread that we can abandon.
    results: queue.SimpleQueue[list[Endpoint]] = queue.SimpleQueue()
    threading.Thread(target=lambda: results.put(_look_up(host, port)), name="resolver", daemon=True).start()
    try:
        return results.get(timeout=seconds_left(deadline))
    except queue.Empty:
        return []


def connect_tcp(endpoint: Endpoint, seconds: float) -> socket.socket:
    """Open a TCP connection within that time, or raise OSError."""
    with contextlib.ExitStack() as on_failure:
        connection = on_failure.enter_context(socket.socket(endpoint.family, socket.SOCK_STREAM))
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        connection.settimeout(seconds)
        connection.connect(endpoint.address)
        on_failure.pop_all()
    return connection


def _look_up(host: str, port: int, flags: int = 0) -> list[Endpoint]:
    try:
        # With no type, each address would be listed once for every kind of socket.
        entries = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=flags)
    except (OSError, ValueError):
        return []
    return [Endpoint(family, address) for family, _, _, _, address in entries]
