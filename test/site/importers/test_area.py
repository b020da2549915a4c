"""The area to cover, and far outliers."""

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.site.importers import ImportOptions, import_site

from support.site_inputs import CLEAN, GEOD, feature, square


@pytest.mark.parametrize(("row", "hint"), [("far,0,0", "check its"), ("far,47.3705,8.5404", "swapped")])
def test_a_far_outlier_is_named_and_kept_out_of_the_area(imported, row, hint):
    site, said = imported(CLEAN + row)
    assert "far (line 5) is a far outlier" in said and hint in said
    assert len(site.cameras) == 4 and site.area.area < 200**2


def test_bounds_are_in_the_cameras_coordinates(imported):
    site, _ = imported(CLEAN, "--area", "8.539,47.37,8.542,47.372")
    truth = GEOD.polygon_area_perimeter([8.539, 8.542, 8.542, 8.539], [47.37, 47.37, 47.372, 47.372])[0]
    assert site.area.area == pytest.approx(truth, rel=1e-4)
    assert imported("x,y\n1,2\n", "--area", "-5,-5,5,5")[0].area.bounds == (-5, -5, 5, 5)


def test_the_default_area_holds_every_view_on_whole_metres(imported):
    site, said = imported("x,y\n0.5,0.5\n10.5,5.5\n")
    assert site.area.bounds == (-14, -14, 25, 20) and "39 × 34 m" in said


@pytest.mark.parametrize(
    ("spacing", "far", "is_outlier"), [(100, 800, False), (100, 801, True), (1, 280, False), (1, 281, True)]
)
def test_an_outlier_is_beyond_8_usual_distances_and_20_reaches(imported, spacing, far, is_outlier):
    _, said = imported(f"x,y\n{-spacing},0\n0,0\n{spacing},0\n0,{far}\n")
    assert ("is a far outlier" in said) == is_outlier


def test_bounds_in_another_system_than_the_cameras(imported):
    site, _ = imported(CLEAN, "--area", "-50,-60,70,80", "--area-crs", "metres")
    assert site.area.bounds == (-50, -60, 70, 80)


def test_bounds_in_the_wrong_order_are_refused(imported):
    assert "with the lower values first" in imported("x,y\n1,2\n", "--area", "5,-5,-5,5")[1]


def test_an_area_in_two_parts_is_refused(files):
    cameras, area = files("x,y\n1,2\n", feature("plots", "MultiPolygon", [[square(0, 0, 5)], [square(9, 0, 5)]]))
    with pytest.raises(InputError, match="one connected polygon, and this has 2"):
        import_site(cameras, ImportOptions(area=area))
