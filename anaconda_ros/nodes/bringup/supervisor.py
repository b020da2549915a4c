"""Starting, watching and stopping a list of processes, without `launch`."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import yaml

from anaconda_ros.errors import listed
from anaconda_ros.nodes.bringup.processes import Process
from anaconda_ros.ptz.limits import STOP_TIME

SUPERVISOR = "ANACONDA_ROS_SUPERVISOR"  # the parent's process id; a node exits when that process has gone
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}  # the arrays are small
GRACE = {"world": 120.0, "cameras": STOP_TIME + 8}  # [s] to write a report, or to stop motors
_MODULES = {"world": "anaconda_ros.nodes.world", "cameras": "anaconda_ros.nodes.camera"}


class _Child(NamedTuple):
    process: Process
    popen: "subprocess.Popen[bytes]"


class RunEnd(NamedTuple):
    """The way in which a run ended."""

    interrupted: bool  # by a signal
    failure: str  # empty if nothing failed


def child_environment(inherited: Mapping[str, str], changes: Mapping[str, str | None]) -> dict[str, str]:
    """Return the environment for the processes that we start. None in `changes` removes a variable."""
    merged = {**_ONE_THREAD, **inherited, **changes, SUPERVISOR: str(os.getpid())}
    return {key: value for key, value in merged.items() if value is not None}


def supervise(plan: list[Process], changes: Mapping[str, str | None], log_level: str) -> RunEnd:
    """Run the plan to its end, with these changes to the environment."""
    environment = child_environment({"RCUTILS_CONSOLE_OUTPUT_FORMAT": "{name}: {message}", **os.environ}, changes)
    stop = threading.Event()
    old_handlers = {number: signal.signal(number, lambda *_: stop.set()) for number in STOP_SIGNALS}
    children: list[_Child] = []
    with tempfile.TemporaryDirectory(prefix="anaconda_ros.") as folder:
        try:
            for process in plan:
                children.append(_start(process, Path(folder), environment, log_level))
            failure = _watch(children, stop)
            interrupted = stop.is_set()
        finally:
            failure_at_end = _end(children)
            for number, handler in old_handlers.items():
                signal.signal(number, handler)
    return RunEnd(interrupted, failure or failure_at_end)


def _start(process: Process, folder: Path, environment: dict[str, str], log_level: str) -> _Child:
    file = folder / f"{process.label}.yaml"
    content = {"/**": {"ros__parameters": process.parameters}}
    file.write_text(yaml.dump(content, Dumper=_QuotingDumper), encoding="utf-8")
    command = [sys.executable, "-m", _MODULES[process.executable], "--ros-args"]
    command += ["-r", f"__ns:={process.namespace}", "--params-file", str(file), "--log-level", log_level]
    popen = subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=2,  # standard error, because standard output may have to hold one JSON object alone
        start_new_session=True,  # keeps the terminal's Ctrl-C from it: we end the processes ourselves
    )
    return _Child(process, popen)


class _QuotingDumper(yaml.SafeDumper):
    """A YAML writer that quotes every string, so that ROS does not read one as a number or a boolean."""


_QuotingDumper.add_representer(str, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, '"'))


def _watch(children: list[_Child], stop: threading.Event) -> str:
    """Wait until the run is over, and remove the children that end. Returns the last failure, if any."""
    failure = ""
    has_cameras = any(child.process.executable == "cameras" for child in children)
    needed = "cameras" if has_cameras else "world"
    while not stop.is_set() and any(child.process.executable == needed for child in children):
        ended = [child for child in children if child.popen.poll() is not None]
        for child in ended:
            children.remove(child)
            process, failed = child.process, child.popen.returncode != 0
            left_lockstep = process.essential and process.executable == "cameras"  # only the world node ends that
            if failed or left_lockstep:
                failure = _how_it_ended(child)
            if process.essential:
                return failure
            if failed and children:
                print(f"{failure}; the rest go on", file=sys.stderr)
        time.sleep(0.05)
    return failure


def _how_it_ended(child: _Child) -> str:
    code = child.popen.returncode
    how = f"was killed by {signal.Signals(-code).name}" if code < 0 else f"ended with exit code {code}"
    if child.process.executable == "world":
        return f"the world node {how}"
    cameras = child.process.parameters["only"].split(",")
    return f"the worker with {listed(cameras, most=3)} {how}"


def _end(children: list[_Child]) -> str:
    """Stop the processes that still run. Return a description of any failure."""
    start = time.monotonic()
    for child in children:
        child.popen.terminate()
        child.popen.send_signal(signal.SIGCONT)  # a suspended process would not act on SIGTERM
    failure = ""
    for child in children:
        deadline = start + GRACE[child.process.executable]
        try:
            child.popen.wait(max(0.0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            child.popen.kill()
            child.popen.wait()
        # The world node may fail to write the results, and a worker exits with 1 if one of its cameras had failed.
        code = child.popen.returncode
        if code > 0 or (child.process.executable == "world" and code not in (0, -signal.SIGTERM)):
            failure = _how_it_ended(child)
    return failure
