import math
import time

import pytest

from anaconda_ros.ptz import DeviceError, Position, open_driver


def gimbal_with(options):
    """A driver, and the list of the trajectories that it sends."""
    gimbal, sent = open_driver(f"joints://?pan=yaw&speed=45&{options}"), []
    gimbal.send = lambda *trajectory: sent.append(trajectory)
    return gimbal, sent


def test_a_gimbal_follows_rep_103():
    gimbal, sent = gimbal_with("timeout=30")
    gimbal.receive(["wheel", "yaw", "tilt_joint"], [9.0, math.pi / 2, math.pi / 6])
    gimbal.receive(["yaw"], [math.nan])
    assert gimbal.position() == pytest.approx((-90, -30, 0))
    gimbal.move(Position(45, -30))
    assert sent == [(pytest.approx([-math.pi / 4, math.pi / 6]), pytest.approx(3))]


def test_the_axis_with_further_to_go_sets_the_time():
    gimbal, sent = gimbal_with("timeout=30")
    gimbal.receive(["yaw", "tilt_joint"], [0.0, 0.0])
    gimbal.move(Position(45, -90))
    assert [seconds for _, seconds in sent] == [2]


def test_a_stop_is_a_short_trajectory_to_where_it_is():
    gimbal, sent = gimbal_with("timeout=30")
    gimbal.receive(["yaw", "tilt_joint"], [0.5, -0.25])
    gimbal.stop()
    assert sent == [(pytest.approx([0.5, -0.25]), 0.1)]


def test_its_limits_come_from_the_url():
    gimbal, sent = gimbal_with("timeout=30&pan_limits=-100,120&tilt_limits=-45,10")
    gimbal.receive(["yaw", "tilt_joint"], [0.0, 0.0])
    device = gimbal.connect()
    assert (device.pan_limits, device.tilt_limits, device.zoom, sent) == ((-100, 120), (-45, 10), False, [])


def test_a_joint_that_is_or_falls_silent_is_an_error():
    gimbal, _ = gimbal_with("timeout=0.05")
    with pytest.raises(DeviceError, match="no recent state"):
        gimbal.connect()
    gimbal.receive(["yaw", "tilt_joint"], [0.0, 0.0])
    time.sleep(0.06)
    gimbal.receive(["yaw"], [0.0])
    with pytest.raises(DeviceError, match="no recent state"):
        gimbal.position()


def test_without_a_node_it_says_so():
    with pytest.raises(DeviceError, match="only a camera node"):
        open_driver("joints://?timeout=0.01").connect()
