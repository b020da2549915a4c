import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anaconda_ros.ptz.driver import DeviceError, Position
from anaconda_ros.ptz.onvif.markup import parse_xml
from anaconda_ros.ptz.onvif.soap import parse_time
from anaconda_ros.ptz.registry import open_driver

from support.devices.onvif_device import FakeOnvif
from support.devices.onvif_xml import tags
from support.drivers import connected, quick


@pytest.mark.parametrize("time_needs_login", [False, True])
@pytest.mark.parametrize("login", ["token", "digest", "strict_digest", "either", "both"])
def test_every_login_works_with_a_wrong_clock_and_after_a_reboot(login, time_needs_login):
    with connected(FakeOnvif, login=login, time_needs_login=time_needs_login, clock_offset=3600) as (
        fake,
        driver,
        device,
    ):
        assert "clock" in device.notes[-1]
        fake.reboot()
        driver.move(Position(90, 45))
        assert fake.moves == [(90, 45, 0)]
        assert not any(b"s3cr" in request.body for request in fake.requests)
        fake.requests.clear()
        driver.position()
        (request,) = fake.requests
        assert (b"Security" in request.body and "Authorization" in request.headers) == (login in ("both", "digest"))
        with pytest.raises(DeviceError, match="refused the login"):
            open_driver(fake.url, password="wrong").connect()


@quick
@given(st.lists(st.one_of(st.integers(1, 12), st.integers(), st.just("x")), min_size=6, max_size=6))
def test_any_date_is_a_time_or_nothing(parts):
    date = tags(**dict(zip(("Year", "Month", "Day"), parts[:3], strict=True)))
    clock = tags(**dict(zip(("Hour", "Minute", "Second"), parts[3:], strict=True)))
    seconds = parse_time(parse_xml(f"<a>{tags(UTCDateTime=tags(Date=date, Time=clock))}</a>".encode()))
    assert seconds is None or math.isfinite(seconds)


def test_the_password_is_not_sent_as_basic_without_tls():
    with FakeOnvif() as fake:
        fake.canned = fake.challenge("basic")
        with pytest.raises(DeviceError, match="refused the login"):
            open_driver(fake.url, password="word").connect()
        assert not any("Authorization" in request.headers for request in fake.requests)


def test_a_refused_token_is_not_sent_again():
    with FakeOnvif(password="right") as fake:
        with pytest.raises(DeviceError, match="refused the login"):
            open_driver(fake.url, password="wrong").connect()
        assert sum(b"UsernameToken" in request.body for request in fake.requests) == 1
