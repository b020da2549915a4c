"""A wrong password against devices that lock after five refusals in a row."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from anaconda_ros.ptz import open_driver
from anaconda_ros.ptz.driver import LoginError

from support.devices.onvif_device import FakeOnvif, FakeRecorder
from support.devices.vapix_device import FakeVapix

KINDS = [
    *((FakeOnvif, {"login": login}) for login in ("token", "digest", "strict_digest", "either", "both")),
    (FakeOnvif, {"login": "token", "time_needs_login": True, "clock_offset": 3600}),
    (FakeOnvif, {"login": "both", "time_needs_login": True}),
    (FakeVapix, {"logins": ("digest",)}),
    (FakeVapix, {"logins": ("basic",)}),
]
every_kind = pytest.mark.parametrize(("kind", "switches"), KINDS, ids=lambda v: getattr(v, "__name__", str(v)))


@every_kind
@pytest.mark.parametrize("command", [["probe"], ["goto", "--pan", 1, "--tilt", 1], ["setup", "--yes"]], ids=str)
def test_a_command_tries_a_wrong_password_at_most_twice(cli, monkeypatch, kind, switches, command):
    monkeypatch.setenv("ANACONDA_ROS_PASSWORD", "wrong")
    with kind(password="right", locks_after=5, **switches) as fake:
        code, _, err = cli("ptz", command[0], fake.url, *command[1:])
        assert code == 1 and "refused the login" in err and 1 <= fake.refusals <= 2
        assert open_driver(fake.url, password="right").connect()


@every_kind
def test_later_tries_come_one_at_a_time_after_a_long_wait_and_can_succeed(monkeypatch, kind, switches):
    with kind(password="right", **switches) as fake:
        driver, real_clock = open_driver(fake.url, password="not yet"), time.monotonic
        counts = []
        for seconds in (0, 290, 310, 320):
            monkeypatch.setattr(time, "monotonic", lambda seconds=seconds: real_clock() + seconds)
            with pytest.raises(LoginError, match="refused the login"):
                driver.connect()
            counts.append(fake.refusals)
        assert [count - counts[0] for count in counts] == [0, 0, 1, 1]

        fake.password, fake.nonce = "not yet", "renewed"
        monkeypatch.setattr(time, "monotonic", lambda: real_clock() + 1000)
        assert driver.connect()


def test_the_channels_of_a_recorder_share_their_two_tries():
    with FakeRecorder(password="right", login="digest", locks_after=5) as fake:
        drivers = [open_driver(f"{fake.url}?profile=p{n}0", password="wrong") for n in range(3)]
        with ThreadPoolExecutor(3) as pool:
            errors = [type(call.exception()) for call in [pool.submit(driver.connect) for driver in drivers]]
        assert (errors, fake.refusals) == ([LoginError] * 3, 2)


@every_kind
def test_a_password_that_is_changed_under_a_connection_is_tried_at_most_twice(kind, switches):
    with kind(password="right", **switches) as fake:
        driver = open_driver(fake.url, password="right")
        driver.connect()
        fake.password = "changed"
        for call in (driver.position, driver.stop, driver.connect):
            with pytest.raises(LoginError):
                call()
        assert 1 <= fake.refusals <= 2


def test_the_url_can_name_the_kind_of_login():
    with FakeOnvif(password="right", login="digest") as fake:
        open_driver(f"{fake.url}?login=digest", password="right").connect()
        assert not any(b"UsernameToken" in request.body for request in fake.requests)
        with pytest.raises(LoginError, match="login=token, digest or both"):
            open_driver(f"{fake.url}?login=token", password="right").connect()


@pytest.mark.parametrize(
    "switches",
    [
        {"wording": "Invalid username or password"},
        {"wording": "The security token could not be authenticated"},
        {"wording": "Error 7"},
        {"open_calls": ["GetCapabilities", "GetProfiles", "GetNodes", "GetPresets", "GetStatus"]},
    ],
    ids=str,
)
def test_a_refusal_in_other_words_or_at_a_later_call_is_one_all_the_same(switches):
    with FakeOnvif(password="right", **switches) as fake:
        with pytest.raises(LoginError, match="refused the login"):
            open_driver(fake.url, password="wrong").connect()
        assert fake.refusals <= 2
