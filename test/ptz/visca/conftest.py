import contextlib

import pytest

from anaconda_ros.ptz import open_driver

from support.devices.visca_device import FakeVisca


@pytest.fixture
def stack():
    with contextlib.ExitStack() as owned:
        yield owned


@pytest.fixture
def camera(stack):
    """A device, and a driver for it."""

    def make(link="tcp", options="", connect=True, **keywords):
        fake = stack.enter_context(FakeVisca(link, **{"speed": 10_000} | keywords))
        driver = stack.enter_context(contextlib.closing(open_driver(fake.url + options)))
        if connect:
            driver.connect()
        return fake, driver

    return make
