"""What the tests of the drivers share."""

import contextlib
import time
import traceback

import pytest
from hypothesis import settings

from anaconda_ros.ptz import DeviceError, Position, open_driver

from support.devices.onvif_device import FakeOnvif
from support.devices.vapix_device import FakeVapix

PASSWORD = "s3crét <&> word"
VISCA_LINKS = ("tcp", "udp", "sony", "serial")

quick = settings(derandomize=True, max_examples=60, deadline=None, database=None)
onvif_and_vapix = pytest.mark.parametrize("kind", [FakeOnvif, FakeVapix])
every_visca_link = pytest.mark.parametrize("link", VISCA_LINKS)


@contextlib.contextmanager
def connected(kind, options="", **switches):
    """An HTTP test device that moves at once and wants PASSWORD, a driver connected to it, and its capabilities."""
    with kind(speed=1e9, password=PASSWORD, **switches) as fake:
        driver = open_driver(f"{fake.url}?{options}", password=PASSWORD)
        yield fake, driver, driver.connect()


def failure(call, *arguments):
    """The text of the DeviceError that the call must raise. Not even its traceback may hold PASSWORD."""
    with pytest.raises(DeviceError) as caught:
        call(*arguments)
    assert "s3cr" not in "".join(traceback.format_exception(caught.value))
    return str(caught.value)


def assert_arrives(driver, *goal):
    deadline = time.monotonic() + 10
    while driver.position() != pytest.approx(Position(*goal), abs=0.04):
        assert time.monotonic() < deadline
        time.sleep(0.005)


def assert_steers(fake, driver):
    """Two moves arrive, by the driver's account and by the device's."""
    for goal in (Position(-100, 45), Position(30, -10)):
        driver.move(goal)
        assert_arrives(driver, *goal)
        assert fake.mechanism.position() == pytest.approx(goal, abs=0.04)
