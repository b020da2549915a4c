from dataclasses import replace

import shapely

from anaconda_ros.report.answers.ground import SiteGround
from anaconda_ros.report.answers.today import todays_views
from anaconda_ros.site import Aim, Disc, Ptz, Target, Zone
from anaconda_ros.site.footprint import EXCLUDED

from support.scenes import row


def today(site):
    return todays_views(SiteGround(site))["a"]


def test_a_given_aim_need_be_no_action():
    source, footprint = today(row(0, fov=Disc(7, 2), heading=90, today=Aim(0, -10)))
    assert source == "given" and footprint.shape.centroid.distance(shapely.Point(0, 7)) < 0.01


def test_a_fixed_camera_is_where_it_is():
    site = row(0, fov=Ptz(presets=(Aim(120, -30),)))
    assert today(site) == ("fixed", site.actions[0][0])


def test_the_assumed_aim_faces_the_heading_and_sees_most_of_the_ground():
    steep, shallow, aside = Aim(10, -60), Aim(-10, -20), Aim(90, -20)
    site = row(0, fov=Ptz(presets=(aside, steep, shallow)))
    assert today(site) == ("assumed", site.actions[0][2])
    near = replace(site, area=shapely.box(-30, -30, 6, 30))  # the shallow view starts beyond this
    assert today(near) == ("assumed", near.actions[0][1])


def test_a_private_zone_moves_an_assumed_aim_and_voids_a_given_one():
    zones = (Zone(shapely.box(12, -1, 13, 1), 0, private=True),)
    site = replace(row(0, fov=Disc(7, 4), heading=10), zones=zones)
    assert today(site).footprint is site.actions[0][1]
    assert today(replace(row(0, today=Aim(0, -45)), zones=zones)) == ("given", EXCLUDED)
    assert today(replace(row(0), zones=(Zone(site.area, 0, private=True),))) == ("assumed", EXCLUDED)


def test_the_assumed_aim_sees_the_targets_if_only_they_count():
    site = row(0, fov=Ptz(presets=(Aim(0, -60), Aim(0, -20))))
    site = replace(site, ground_weight=0, targets=(Target((12, 0)),))
    assert today(site).footprint is site.actions[0][1]
