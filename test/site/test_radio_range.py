"""The warning about cameras that are out of each other's range. A disc of radius 7 sees up to 14 m away."""

from dataclasses import replace

import pytest
import shapely

from anaconda_ros.nodes.options import Options
from anaconda_ros.site import Camera, Disc, Site
from anaconda_ros.site.radio_range import range_warnings

from support.scenes import row


def test_it_names_the_cameras_and_the_least_range_that_would_do():
    [line] = range_warnings(row(0, 20, 44.5, 90))
    assert line.startswith("a, b, c cannot hear") and "a range of 25 m" in line
    assert range_warnings(row(0, 20, 44.5, 90, range=25)) == []
    assert range_warnings(row(0, 20, 44.5, 90, range=24))[0].startswith("b, c cannot hear")


def test_only_the_camera_with_the_short_range_is_named():
    site = row(0, 20)
    [line] = range_warnings(replace(site, cameras=(replace(site.cameras[0], range=20), site.cameras[1])))
    assert line.startswith("b cannot hear")


@pytest.mark.parametrize(
    "site",
    [
        row(0, 29),
        row(0, 20, fov=Disc(7, 1)),
        replace(row(0, 20), obstacles=(shapely.box(9, -30, 11, 30),)),
        replace(row(0, 20), area=shapely.box(-20, -20, 3, 20)),
        row(0, 20, neighbors=0),
        row(0, 20, pose_topic="odom"),
    ],
    ids=["too far", "both look east", "a wall", "outside the area", "no bandwidth", "on robots"],
)
def test_no_warning_where_a_longer_range_would_not_help(site):
    assert range_warnings(site) == []


def test_a_large_site_gets_one_short_line_and_few_footprints_are_worked_out(monkeypatch):
    cameras = tuple(Camera(f"c{n}", (20.0 * n, 0.0)) for n in range(500))
    asked = []
    footprints = Site.footprints
    monkeypatch.setattr(Site, "footprints", lambda site, camera: asked.append(camera) or footprints(site, camera))
    [line] = range_warnings(Site(shapely.box(0, -20, 10_000, 20), cameras))
    assert "and others" in line and len(line) < 300 and len(asked) < 30


def test_a_run_warns_of_the_whole_site_but_not_of_the_random_scene():
    [line] = Options(site="site.yaml", only="a", rate=2).range_warnings(row(0, 20))
    assert line.startswith("a, b cannot hear")
    assert Options().range_warnings(Options().load()) == []
