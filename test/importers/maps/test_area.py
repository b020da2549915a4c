"""The area to cover, and far outliers."""

import math

import pytest
import shapely

from anaconda_ros.importers import ImportOptions, import_site
from anaconda_ros.study import simulate

from support.site_inputs import CLEAN, GEOD, feature, square


@pytest.mark.parametrize(("row", "hint"), [("far,0,0", "check its"), ("far,47.3705,8.5404", "swapped")])
def test_a_far_outlier_is_named_and_adds_only_its_own_ground(imported, row, hint):
    site, said = imported(CLEAN + row)
    assert "far (line 5) is a far outlier" in said and hint in said
    assert len(site.cameras) == 4 and site.area.area < 200**2


def test_bounds_are_in_the_cameras_coordinates(imported):
    site, _ = imported(CLEAN, "--area", "8.539,47.37,8.542,47.372")
    truth = GEOD.polygon_area_perimeter([8.539, 8.542, 8.542, 8.539], [47.37, 47.37, 47.372, 47.372])[0]
    assert site.area.area == pytest.approx(truth, rel=1e-4)
    assert imported("x,y\n1,2\n", "--area", "-5,-5,5,5")[0].area.bounds == (-5, -5, 5, 5)


def test_with_no_area_only_the_ground_within_a_cameras_reach_counts(imported):
    site, said = imported("x,y\n0,0\n1000,0\n0,1000\n")
    assert site.area.area == pytest.approx(3 * math.pi * 14**2, rel=2e-3) and "within 14 m of a camera" in said
    assert simulate(site, "steady", rounds=3).coverage[-1] == pytest.approx((7 / 14) ** 2, abs=1e-3)


def test_each_camera_brings_its_own_reach_and_shared_ground_counts_once(imported):
    site, _ = imported("x,y,radius\n0,0,10\n5,0,2\n100,0,1\n")
    assert site.area.area == pytest.approx(math.pi * (20**2 + 2**2), rel=2e-3)
    assert site.area.covers(shapely.Point(0, 0).buffer(19.999, 256))


@pytest.mark.parametrize(
    ("spacing", "far", "is_outlier"), [(100, 800, False), (100, 801, True), (1, 280, False), (1, 281, True)]
)
def test_an_outlier_is_beyond_8_usual_distances_and_20_reaches(imported, spacing, far, is_outlier):
    _, said = imported(f"x,y\n{-spacing},0\n0,0\n{spacing},0\n0,{far}\n")
    assert ("is a far outlier" in said) == is_outlier


def test_bounds_in_another_system_than_the_cameras(imported):
    site, _ = imported(CLEAN, "--area", "-50,-60,70,80", "--area-crs", "metres")
    assert site.area.bounds == (-50, -60, 70, 80)


def test_bounds_in_the_wrong_order_are_rejected(imported):
    assert "with the lower values first" in imported("x,y\n1,2\n", "--area", "5,-5,-5,5")[1]


def test_an_area_may_have_parts_that_lie_apart(files):
    cameras, area = files("x,y\n1,2\n", feature("plots", "MultiPolygon", [[square(0, 0, 5)], [square(9, 0, 5)]]))
    site, notes = import_site(cameras, ImportOptions(area=area))
    assert site.area.area == 50 and "2 parts" in notes[-1]
