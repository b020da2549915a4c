import math
from dataclasses import replace

import pytest
import shapely

from anaconda_ros.report.answers.blind_spots import largest_blind_spots
from anaconda_ros.report.answers.ground import SiteGround
from anaconda_ros.site import Disc, Zone
from anaconda_ros.site.footprint import snap

from support.scenes import row

DISC = math.pi * 7**2


def test_spots_are_of_two_kinds_and_say_who_could_turn():
    site = replace(row(0, fov=Disc(7, 2)), zones=(Zone(shapely.box(20, 20, 30, 30), 1, private=True),))
    far, near = largest_blind_spots(SiteGround(site), site.actions[0][0].shape)
    assert (far.reachable, far.cameras, near.reachable, near.cameras) == (False, [], True, ["a"])
    assert [far.shape.area, near.shape.area] == pytest.approx([3600 - 100 - 2 * DISC, DISC], abs=0.1)
    assert near.position == pytest.approx((-7, 0), abs=0.1)
    assert far.shape.boundary.distance(shapely.Point(far.position)) > 10


def test_a_slit_is_no_spot_and_joins_none():
    site = replace(row(0, fov=Disc(1, 1)), area=shapely.box(10, 0, 30, 10))
    island, beyond = shapely.box(12, 4, 14, 6), shapely.box(25, 0, 30, 10)
    seen = snap(shapely.box(10, 0, 25, 10).difference(island), 2**-15)
    assert len(shapely.get_parts(site.area.difference(seen))) == 1
    spots = largest_blind_spots(SiteGround(site), seen)
    assert [spot.shape.area for spot in spots] == pytest.approx([beyond.area, island.area], abs=0.01)


def test_only_the_largest_are_named_and_no_crumb():
    site = replace(row(0, fov=Disc(1, 1)), area=shapely.box(10, 0, 110, 20))
    holes = [shapely.box(12 * n + 11, 1, 12 * n + 11 + side, 1 + side) for n, side in enumerate((3, 7, 1, 5, 2, 6, 4))]
    spots = largest_blind_spots(SiteGround(site), site.area.difference(shapely.union_all(holes)))
    assert [spot.shape.area for spot in spots] == pytest.approx([49, 36, 25, 16, 9])
    assert largest_blind_spots(SiteGround(site), site.area.difference(shapely.box(20, 5, 20.3, 5.3))) == []


def test_a_spot_says_how_much_of_it_each_camera_could_see_at_a_time():
    """The spot is a strip, 2 m wide. a's disc spans 14 m of it, and b's, which misses the marker, 1.5 m."""
    site = replace(row(0, 13.5, fov=Disc(7, 1)), area=shapely.box(0, -1, 15, 1))
    spot = largest_blind_spots(SiteGround(site), shapely.Polygon())[0]
    truth = [own[0].shape.intersection(site.area).area for own in site.actions]
    assert [view.camera for view in spot.views] == ["a", "b"] and spot.cameras == ["a"]
    assert [view.area for view in spot.views] == pytest.approx(truth, abs=0.01)
