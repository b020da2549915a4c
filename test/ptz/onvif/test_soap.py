import pytest

from anaconda_ros.ptz.driver import DeviceError, Position
from anaconda_ros.ptz.registry import open_driver

from support.devices.onvif_device import FakeOnvif
from support.devices.onvif_xml import envelope, fault
from support.drivers import assert_steers, connected, failure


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


@pytest.mark.parametrize("login", ["text", "basic"])
def test_the_password_itself_is_sent_only_if_the_url_says_so(login):
    with connected(FakeOnvif, f"login={login}", login=login) as (fake, driver, device):
        assert_steers(fake, driver)
        assert "readable on the network" in " ".join(device.notes)
        fake.password, fake.requests = "plain", []
        assert "text or basic" in failure(open_driver(fake.url, password="plain").connect)
        assert not any(b"plain" in request.body or "Authorization" in request.headers for request in fake.requests)


@pytest.mark.parametrize(
    "switches",
    [
        {"reported_offset": 7200, "date_offset": 7200},
        {"zone": ("CST-8", 8 * 3600), "clock_offset": -86400, "date_offset": None},
    ],
    ids=["local time as UTC", "only local time"],
)
def test_a_login_works_when_the_device_tells_its_time_badly(switches):
    with connected(FakeOnvif, **switches) as (fake, driver, _):
        assert_steers(fake, driver)
        assert driver.connect().absolute


def test_any_fault_about_auth_is_a_rejected_login():
    with connected(FakeOnvif) as (fake, driver, _):
        fake.canned = fault("", "Auth failed")
        assert "refused the login" in failure(driver.position)


def test_a_query_is_repeated_after_a_hang_up_and_a_move_only_if_the_device_was_busy():
    with connected(FakeOnvif) as (fake, driver, _):
        fake.next_replies = {"GetStatus": [None], "AbsoluteMove": [None, (503, "")]}
        assert driver.position() == (0, 0, 0)
        assert "hung up" in failure(driver.move, Position(90, 0)) and not fake.moves
        driver.move(Position(90, 0))
        assert fake.moves == [(90, 0, 0)]


@pytest.mark.parametrize("reply", [(200, ""), (204, ""), (200, envelope(""))])
def test_an_empty_reply_confirms_a_command_and_answers_no_query(reply):
    with connected(FakeOnvif) as (fake, driver, _):
        fake.canned = reply
        driver.stop()
        assert failure(driver.position)
