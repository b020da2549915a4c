import fcntl
import json
import os
import random
import tempfile
import uuid
from pathlib import Path

import pytest

from anaconda_ros.cli.main import main

for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
    os.environ.pop(name, None)
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"


@pytest.fixture(autouse=True)
def state_home(monkeypatch, tmp_path_factory):
    """Where this test's cameras keep their state files, apart from the user's and from other tests'."""
    folder = tmp_path_factory.getbasetemp() / "state" / uuid.uuid4().hex
    monkeypatch.setenv("XDG_STATE_HOME", str(folder))
    return folder


@pytest.fixture
def cli(capsys):
    """Runs `anaconda-ros` in this process: (exit code, output or its JSON, errors)."""

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        return code, json.loads(out) if "--json" in arguments and out else out, err

    return run


@pytest.fixture
def simulated_timeouts(monkeypatch):
    """A simulated clock for the timeouts of device drivers."""
    from support.devices import clocks

    clock = clocks.Clock()
    clocks.simulate_timeouts(monkeypatch, clock)
    return clock


@pytest.fixture
def simulated_time(monkeypatch, simulated_timeouts):
    """The same clock, which also times the `ptz` commands and the test devices' motors."""
    from support.devices import clocks

    clocks.simulate_motion(monkeypatch, simulated_timeouts)
    return simulated_timeouts


@pytest.fixture
def domain(monkeypatch, tmp_path):
    """A ROS domain that no other test run has."""
    for number in random.SystemRandom().sample(range(10, 100, 2), 45):
        with open(Path(tempfile.gettempdir()) / f".anaconda_ros.test.{os.getuid()}.{number}", "w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError:
                continue
            monkeypatch.setenv("ROS_DOMAIN_ID", str(number))
            monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "log"))
            yield number
            return
    pytest.fail("no free ROS domain")


@pytest.fixture
def ros(domain, tmp_path):
    from support.ros import Ros

    with Ros(domain, tmp_path) as session:
        yield session
