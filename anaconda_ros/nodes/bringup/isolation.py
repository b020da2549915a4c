"""The DDS settings of a run: a simulation stays on this machine, and apart from all other runs."""

import fcntl
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.bringup.package_files import PROFILE_VARIABLES, dds_profile
from anaconda_ros.nodes.bringup.processes import Process
from anaconda_ros.nodes.options import Options

_DOMAINS = 102  # above 101, DDS's ports are among Linux's ephemeral ones
_LOCALHOST_PROCESSES = 24  # LOCALHOST discovery finds 32 participants; leave some for rviz and tools
_NO_WAY_OUT: dict[str, str | None] = {"ROS_STATIC_PEERS": None, "ROS_DISCOVERY_SERVER": None}


@dataclass(frozen=True)
class Isolation:
    """Changes to the environment of a run's processes (None removes), and what to tell the user."""

    environment: dict[str, str | None]
    notice: str
    lock: int | None  # an open file: the domain is ours until it is closed, or this process ends


def surroundings(options: Options, plan: list[Process], network: bool = False) -> Isolation:
    """A part of a fleet, and real devices, keep the user's own DDS settings. All else is a simulation."""
    namespace, whole = plan[0].namespace, len({process.executable for process in plan}) == 2
    if options.devices == "dry_run" or (whole and options.devices != "real"):
        return isolate(namespace, network, len(plan))
    # Sharing the lock makes a simulation on this machine keep out of the way of real motors.
    lock = _claim(_domain(), namespace, fcntl.LOCK_SH) if options.devices == "real" else None
    if options.devices == "real" and lock is None:
        raise RunError(f"a simulation runs in ROS domain {_domain()} and this namespace; end it, or choose another")
    return Isolation(_for_a_network(), f"ROS_DOMAIN_ID={_domain()}", lock)


def isolate(namespace: str, network: bool, processes: int = 1) -> Isolation:
    """Take the user's ROS domain or, if another run has this namespace in it, the next free one."""
    wanted = _domain()
    for domain in [wanted, *((wanted + n) % _DOMAINS for n in range(1, _DOMAINS))]:
        lock = _claim(domain, namespace, fcntl.LOCK_EX)
        if lock is not None:
            break
    else:
        raise RunError("every ROS domain is taken by another simulation; choose a namespace of your own")
    environment: dict[str, str | None] = {"ROS_DOMAIN_ID": str(domain)}
    if network:
        environment |= _for_a_network()
    elif processes <= _LOCALHOST_PROCESSES:
        environment |= _NO_WAY_OUT | dds_profile("default") | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    else:  # the profile keeps Fast DDS on the loopback interface; other middlewares do not read it
        ours = "fastrtps" in (os.environ.get("RMW_IMPLEMENTATION") or "fastrtps")
        environment |= _NO_WAY_OUT | dds_profile("one_host" if ours else "default")
        environment["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SYSTEM_DEFAULT" if ours else "LOCALHOST"
    notice = f"ROS_DOMAIN_ID={domain}" + ("" if network else ", on localhost only")
    if domain != wanted:
        notice += f" (another simulation or fleet runs in domain {wanted})"
    return Isolation(environment, notice, lock)


def _domain() -> int:
    text = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not (text.isdecimal() and int(text) <= 232):
        raise InputError(f"ROS_DOMAIN_ID: must be a whole number from 0 to 232, not {text!r}")
    return int(text)


def _for_a_network() -> dict[str, str | None]:
    """Our DDS settings for a network, where the user has made none."""
    # Packets for an unreachable host fill the socket while they wait for ARP, and a send would then block the rounds.
    transports = os.environ.get("FASTDDS_BUILTIN_TRANSPORTS") or "DEFAULT?non_blocking=true"
    chosen = any(os.environ.get(name) for name in PROFILE_VARIABLES)
    return ({} if chosen else dds_profile("default")) | {"FASTDDS_BUILTIN_TRANSPORTS": transports}


def _claim(domain: int, namespace: str, kind: int) -> int | None:
    path = Path("/tmp" if os.access("/tmp", os.W_OK) else tempfile.gettempdir())  # the same for every user
    path /= f".anaconda_ros.{domain}{namespace.replace('/', '.')}lock"
    try:
        lock = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | (0 if path.exists() else os.O_CREAT), 0o444)
    except OSError:
        return None
    try:
        fcntl.flock(lock, kind | fcntl.LOCK_NB)
    except OSError:
        os.close(lock)
        return None
    return lock
