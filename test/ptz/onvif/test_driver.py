"""What only the ONVIF driver does. What it shares with VAPIX is in ../http/test_driver.py."""

import pytest

from anaconda_ros.ptz.driver import DeviceError, Position

from support.devices.onvif_device import FakeOnvif
from support.devices.onvif_xml import fault, status
from support.drivers import PASSWORD, connected


def test_without_absolute_spaces_it_has_only_presets():
    with connected(FakeOnvif, spaces=()) as (fake, driver, device):
        assert device.modes == ("presets",)
        with pytest.raises(DeviceError, match="presets"):
            driver.move(Position(0, 0))
        driver.go_to_preset("Gate")
        assert fake.moves == ["Gate"]


def test_a_false_claim_to_absolute_moves_is_remembered():
    with connected(FakeOnvif, missing=["AbsoluteMove"]) as (_, driver, device):
        assert device.absolute
        with pytest.raises(DeviceError, match="does not implement"):
            driver.move(Position(0, 0))
        driver.close()
        assert not driver.connect().absolute


def test_another_fault_is_quoted_without_the_password_and_forgotten():
    with connected(FakeOnvif) as (fake, driver, _):
        fake.canned = fault("InvalidPosition", f"bad\n{PASSWORD}", status=200)
        with pytest.raises(DeviceError, match=r"^AbsoluteMove failed: bad ••• \(ter:InvalidPosition\)$"):
            driver.move(Position(0, 0))
        fake.canned = None
        assert driver.connect().absolute


@pytest.mark.parametrize(
    "switch",
    [
        ("tells_position", False),
        ("missing", ["GetStatus"]),
        ("canned", fault("NoStatus")),
        ("canned", status('<tt:PanTilt x="1" y="1" space="urn:own"/>')),
    ],
)
def test_a_device_that_cannot_tell_has_no_position(switch):
    with connected(FakeOnvif) as (fake, driver, _):
        setattr(fake, *switch)
        assert driver.position() is None
