"""Simulated time for tests of devices, so that they neither wait nor depend on how busy the machine is."""

import itertools
import threading
from types import SimpleNamespace

from anaconda_ros.ptz import simulated
from anaconda_ros.ptz.visca.ports import Port

from support.devices.visca_server import ViscaServer
from support.devices.web_device import FakeWeb


class Clock:
    """A replacement for the `time` module. It advances when slept on, and by a microsecond with each reading."""

    def __init__(self):
        self._slept = 0.0
        self._readings = itertools.count()

    def monotonic(self):
        return self._slept + next(self._readings) * 1e-6

    def sleep(self, seconds):
        self._slept += seconds


def simulate_motion(monkeypatch, clock):
    """Put the `ptz` commands and the motors of all test devices on that clock."""
    monkeypatch.setattr("anaconda_ros.cli.ptz.moving.time", clock)
    monkeypatch.setattr("support.devices.head.time", clock)
    monkeypatch.setattr("anaconda_ros.cli.ptz.moving.POLL", 0.25)  # each reading is a real request
    monkeypatch.setattr("anaconda_ros.cli.ptz.setup.trials.POLL", 0.25)
    mechanism = simulated.Mechanism
    monkeypatch.setattr(simulated, "Mechanism", lambda speed: mechanism(speed, clock.monotonic))


def simulate_timeouts(monkeypatch, clock):
    """Make a request time out at once if its device will not answer, and never because the device's thread is slow."""
    _simulate_http_timeouts(monkeypatch)
    for module in ("driver", "links", "session"):
        monkeypatch.setattr(f"anaconda_ros.ptz.visca.{module}.time", clock)
    for module in ("visca_device", "visca_server"):
        monkeypatch.setattr(f"support.devices.{module}.time", clock)
    really_readable = Port.readable

    def readable(port, seconds):
        if seconds:
            for server in ViscaServer.running:
                server.serve_once(wait_ms=0)
            clock.sleep(0 if really_readable(port, 0) else 0.01)
        return really_readable(port, 0)

    monkeypatch.setattr(Port, "readable", readable)


def _simulate_http_timeouts(monkeypatch):
    on_timeout = []  # of each request so far

    def timer(_seconds, function):
        on_timeout.append(function)
        return threading.Timer(30, function)

    def hang(_device):
        on_timeout[-1]()
        raise OSError("never answered")

    monkeypatch.setattr("anaconda_ros.ptz.http.request.threading", SimpleNamespace(Event=threading.Event, Timer=timer))
    monkeypatch.setattr(FakeWeb, "hang", hang)
