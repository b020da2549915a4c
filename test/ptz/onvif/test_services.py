"""Devices whose lists of services are wrong, incomplete or missing."""

import pytest

from anaconda_ros.ptz.driver import DeviceError, Position
from anaconda_ros.ptz.registry import open_driver

from support.devices.onvif_device import FakeOnvif
from support.devices.onvif_xml import fault
from support.drivers import assert_steers, connected, failure

CUSTOMARY = {"media": "/onvif/media_service", "ptz": "/onvif/ptz_service"}
ONLY_PTZ = {"ptz": "/onvif/PTZ"}


@pytest.mark.parametrize(
    "switches",
    [
        {"served": CUSTOMARY},
        {"served": CUSTOMARY, "login": "digest"},
        {"served": dict.fromkeys(("media", "ptz"), "/onvif/device_service")},
        {"served": CUSTOMARY, "elsewhere": fault("ActionNotSupported")},
        {"served": CUSTOMARY, "elsewhere": (200, "<html>Welcome</html>")},
        {"served": CUSTOMARY, "elsewhere": (302, "")},
        {"served": CUSTOMARY, "unlisted": ["media", "ptz"]},
        {"served": CUSTOMARY, "missing": ["GetCapabilities", "GetServices"]},
        {"served": ONLY_PTZ, "missing": ["GetNodes"]},
        {"served": ONLY_PTZ, "elsewhere": (400, "")},
        {"served": {"ptz": "/onvif/ptz_service"}, "elsewhere": None},
        {"served": {"media2": "/onvif/media2_service"}, "media": "ver20"},
    ],
    ids=str,
)
def test_a_service_is_found_where_it_answers(switches):
    with connected(FakeOnvif, **switches) as (fake, driver, device):
        assert_steers(fake, driver)
        assert all(f"so {path} is used" in " ".join(device.notes) for path in switches["served"].values())


def test_one_list_may_correct_the_other():
    def spoil(body):
        return body.replace(b"/services/", b"/wrong/") if b"GetCapabilitiesResponse" in body else body

    with connected(FakeOnvif, rewrite=spoil) as (fake, driver, _):
        assert_steers(fake, driver)


@pytest.mark.parametrize(
    "origin", ["http://127.0.0.1:8106:8106", "http://0.0.0.0", "\n http://127.0.0.1:1", "http://["]
)
def test_a_malformed_address_does_no_harm(origin):
    with connected(FakeOnvif, advertised=origin, served=CUSTOMARY if "[" in origin else None) as (fake, driver, _):
        assert_steers(fake, driver)


def test_a_service_that_is_nowhere_is_named():
    with pytest.raises(DeviceError, match="its PTZ service is not at"), connected(FakeOnvif, served={"ptz": "/secret"}):
        pass


@pytest.mark.parametrize("rejection", [fault("", "Error 7"), (400, ""), None])
def test_what_may_be_a_rejected_login_is_not_repeated_at_other_paths(rejection):
    with FakeOnvif(served={"media": "/secret"}, elsewhere=rejection) as fake:
        failure(open_driver(fake.url, password="wrong").connect)
        assert sum(b"GetProfiles" in request.body for request in fake.requests) == 1


@pytest.mark.parametrize(
    "switches",
    [
        {"media": "both"},
        {"media": "both", "media2_types": ["PTZ"]},
        {"media": "both", "served": {"media": "/secret"}},
        {"media": "ver20", "media2_types": ["PTZ"]},
    ],
    ids=str,
)
def test_the_ptz_configuration_may_be_only_in_media2(switches):
    with connected(FakeOnvif, **switches) as (fake, driver, device):
        driver.move(Position(90, 45))
        assert fake.moves == [(90, 45, 0)]
        assert [channel.name for channel in device.channels] == ["Main", "Small"]
