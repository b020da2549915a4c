from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.report.answers.ground import SiteGround
from anaconda_ros.report.answers.idle import idle_cameras
from anaconda_ros.site import Disc, Footprint, Target, Zone
from anaconda_ros.site.footprint import snap
from anaconda_ros.site.view import View

from support.scenes import row


def idle(site, **shapes):
    places = {camera.id: camera.position for camera in site.cameras}
    views = {name: View(places.get(name, (0.0, 0.0)), footprint=Footprint(shape)) for name, shape in shapes.items()}
    return {camera.id: camera[1:] for camera in idle_cameras(SiteGround(site), views)}


def test_of_two_with_one_view_only_one_can_go():
    view = shapely.box(0, 0, 5, 5)
    found = idle(row(0), p=view, q=view, beside=shapely.box(5, 0, 9, 5))
    assert found == {"p": ("covered", True, ["q"]), "q": ("covered", False, ["p"])}


def test_a_target_is_something_even_on_ground_that_does_not_count():
    site = replace(row(0), ground_weight=0, targets=(Target((1, 1)),))
    assert idle(site, p=shapely.box(0, 0, 2, 2), q=shapely.box(1.5, 0, 9, 9)) == {"q": ("sees_nothing", True, [])}


def test_to_see_into_a_slit_is_to_add_nothing():
    with_slit = snap(shapely.box(0, 0, 20, 10).difference(shapely.box(2, 4, 4, 6)), 2**-15)
    assert idle(row(0), p=with_slit, q=shapely.box(10, 1, 15, 9)) == {"q": ("covered", True, ["p"])}


def test_the_site_says_why_a_camera_is_blind():
    site = replace(
        row(0, 50, 100, fov=Disc(7, 1)),
        zones=(Zone(shapely.box(5, -1, 7, 1), 0, private=True),),
        obstacles=(shapely.box(45, -5, 55, 5),),
    )
    found = idle(site, a=shapely.Polygon(), b=shapely.Polygon(), c=shapely.box(500, 0, 510, 10))
    assert [reason for reason, *_ in found.values()] == ["private", "walled_in", "sees_nothing"]


@pytest.mark.parametrize("seed", range(5))
def test_against_taking_cameras_away(seed):
    corners = np.random.default_rng(seed).integers(22, 32, (40, 2)).tolist()
    shapes = {f"c{n}": shapely.box(x, y, x + 3, y + 3) for n, (x, y) in enumerate(corners)}
    site = row(0)

    def seen_without(*gone):
        return shapely.union_all([shapes[name] for name in shapes if name not in gone]).intersection(site.area).area

    found = idle(site, **shapes)
    assert set(found) == {name for name in shapes if seen_without(name) == seen_without()}
    can_go = [name for name in found if found[name][1]]
    assert seen_without(*can_go) == seen_without()
    assert all(seen_without(name, *can_go) < seen_without() for name in found if name not in can_go)
