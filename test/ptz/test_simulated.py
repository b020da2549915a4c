import time
from unittest import mock

import pytest

from anaconda_ros.ptz import Capabilities, Driver, Position, open_driver
from anaconda_ros.ptz.simulated import DryRun, Mechanism

from support.drivers import assert_arrives


def real_device(position, absolute=True):
    real = mock.create_autospec(Driver, instance=True)
    real.connect.return_value = Capabilities("real", (-170, 170), (-90, 0), absolute=absolute)
    real.position.return_value = position
    return real


def test_each_axis_travels_at_its_speed_and_turns_round_where_it_is():
    clock = mock.Mock(return_value=0.0)
    mechanism = Mechanism(10, clock)
    mechanism.move(Position(-90, 5, 1))
    clock.return_value = 1.0
    assert mechanism.position() == pytest.approx((-10, 5, 0.4))
    mechanism.move(Position(90, 5, 0))
    clock.return_value = 1.5
    assert mechanism.position() == pytest.approx((-5, 5, 0.2))


def test_the_url_sets_the_speed_and_the_limits():
    driver = open_driver("sim://?speed=10000&pan_limits=-100,120&tilt_limits=-45,10")
    device = driver.connect()
    assert (device.pan_limits, device.tilt_limits) == ((-100, 120), (-45, 10))
    driver.move(Position(120, 0))
    time.sleep(0.02)
    assert driver.position() == (120, 0, 0)


@pytest.mark.parametrize("dry_run", [False, True])
def test_a_stop_ends_the_motion(dry_run):
    driver = DryRun(real_device(Position(0, 0))) if dry_run else open_driver("sim://")
    driver.connect()
    driver.move(Position(170, 0))
    driver.stop()
    stopped_at = driver.position()
    time.sleep(0.01)
    assert driver.position() == stopped_at


def test_a_dry_run_asks_the_device_once_and_then_only_pretends():
    real = real_device(Position(20, -10))
    driver = DryRun(real)
    assert driver.connect().model == "real"
    assert driver.position() == (20, -10, 0)
    driver.move(Position(21, -11))
    assert_arrives(driver, 21, -11)
    driver.go_to_preset("gate")
    driver.stop()
    assert real.mock_calls == [mock.call.connect(), mock.call.position(), mock.call.close()]


@pytest.mark.parametrize(("position", "absolute"), [(None, True), (Position(20, -10), False)])
def test_a_dry_run_invents_no_position(position, absolute):
    driver = DryRun(real_device(position, absolute))
    driver.connect()
    assert driver.position() is None
