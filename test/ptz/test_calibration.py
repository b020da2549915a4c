import pytest

from anaconda_ros.ptz import Capabilities, Position
from anaconda_ros.ptz.calibration import Axis, Calibration

DEVICE = Capabilities("bench", (-170, 170), (-90, 0))


def test_calibration_by_hand():
    ceiling = Calibration(Axis(offset=10, sign=-1, sweep=170), Axis(offset=-5), zooms=((0, 1), (1, 16)))
    assert ceiling.to_device(40, -30, 4, DEVICE) == pytest.approx((-60, -25, 0.5))
    assert ceiling.to_real(Position(-60, -25, 0.5), DEVICE) == pytest.approx((40, -30, 4))
    assert [ceiling.to_device(*aim, DEVICE) for aim in ((100, -30, 1), (0, 0, 1), (0, -30, 20))] == [None] * 3
    assert Calibration().to_device(-90, -30, 1, Capabilities("", (0, 360), (-90, 0))).pan == 270
