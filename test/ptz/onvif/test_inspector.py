import pytest

from anaconda_ros.ptz.driver import DeviceError, Position
from anaconda_ros.ptz.onvif.markup import parse_xml

from support.devices.onvif_device import FakeOnvif
from support.drivers import connected


def test_connecting_only_asks():
    with connected(FakeOnvif) as (fake, _, device):
        assert all(parse_xml(request.body).find("Body")[0].tag.startswith("Get") for request in fake.requests)
        assert (device.model, device.pan_limits, device.tilt_limits) == ("Test Dome", (-180, 180), (-90, 90))
        assert device.absolute and device.zoom and "nominal" in device.notes[0]


@pytest.mark.parametrize(
    "switches",
    [
        {"time_needs_login": True, "date_offset": 7200},
        {"missing": ["GetSystemDateAndTime"], "clock_offset": -3600},
        {"missing": ["GetCapabilities", "GetNodes", "GetPresets", "GetDeviceInformation"]},
        {"media": "ver20"},
        {"move_status": "MOVING"},
        {"zoom": False},
        {"names_space": False},
        {"spaces": ("degrees", "generic"), "names_space": False},
    ],
    ids=str,
)
def test_odd_devices_still_move(switches):
    with connected(FakeOnvif, **switches) as (_, driver, _):
        driver.move(Position(-90, 45))
        assert driver.position() == pytest.approx((-90, 45, 0))


def test_the_address_behind_nat_is_not_used():
    with FakeOnvif() as inner, connected(FakeOnvif, advertised=f"http://127.0.0.1:{inner.port}") as (fake, driver, _):
        driver.stop()
        assert fake.stops == 1 and not inner.requests


def test_a_profile_is_chosen_by_name_or_token():
    for options, token in [("", "main"), ("profile=Small", "sub&2"), ("profile=sub%262", "sub&2")]:
        with connected(FakeOnvif, options) as (fake, driver, _):
            driver.stop()
            assert parse_xml(fake.requests[-1].body).findtext(".//ProfileToken") == token
    with (
        pytest.raises(DeviceError, match=r"from Main \(\?profile=main\), Small"),
        connected(FakeOnvif, "profile=Overview"),
    ):
        pass


def test_a_fixed_camera_is_refused():
    with pytest.raises(DeviceError, match="no ONVIF PTZ service"), connected(FakeOnvif, has_ptz=False):
        pass
