import math
import time

import pytest

from anaconda_ros.ptz import DeviceError, Position
from anaconda_ros.ptz.visca import packets

from support.drivers import assert_arrives, assert_steers, every_visca_link


@every_visca_link
def test_every_link_connects_without_moving_then_moves_and_stops(camera, link):
    fake, driver = camera(link, connect=False)
    can = driver.connect()
    assert (can.pan_limits, can.tilt_limits, can.zoom) == ((-170, 170), (-30, 90), True)
    assert [r[-5:].hex() for r in fake.requests[link == "sony" :]] == ["81090612ff", "81090447ff"]
    assert_steers(fake, driver)
    driver.stop()
    assert (len(fake.moves), fake.zooms, fake.stops) == (2, [], 1)


@pytest.mark.parametrize(
    ("model", "pan", "tilt", "expected"),
    [
        ("ptzoptics", 170, -30, "81 01 06 02 18 14  00 09 09 00  0F 0E 05 00 FF"),  # 2448 and -432
        ("ptzoptics", -10, 90, "81 01 06 02 18 14  0F 0F 07 00  00 05 01 00 FF"),  # -144 and 1296
        ("srg-x400", -170, -20, "81 01 06 02 18 00  0D 0E 00 00  0F 0C 00 00 FF"),  # the ends in Sony's tables
        ("srg-x400", 170, 90, "81 01 06 02 18 00  02 02 00 00  01 02 00 00 FF"),
        ("brc-x1000", 170, 90, "81 01 06 02 18 00  0F 06 03 05 09  05 02 0E 0F FF"),
        ("brc-x1000", -170, -30, "81 01 06 02 18 00  00 09 0C 0A 07  0E 04 05 0B FF"),
    ],
)
def test_bytes_of_a_move(camera, model, pan, tilt, expected):
    fake, driver = camera(model=model)
    driver.move(Position(pan, tilt))
    assert fake.requests[-1] == bytes.fromhex(expected)
    assert_arrives(driver, pan, tilt)


def test_bytes_of_sonys_header_zoom_preset_and_stop(camera):
    fake, driver = camera("sony", model="srg-x400")
    assert fake.requests[:2] == [bytes.fromhex("0200 0001 00000000 01"), bytes.fromhex("0110 0005 00000001 81090612FF")]
    driver.go_to_preset("2")
    assert fake.requests[-1] == bytes.fromhex("0100 0007 00000003 8101043F0201FF")
    assert_arrives(driver, 45, 10)
    driver.move(Position(45, 10, 0.75))
    assert fake.requests[-1][8:] == bytes.fromhex("81 01 04 47 03 00 00 00 FF")
    driver.stop()
    assert [r[8:].hex() for r in fake.requests[-4:]] == ["8121ff", "8122ff", "8101060118170303ff", "8101040700ff"]
    assert packets.stop(0, 0) == bytes.fromhex("01 06 01 01 01 03 03")
    with pytest.raises(DeviceError, match="no preset"):
        driver.go_to_preset("0")


@pytest.mark.parametrize("goal", [(171, 0), (0, -31), (math.nan, 0), (0, 0, 2)])
def test_no_move_beyond_the_limits(camera, goal):
    fake, driver = camera()
    with pytest.raises(DeviceError, match="beyond"):
        driver.move(Position(*goal))
    assert not fake.moves


def test_zoom_is_sent_only_if_it_differs(camera):
    fake, driver = camera()
    driver.move(Position(10, 0, 1 / 64))
    while driver.position().zoom < 1 / 64:
        time.sleep(0.005)
    driver.move(Position(20, 0, 1 / 64))
    fake.mechanism.place(Position(20, 0, 1.5))  # digital
    assert driver.position().zoom == 1
    driver.move(Position(30, 0, 1))
    assert fake.zooms == [1 / 64]


@pytest.mark.parametrize(("zoom", "options"), [("refused", ""), ("silent", "&timeout=0.3"), ("works", "&zoom_max=0")])
def test_without_zoom(camera, zoom, options, simulated_timeouts):
    fake, driver = camera(options=options, zoom=zoom, connect=False)
    assert not driver.connect().zoom
    driver.move(Position(10, 5, 0.5))
    assert_arrives(driver, 10, 5, 0)
    driver.stop()
    assert not fake.zooms


def test_without_position(camera):
    fake, driver = camera(no_position=True)
    driver.move(Position(10, 5))
    assert driver.position() is None and len(fake.moves) == 1


def test_a_lens_on_its_way_elsewhere_is_called_back(camera):
    fake, driver = camera(stuck=True)  # so that it is still at the first zoom when that is wanted again
    driver.move(Position(0, 0, 1))
    driver.move(Position(0, 0, 0))
    assert fake.zooms == [1, 0]


def test_a_preset_gets_past_a_running_move(camera):
    fake, driver = camera(speed=1, one_move=True)
    driver.move(Position(170, 0))
    driver.go_to_preset("1")
    assert [move.pan for move in fake.moves] == [170, 45]
