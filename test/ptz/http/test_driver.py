"""What the ONVIF and VAPIX drivers must both do."""

import math

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.ptz.calibration import Axis, Calibration
from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.registry import open_driver

from support.drivers import connected, failure, onvif_and_vapix


@onvif_and_vapix
def test_it_moves_reports_and_stops(kind):
    with connected(kind) as (fake, driver, device):
        assert (fake.moves, fake.stops) == ([], 0)
        driver.move(Position(-123.5, 20.25, 0.5))
        assert fake.moves == [pytest.approx((-123.5, 20.25, 0.5), abs=1e-3)]
        fake.mechanism.place(Position(10, -20, 0.25))
        assert driver.position() == pytest.approx((10, -20, 0.25), abs=1e-3)
        driver.go_to_preset(device.presets[1])
        assert fake.moves[-1] == "Café & yard"
        assert "no preset" in failure(driver.go_to_preset, "Moon")
        driver.stop()
        assert fake.stops == 1
        driver.close()
        assert failure(driver.position) == "not connected"


@onvif_and_vapix
def test_a_position_out_of_reach_is_not_sent(kind):
    with connected(kind) as (fake, driver, _):
        for position in [(181, 0, 0), (0, -91, 0), (0, 0, 2), (math.nan, 0, 0)]:
            assert "beyond" in failure(driver.move, Position(*position))
        driver.move(Position(180.001, 0))
        assert fake.moves == [(180, 0, 0)]


@onvif_and_vapix
def test_calibration_corrects_a_false_range_and_a_reversed_axis(kind):
    with connected(kind, sweep=(0.75, 0.5), signs=(-1, 1)) as (fake, driver, device):
        driver.move(Calibration(Axis(sign=-1, sweep=270), Axis(sweep=90)).to_device(100, -30, 1, device))
        assert fake.pointing() == pytest.approx((100, -30), abs=1e-3)


@onvif_and_vapix
def test_a_stuck_motor_shows_in_its_position(kind):
    with connected(kind, stuck=True) as (_, driver, _):
        driver.move(Position(50, 0))
        assert driver.position() == (0, 0, 0)


@onvif_and_vapix
def test_it_returns_after_being_unplugged_and_rebooted(kind):
    with connected(kind) as (fake, driver, device):
        fake.unplug()
        assert "cannot connect" in failure(driver.position)
        fake.reboot()
        fake.plug()
        assert driver.position() == (0, 0, 0)
        assert driver.connect().model == device.model


@pytest.mark.parametrize(
    "url",
    [
        "vapix://",
        "vapix://127.0.0.1?camera=0",
        "vapix://127.0.0.1?camera=1.5",
        "vapix://127.0.0.1?verify=false",
        "vapix://127.0.0.1?timeout=0",
        "vapixs://127.0.0.1?verify=perhaps",
        "vapixs://127.0.0.1?ca=",
        "vapixs://127.0.0.1?tls=old",
        "onvif://127.0.0.1?tls=legacy",
        "onvifs://127.0.0.1?ca=no-such-file.pem",
        "onvif://127.0.0.1?space=radians",
        "onvif://127.0.0.1?camera=1",
        "onvif://a%0Ab@127.0.0.1",
    ],
)
def test_a_bad_url_is_refused(url):
    with pytest.raises(InputError):
        open_driver(url)


@onvif_and_vapix
def test_a_zoom_that_is_not_reported_is_taken_to_be_as_commanded(kind):
    with connected(kind, tells_zoom=False) as (_, driver, _):
        driver.move(Position(0, 0, 0.75))
        assert driver.position() == (0, 0, 0.75)


@onvif_and_vapix
def test_a_zoom_beyond_the_range_counts_as_its_end(kind):
    with connected(kind) as (fake, driver, _):
        fake.mechanism.place(Position(0, 0, 1.5))
        assert driver.position().zoom == 1


@onvif_and_vapix
def test_a_stop_halts_pan_tilt_and_zoom(kind):
    with connected(kind) as (fake, driver, _):
        driver.stop()
        assert (fake.stops, fake.zoom_stops) == (1, 1)


@onvif_and_vapix
def test_a_reply_to_another_question_confirms_no_move(kind):
    with connected(kind) as (fake, driver, _):
        fake.fault = "stray"
        assert "not an answer to" in failure(driver.move, Position(5, 5))
