"""Looking up a host name within a time limit, which the system's resolver does not take."""

import ipaddress
import queue
import socket
import threading
from typing import Any, NamedTuple


class Endpoint(NamedTuple):
    """One way to reach a host."""

    family: socket.AddressFamily
    address: Any  # as `socket.connect` takes it: the IP address, the port, and for IPv6 two more numbers


def is_ip_address(host: str) -> bool:
    """Whether the host is given by number, and so needs no look-up."""
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


def resolve(host: str, port: int, seconds: float) -> list[Endpoint]:
    """The host's endpoints, or none if its name is not found in time."""
    if is_ip_address(host):
        return _look_up(host, port)
    # A thread that is still waiting for a name server can be left behind.
    results: queue.SimpleQueue[list[Endpoint]] = queue.SimpleQueue()
    threading.Thread(target=lambda: results.put(_look_up(host, port)), name="resolver", daemon=True).start()
    try:
        return results.get(timeout=seconds)
    except queue.Empty:
        return []


def _look_up(host: str, port: int) -> list[Endpoint]:
    try:
        # With no type, each address would be listed once for every kind of socket.
        entries = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, ValueError):
        return []
    return [Endpoint(family, address) for family, _, _, _, address in entries]
