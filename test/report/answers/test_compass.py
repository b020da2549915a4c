import pytest

from anaconda_ros.report.answers.compass import bearing_between, bearing_of, compass_point
from anaconda_ros.site import Aim, Camera, Ptz

from support.scenes import row


@pytest.mark.parametrize(("heading", "pan"), [(0, 0), (90, 0), (90, 30), (200, -120), (-45, 170)])
def test_the_bearing_is_where_the_footprint_lies(heading, pan):
    site = row(0, fov=Ptz(presets=(Aim(pan, -45),)), heading=heading)
    ((footprint,),) = site.actions
    middle = footprint.shape.centroid
    found = bearing_of(site.cameras[0], Aim(pan, -45), 3)
    assert found == pytest.approx(round(bearing_between((0, 0), (middle.x, middle.y)), 2) % 360, abs=0.01)


def test_bearings_by_hand():
    north = Camera("a", (0, 0), heading=90)
    assert [bearing_of(north, Aim(pan), 1) for pan in (0, 90, -90, -0.01)] == [0, 90, 270, 0]
    assert [compass_point(bearing) for bearing in (0, 11, 12, 135, 270, 350)] == ["N", "N", "NNE", "SE", "W", "N"]


def test_there_is_no_bearing_without_a_heading_or_an_aim():
    assert bearing_of(Camera("a", (0, 0), pose_topic="pose"), Aim(), 1) is None
    assert bearing_of(None, Aim(), 1) is None
    assert bearing_of(Camera("a", (0, 0)), None, 1) is None
