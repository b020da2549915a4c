"""What obstacles hide."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.site import Aim, Disc, Ptz
from anaconda_ros.site.footprint import MAX_VERTICES
from anaconda_ros.site.shadows import visible

from support.scenes import mixed
from support.site_inputs import lone_camera


@pytest.mark.parametrize(
    "eye", [(0, 0), (2.99, 0.5), (-5, 5)], ids=["in the open", "close to a wall", "in a courtyard"]
)
def test_what_is_visible_is_what_a_straight_line_reaches(eye):
    court = shapely.box(-8, 2, -2, 8).difference(shapely.box(-7, 3, -3, 7))
    obstacles = shapely.MultiPolygon([shapely.box(3, -9, 4, 9), shapely.box(-3, -4, -1, -3, ccw=False), court])
    targets = np.random.default_rng(0).uniform(-15, 15, (2000, 2)) + eye
    clear = ~shapely.intersects(shapely.linestrings([[eye, target] for target in targets]), obstacles)
    seen = visible(np.array(eye, dtype=float), obstacles, 15)
    assert (shapely.contains_xy(seen, *targets.T) == clear).all()


@pytest.mark.parametrize(("depth", "sees"), [(-0.001, True), (0, True), (0.9, True), (1.2, False)])
def test_a_camera_on_a_wall_sees_outwards(depth, sees):
    building = [shapely.box(-20, -20, 0, 0), shapely.box(-20, 0, 0, 20)]  # on the joint of two houses
    site = lone_camera(Disc(7, 2), building, (-depth, 0.0))
    outwards, inwards = (footprint.shape for footprint in site.actions[0])
    assert (outwards.area > 0.95 * math.pi * 49, inwards.area < 0.01, bool(site.warnings())) == (sees, True, not sees)


def test_moving_the_eye_out_of_a_wall_cuts_nothing_off_the_view():
    down = Ptz(height=10, lens_angle=90, aspect=1, presets=(Aim(0, -90),))  # sees 20 × 20 m
    wall = shapely.Polygon([(-20, 1.1), (20, -2.9), (0, 20)])  # the eye moves south, and a little to the west
    shape = lone_camera(down, [wall]).actions[0][0].shape
    assert shape.bounds == pytest.approx((-10, -10, 10, 0.1), abs=1e-3)


def test_a_courtyard_is_seen_from_within_only():
    house = shapely.box(0, -9, 18, 9).difference(shapely.box(4, -5, 14, 5))
    assert (
        lone_camera(Disc(20, 1), [house], (4.0, 0.0)).actions[0][0].shape.difference(shapely.box(4, -5, 14, 5)).area
        < 1e-2
    )
    assert (
        lone_camera(Disc(20, 1), [house], (-1.0, 0.0)).actions[0][0].shape.intersection(shapely.box(4, -5, 14, 5)).area
        == 0
    )


def test_a_forest_of_posts_still_fits_a_message():
    angles = np.linspace(-1.2, 1.2, 1500)
    posts = shapely.buffer(shapely.points(10 * np.cos(angles), 10 * np.sin(angles)), 0.002, quad_segs=1)
    shape = lone_camera(Disc(20, 1), posts).actions[0][0].shape
    assert shape.is_valid and shape.area > 100 and shapely.get_num_coordinates(shape) <= MAX_VERTICES


@pytest.mark.parametrize("seed", range(4))
def test_shadows_agree_with_lines_of_sight(seed):
    site, random = mixed(seed), np.random.default_rng(seed)
    solid = shapely.union_all(site.obstacles)
    for camera, own, open_ in zip(site.cameras, site.actions, replace(site, obstacles=()).actions, strict=True):
        if solid.distance(shapely.Point(camera.position)) > 0.01:
            points = random.uniform(-16, 16, (300, 2)) + camera.position
            clear = ~shapely.intersects(solid, shapely.linestrings([[camera.position, p] for p in points]))
            for seen, view in zip(own, open_, strict=True):
                expected = clear & shapely.contains_xy(view.shape, *points.T)
                assert (shapely.contains_xy(seen.shape, *points.T) == expected).all()
