import math

import pytest

from anaconda_ros.ptz import DeviceError, Position, open_driver


def test_a_gimbal_follows_rep_103():
    gimbal, sent = open_driver("joints://?pan=yaw&timeout=0.05&speed=45"), []
    gimbal.send = lambda *command: sent.append(command)
    with pytest.raises(DeviceError, match="no recent state"):
        gimbal.connect()
    gimbal = open_driver("joints://?pan=yaw&timeout=30&speed=45")
    gimbal.send = lambda *command: sent.append(command)
    gimbal.receive(["wheel", "yaw", "tilt_joint"], [9.0, math.pi / 2, math.pi / 6])
    gimbal.receive(["yaw"], [math.nan])
    assert gimbal.position() == pytest.approx((-90, -30, 0))
    gimbal.move(Position(45, -30))
    assert sent == [(pytest.approx([-math.pi / 4, math.pi / 6]), pytest.approx(3))]
