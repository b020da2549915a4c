"""Keeping a simulation on this machine, and apart from other simulations."""

import fcntl
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.share import PROFILE_VARIABLES, dds_profile

_DOMAINS = 102  # above 101, DDS's ports are among Linux's ephemeral ones
_OTHER_WAYS_OUT = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER")


@dataclass(frozen=True)
class Isolation:
    """Changes to the environment of a simulation's processes (None removes), and what to tell the user."""

    environment: dict[str, str | None]
    notice: str
    lock: int  # an open file: the domain is ours until it is closed, or this process ends


def isolate(namespace: str, network: bool) -> Isolation:
    """Take the user's ROS domain or, if another simulation has this namespace in it, the next free one."""
    text = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not (text.isdecimal() and int(text) <= 232):
        raise InputError(f"ROS_DOMAIN_ID: must be a whole number from 0 to 232, not {text!r}")
    wanted = int(text)
    for domain in [wanted, *((wanted + n) % _DOMAINS for n in range(1, _DOMAINS))]:
        lock = _claim(domain, namespace)
        if lock is not None:
            break
    else:
        raise RunError("every ROS domain is taken by another simulation; choose a namespace of your own")
    environment: dict[str, str | None] = {"ROS_DOMAIN_ID": str(domain)}
    if not network:
        environment |= dict.fromkeys(_OTHER_WAYS_OUT) | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    if not network or not any(os.environ.get(name) for name in PROFILE_VARIABLES):
        environment |= dds_profile("default")
    notice = f"ROS_DOMAIN_ID={domain}" + ("" if network else ", on localhost only")
    if domain != wanted:
        notice += f" (another simulation runs in domain {wanted})"
    return Isolation(environment, notice, lock)


def _claim(domain: int, namespace: str) -> int | None:
    path = Path("/tmp" if os.access("/tmp", os.W_OK) else tempfile.gettempdir())  # the same for every user
    path /= f".anaconda_ros.{domain}{namespace.replace('/', '.')}lock"
    try:
        lock = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | (0 if path.exists() else os.O_CREAT), 0o444)
    except OSError:
        return None
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        os.close(lock)
        return None
    return lock
