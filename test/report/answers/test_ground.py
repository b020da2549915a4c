from dataclasses import replace

import pytest
import shapely

from anaconda_ros.report.answers.ground import SiteGround
from anaconda_ros.site import Disc, Zone

from support.scenes import row


@pytest.mark.parametrize("xs", [(0, 100), (100, 0)])
def test_cameras_that_are_alike_differ_in_reach_by_a_private_zone(xs):
    site = replace(row(*xs, fov=Disc(7, 2)), zones=(Zone(shapely.box(5, -1, 7, 1), 0, private=True),))
    reach = SiteGround(site).reach
    assert [reach.contains(shapely.Point(x, 0)) for x in (-7, 10, 93, 107)] == [True, False, True, True]


@pytest.mark.parametrize("weight", [0, 5])
def test_private_ground_is_no_other_kind(weight):
    zones = Zone(shapely.box(20, 20, 30, 30), weight, private=True), Zone(shapely.box(-30, -30, -25, -25), 0)
    ground = SiteGround(replace(row(0), zones=zones))
    assert ground.counted.area == pytest.approx(3600 - 100 - 25)
    assert ground.ignored.area == pytest.approx(25)
    assert not ground.unreachable.contains(shapely.Point(25, 25))


def test_a_footprint_counts_on_each_part_of_the_area():
    area = shapely.MultiPolygon([shapely.box(0, 0, 10, 10), shapely.box(20, 0, 30, 10)])
    footprints = [shapely.box(1, 1, 3, 3), shapely.box(8, 0, 23, 2), shapely.Polygon(), shapely.box(50, 0, 60, 1)]
    assert SiteGround(replace(row(0), area=area)).counted_areas(footprints).tolist() == [4, 10, 0, 0]
