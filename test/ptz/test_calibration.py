from dataclasses import replace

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


def test_a_reversed_axis_needs_no_sweep():
    assert Axis(sign=-1).to_device(40, (-170, 170)) == -40
    assert Axis(sign=-1).to_real(-40, (-170, 170)) == 40


def test_each_axis_is_scaled_by_its_own_range():
    calibration = Calibration(Axis(sweep=170), Axis(sweep=180))
    assert calibration.to_real(Position(100, -20), DEVICE) == (50, -40, 1)
    assert calibration.to_device(50, -40, 1, DEVICE) == (100, -20, 0)


def test_of_two_ways_to_face_a_direction_the_one_nearer_the_centre_is_taken():
    assert Axis().to_device(200, (-270, 270)) == -160


def test_rounding_at_a_limit_gives_the_limit():
    assert Axis().to_device(170.005, (-170, 170)) == 170


def test_a_zoom_that_the_lens_lacks_is_out_of_reach():
    calibration = Calibration(zooms=((0, 2), (1, 16)))
    assert calibration.to_device(0, 0, 1, DEVICE) is None
    fixed_lens = replace(DEVICE, zoom=False)
    assert calibration.to_device(0, 0, 4, fixed_lens) is None
    assert calibration.to_device(0, 0, 1, fixed_lens) == (0, 0, 0)
