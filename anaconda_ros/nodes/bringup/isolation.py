"""The DDS settings of a run: a simulation stays on this machine, and apart from all other runs."""

import atexit
import fcntl
import os
import shutil
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.bringup.package_files import PROFILE_VARIABLES, dds_profile
from anaconda_ros.nodes.bringup.processes import Process
from anaconda_ros.nodes.camera.state_file import STATE_HOME
from anaconda_ros.nodes.options import Options

QUIET_PERIOD = 15.0  # [s] as in quiet.xml
_DOMAINS = 102  # above 101, DDS's ports are among Linux's ephemeral ones
_LOCALHOST_PROCESSES = 24  # LOCALHOST discovery finds 32 participants; leave some for rviz and tools
_NO_PEERS: dict[str, str | None] = {"ROS_STATIC_PEERS": None, "ROS_DISCOVERY_SERVER": None}


@dataclass(frozen=True)
class Isolation:
    """The DDS settings of one run."""

    environment: dict[str, str | None]  # changes for the run's processes; None removes a variable
    notice: str  # for the user
    lock: int | None  # an open file: the domain is ours until it is closed, or this process ends


def isolation_for(options: Options, plan: list[Process], network: bool) -> Isolation:
    """Choose a run's DDS settings. A simulation is isolated; part of a fleet, or real devices, keep the user's."""
    namespace = options.fleet_of(plan[0].namespace)  # runs mix if their topics do, wherever their nodes are
    is_whole_site = {process.executable for process in plan} == {"world", "cameras"}
    if options.devices == "dry_run" or (is_whole_site and options.devices != "real"):
        # A parameter file may give some cameras subscriptions, and each new one could wait for a heartbeat.
        has_entries = any(process.parameters.get("camera_entries") for process in plan)
        needs_few_heartbeats = options.links == "requests" and not options.rate and not has_entries
        isolation = isolate(namespace, network, len(plan), "lockstep" if needs_few_heartbeats else "default")
        return replace(isolation, environment=isolation.environment | _fresh_state()) if options.rate else isolation
    domain, lock = _users_domain(), None
    if options.devices == "real":
        # Real runs can hold the lock together, and a simulation on this machine then keeps out of their way.
        lock = _lock(domain, namespace, fcntl.LOCK_SH)
        if lock is None:
            raise RunError(f"a simulation runs in ROS domain {domain} and this namespace; end it, or choose another")
    return Isolation(
        _for_a_network(quiet=options.links == "requests" and may_be_quiet()), f"ROS_DOMAIN_ID={domain}", lock
    )


def isolate(namespace: str, network: bool, processes: int = 1, profile: str = "default") -> Isolation:
    """Take the user's ROS domain or, if another run has this namespace in it, the next free one.

    `profile` is the DDS profile for a run of a few processes on localhost.
    """
    wanted = _users_domain()
    domain, lock = _first_free_domain(wanted, namespace)
    discovery = _for_a_network(quiet=False) if network else _for_localhost(processes, profile)
    notice = f"ROS_DOMAIN_ID={domain}"
    if not network:
        notice += ", on localhost only"
    if domain != wanted:
        notice += f" (another simulation or fleet runs in domain {wanted})"
    return Isolation({"ROS_DOMAIN_ID": str(domain), **discovery}, notice, lock)


def may_be_quiet() -> bool:
    """Return whether some hosts may announce themselves only every QUIET_PERIOD, which none does on localhost."""
    return os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE") != "LOCALHOST"


def _fresh_state() -> dict[str, str]:
    """Give a simulation's cameras state files that last for this run, so that each run starts alike."""
    folder = tempfile.mkdtemp(prefix="anaconda_ros.")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return {STATE_HOME: folder}


def _first_free_domain(wanted: int, namespace: str) -> tuple[int, int]:
    """Return the first domain from `wanted` on in which this namespace is free, and its lock."""
    following = [(wanted + n) % _DOMAINS for n in range(1, _DOMAINS)]
    for domain in (wanted, *following):
        lock = _lock(domain, namespace, fcntl.LOCK_EX)
        if lock is not None:
            return domain, lock
    raise RunError("every ROS domain is taken by another simulation; choose a namespace of your own")


def _for_localhost(processes: int, profile: str) -> dict[str, str | None]:
    """Return DDS settings that keep a run on this machine."""
    discovery_range = "LOCALHOST"
    is_fast_dds = "fastrtps" in (os.environ.get("RMW_IMPLEMENTATION") or "fastrtps")
    if processes > _LOCALHOST_PROCESSES and is_fast_dds:
        # This profile keeps Fast DDS on the loopback interface instead. Other middlewares do not read it.
        profile, discovery_range = "one_host", "SYSTEM_DEFAULT"
    return _NO_PEERS | dds_profile(profile) | {"ROS_AUTOMATIC_DISCOVERY_RANGE": discovery_range}


def _users_domain() -> int:
    text = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not (text.isdecimal() and int(text) <= 232):
        raise InputError(f"ROS_DOMAIN_ID: must be a whole number from 0 to 232, not {text!r}")
    return int(text)


def _for_a_network(quiet: bool) -> dict[str, str | None]:
    """Return our DDS settings for a network. The user's own settings win."""
    # Packets for an unreachable host fill the socket while they wait for ARP, and a send would then block the rounds.
    transports = os.environ.get("FASTDDS_BUILTIN_TRANSPORTS") or "DEFAULT?non_blocking=true"
    has_own_profile = any(os.environ.get(name) for name in PROFILE_VARIABLES)
    profile = {} if has_own_profile else dds_profile("quiet" if quiet else "default")
    return profile | {"FASTDDS_BUILTIN_TRANSPORTS": transports}


def _lock(domain: int, namespace: str, kind: int) -> int | None:
    """Lock a namespace in a domain. Return the open lock file, or None if another run holds it."""
    folder = Path("/tmp" if os.access("/tmp", os.W_OK) else tempfile.gettempdir())  # the same for every user
    path = folder / f".anaconda_ros.{domain}{namespace.replace('/', '.')}lock"
    create = 0 if path.exists() else os.O_CREAT  # in /tmp, Linux refuses O_CREAT on another user's file
    try:
        lock = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | create, 0o444)
    except OSError:
        return None
    try:
        fcntl.flock(lock, kind | fcntl.LOCK_NB)
    except OSError:
        os.close(lock)
        return None
    return lock
