"""Deadlines, bad replies, and name look-ups."""

import socket
import threading
import time

import pytest

from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.registry import open_driver

from support.devices.onvif_device import FakeOnvif
from support.devices.vapix_device import FakeVapix
from support.devices.web_server import FAULTS
from support.drivers import connected, failure, onvif_and_vapix


@onvif_and_vapix
@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_reply_is_an_error_and_spoils_no_later_one(kind, fault):
    with connected(kind) as (fake, driver, _):
        fake.fault, fake.requests, start = fault, [], time.monotonic()
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(driver._web, "_timeout", 0.1 if FAULTS[fault] == "in time" else 5)
            assert FAULTS[fault] in failure(driver.position)
        assert time.monotonic() - start < 5
        is_repeated = kind is FakeOnvif and fault in ("busy", "hang_up")
        assert len(fake.requests) <= 1 + is_repeated
        fake.fault = ""
        fake.mechanism.place(Position(45, 0))
        assert driver.position() == pytest.approx((45, 0, 0))


@onvif_and_vapix
def test_a_move_whose_answer_is_lost_is_not_repeated(kind):
    with connected(kind) as (fake, driver, _):
        fake.fault = "not_http"
        failure(driver.move, Position(5, 5))
        assert len(fake.moves) == 1


def test_slow_answers_cannot_add_up_without_end():
    with FakeOnvif(password="a", login="both", time_needs_login=True, delay=0.11) as fake:
        assert "in time" in failure(open_driver(f"{fake.url}?timeout=0.12", password="a").connect)


def test_a_host_name_is_looked_up_within_the_deadline(monkeypatch):
    real, release = socket.getaddrinfo, threading.Event()

    def resolver(host, *arguments, **options):
        if options.get("flags"):  # the check whether it is an IP address
            return real(host, *arguments, **options)
        if host == "slow.test":
            release.wait(20)
        return real("127.0.0.1", *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", resolver)
    with FakeVapix() as fake:
        assert "cannot find" in failure(open_driver(f"vapix://slow.test:{fake.port}?timeout=0.05").connect)
        release.set()
        assert not fake.requests
        open_driver(f"vapix://camera.test:{fake.port}").connect()
        assert fake.requests[0].headers["Host"] == f"camera.test:{fake.port}"


@onvif_and_vapix
def test_proxy_variables_and_netrc_are_ignored(kind, monkeypatch, tmp_path):
    (tmp_path / "netrc").write_text("default login other password other")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    with FakeVapix() as proxy, kind() as fake:
        for name in ("http_proxy", "all_proxy", "no_proxy"):
            monkeypatch.setenv(name, "" if name == "no_proxy" else f"http://127.0.0.1:{proxy.port}")
        open_driver(fake.url).connect()
        assert not proxy.requests
        assert not any("Authorization" in request.headers for request in fake.requests)
