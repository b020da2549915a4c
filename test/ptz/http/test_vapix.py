"""What only the VAPIX driver does. What it shares with ONVIF is in test_driver.py."""

import contextlib
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anaconda_ros.ptz.driver import Capabilities, DeviceError, Position
from anaconda_ros.ptz.http.vapix_text import parse_fields, parse_range
from anaconda_ros.ptz.registry import open_driver

from support.devices.vapix_device import FakeVapix
from support.drivers import PASSWORD, connected, failure, quick


def test_an_error_with_status_200_is_quoted_without_the_password():
    with connected(FakeVapix, logins=("basic",)) as (fake, driver, _):
        header = fake.requests[-1].headers["Authorization"]
        fake.canned = 200, f"Error:\r\nbad {PASSWORD} \x1b{quote(PASSWORD)} {header}"
        assert failure(driver.move, Position(0, 0)) == "it reports an error: bad ••• ••• Basic •••"


def test_limits_camera_and_digital_zoom():
    switches = {"camera": 3, "pan_limits": (-170, 170), "tilt_limits": (-90, 20), "max_zoom": 19999}
    with connected(FakeVapix, options="camera=3", encoding="latin-1", **switches) as (fake, driver, device):
        notes = ("its digital zoom is not used",)
        assert device == Capabilities("AXIS Test", (-170, 170), (-90, 20), True, True, (*fake.presets,), notes)
        driver.move(Position(0, 0, 1))
        assert fake.requests[-1].path == "/axis-cgi/com/ptz.cgi?camera=3&pan=0.0000&tilt=0.0000&zoom=9999"
        assert "no such camera" in failure(open_driver(fake.url, password=PASSWORD).connect)


def test_a_head_with_only_presets():
    lacks = dict.fromkeys(["absolute", "tells_position", "tells_limits", "tells_model", "has_stop"], False)
    with connected(FakeVapix, **lacks) as (fake, driver, device):
        assert (device.absolute, device.zoom, device.model, len(device.notes)) == (False, False, "Axis camera", 1)
        assert driver.position() is None
        assert "presets" in failure(driver.move, Position(0, 0))
        driver.stop()
        assert fake.stops == 1
        fake.fault = "busy"
        failure(driver.position)


def test_a_fixed_lens_is_sent_no_zoom():
    with connected(FakeVapix, max_zoom=1) as (fake, driver, device):
        driver.move(Position(1, 2, 1))
        assert not device.zoom and fake.moves == [driver.position()] == [(1, 2, 0)]


@pytest.mark.parametrize("body", ["", "pan=1", "pan=nan\ntilt=0", "pan=1e9\ntilt=0", "<a href=x>", b"\xff\x00"])
def test_a_malformed_position_is_an_error(body):
    with connected(FakeVapix) as (fake, driver, _):
        fake.canned = 200, body
        failure(driver.position)


def test_a_camera_without_ptz_is_refused():
    with FakeVapix(canned=(200, "PTZ disabled")) as fake:
        assert "no PTZ commands" in failure(open_driver(fake.url).connect)


letters = "MinaxP=.,-+e019 \t\r\n\x00é٣"
words = st.one_of(st.text(letters, max_size=8), st.floats().map(str), st.integers(-400, 400).map(str))


@quick
@given(words, words, st.text(letters))
def test_limits_are_ordered_or_an_error(low, high, noise):
    with contextlib.suppress(DeviceError):
        least, most = parse_range(parse_fields(f"{noise}\nMinPan={low}\r\nMaxPan={high}"), "Pan", 360)
        assert -360 <= least <= most <= 360


def test_a_path_goes_before_axis_cgi():
    with FakeVapix(root="/gate") as fake:
        assert open_driver(f"{fake.url}/gate/").connect().model == "AXIS Test"
