import pytest

from anaconda_ros.ptz.driver import Position

from support.devices.onvif_device import FakeOnvif
from support.devices.onvif_xml import fault
from support.drivers import connected, failure

RIGHT = Position(0.5, 0)
BUSY = (503, "<html>Busy")


def timeouts(fake):
    return [timeout for _, timeout in fake.runs]


@pytest.mark.parametrize("reply", [BUSY, fault("Action", status=503), fault("Action", "Timeout", status=500)])
def test_a_passing_fault_does_not_cost_our_timeout(reply):
    with connected(FakeOnvif, ways=["continuous"]) as (fake, driver, _):
        fake.next_replies["ContinuousMove"] = [reply]
        driver.run(RIGHT)
        driver.run(RIGHT)
        assert timeouts(fake) == [2, 2]


@pytest.mark.parametrize("replies", [[BUSY, BUSY], [(500, "")]])
def test_a_server_error_fails_that_move_alone(replies):
    with connected(FakeOnvif, ways=["continuous"]) as (fake, driver, _):
        fake.next_replies["ContinuousMove"] = list(replies)
        assert "HTTP 50" in failure(driver.run, RIGHT)
        driver.run(RIGHT)
        assert timeouts(fake) == [2]


def test_a_fault_that_does_not_name_the_timeout_changes_it_for_one_move():
    with connected(FakeOnvif, ways=["continuous"], shortest_timeout=5, timeout_code="Action") as (fake, driver, _):
        driver.run(RIGHT)
        fake.shortest_timeout = 1
        driver.run(RIGHT)
        assert timeouts(fake) == [10, 2]


@pytest.mark.parametrize("switches", [{"shortest_timeout": 5}, {"rejects_timeouts": True}], ids=str)
def test_a_rejected_timeout_is_remembered_and_noted(switches):
    with connected(FakeOnvif, ways=["continuous"], **switches) as (fake, driver, _):
        driver.run(RIGHT)
        fake.requests.clear()
        driver.run(RIGHT)
        assert timeouts(fake) == [10, 10] and len(fake.requests) == 1
        assert "rejects our timeout" in " ".join(driver.connect().notes)


def test_the_timeout_is_not_left_out_if_the_device_has_no_default():
    def without_default(body):
        return body.replace(b"PT10S", b"")

    with connected(FakeOnvif, ways=["continuous"], rejects_timeouts=True, rewrite=without_default) as (fake, driver, _):
        assert "TimeoutNotSupported" in failure(driver.run, RIGHT)
        assert not fake.runs


def test_a_device_that_times_out_itself_has_not_rejected_our_timeout():
    with connected(FakeOnvif, ways=["continuous"]) as (fake, driver, _):
        fake.next_replies["ContinuousMove"] = [fault("Action", "Internal timeout", status=500)] * 2
        driver.run(RIGHT)
        driver.run(RIGHT)
        assert timeouts(fake)[-1] == 2
