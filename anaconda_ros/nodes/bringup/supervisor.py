"""Starting and ending a list of processes, for where `launch` is not installed."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from pathlib import Path

import yaml

from anaconda_ros.nodes.bringup.processes import Process

SUPERVISOR = "ANACONDA_ROS_SUPERVISOR"  # the id of a process whose end ends the node's process too
CHILD_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}  # the arrays are small
GRACE = {"world": 120.0, "cameras": 15.0}  # [s] to write a report, or to stop motors
_MODULES = {"world": "anaconda_ros.nodes.world.node", "cameras": "anaconda_ros.nodes.camera.main"}


def supervise(plan: list[Process], changes: Mapping[str, str | None]) -> tuple[bool, str]:
    """Run the plan to its end: whether a signal stopped it, and what failed, if anything."""
    merged = {
        "RCUTILS_CONSOLE_OUTPUT_FORMAT": "{name}: {message}",
        **CHILD_ENVIRONMENT,
        **os.environ,
        **changes,
    }
    environment = {key: value for key, value in merged.items() if value is not None}
    environment[SUPERVISOR] = str(os.getpid())
    stop = threading.Event()
    signals = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    before = [signal.signal(number, lambda *_: stop.set()) for number in signals]
    running: list[tuple[Process, subprocess.Popen[bytes]]] = []
    with tempfile.TemporaryDirectory(prefix="anaconda_ros.") as folder:
        try:
            for process in plan:
                running.append((process, _start(process, Path(folder), environment)))
            failure = _watch(running, stop)
            interrupted = stop.is_set()
        finally:
            late = _end(running)
            for number, handler in zip(signals, before, strict=True):
                signal.signal(number, handler)
    return interrupted, failure or late


def _start(process: Process, folder: Path, environment: dict[str, str]) -> "subprocess.Popen[bytes]":
    file = folder / f"{process.label}.yaml"
    quoted = {key: _Quoted(v) if isinstance(v, str) else v for key, v in process.parameters.items()}
    file.write_text(yaml.dump({"/**": {"ros__parameters": quoted}}, Dumper=_Dumper), encoding="utf-8")
    command = [sys.executable, "-m", _MODULES[process.executable], "--ros-args"]
    command += ["-r", f"__ns:={process.namespace}", "--params-file", str(file)]
    # A session of its own keeps the terminal's Ctrl-C from it: we end the processes, in order.
    return subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=2, start_new_session=True)


class _Quoted(str):
    """Text that ROS must not read as a number or a truth value."""


class _Dumper(yaml.SafeDumper):
    pass


_Dumper.add_representer(_Quoted, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, '"'))


def _watch(running: list[tuple[Process, "subprocess.Popen[bytes]"]], stop: threading.Event) -> str:
    failure, needed = "", running[-1][0].executable  # the cameras, if there are any
    while not stop.is_set():
        for process, child in [entry for entry in running if entry[1].poll() is not None]:
            running.remove((process, child))
            if child.returncode or (process.essential and process.executable == "cameras"):
                failure = _obituary(process, child.returncode)
            if process.essential:
                return failure
            if child.returncode and running:
                print(f"{failure}; the rest go on", file=sys.stderr)
        if not any(process.executable == needed for process, _ in running):
            break
        time.sleep(0.05)
    return failure


def _obituary(process: Process, code: int) -> str:
    how = f"was killed by {signal.Signals(-code).name}" if code < 0 else f"ended with exit code {code}"
    cameras = process.parameters["only"].split(",")
    if process.executable == "world":
        return f"the world node {how}"
    return f"the worker with {', '.join(cameras[:3])}{' and others' if len(cameras) > 3 else ''} {how}"


def _end(running: list[tuple[Process, "subprocess.Popen[bytes]"]]) -> str:
    """End what still runs; what went wrong in that, if anything."""
    failure, start = "", time.monotonic()
    for _, child in running:
        child.terminate()
        child.send_signal(signal.SIGCONT)
    for process, child in running:
        try:
            child.wait(max(0.0, start + GRACE[process.executable] - time.monotonic()))
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()
        if process.executable == "world" and child.returncode not in (0, -signal.SIGTERM):
            failure = _obituary(process, child.returncode)
    return failure
