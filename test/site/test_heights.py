"""Obstacles and subjects with heights, against hand calculations and ray casting."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.site import Aim, Camera, Disc, Ptz, Site, load_site, save_site
from anaconda_ros.site.footprint import MAX_VERTICES, polygons_of
from anaconda_ros.study import simulate

from support.rays import random_yard, seen

GRID = np.stack(np.meshgrid(*[np.arange(0.0617, 40, 0.2)] * 2), axis=-1).reshape(-1, 2)
WIDE = Ptz(height=6, lens_angle=120, aspect=1, distance=60, presets=(Aim(0, -35),))


def yard(obstacle, height, fov=WIDE, **keys):
    camera = Camera("a", (0, 0), fov)
    return Site(shapely.box(-60, -60, 60, 60), (camera,), (obstacle,), obstacle_heights=(height,), **keys)


def along_x(site):
    """The stretches of the line y = 0.01 that the camera sees."""
    line = shapely.line_merge(site.actions[0][0].shape.intersection(shapely.LineString([(-50, 0.01), (50, 0.01)])))
    return sorted((round(part.bounds[0], 2), round(part.bounds[2], 2)) for part in shapely.get_parts(line))


@pytest.mark.parametrize(
    ("height", "subject_height", "seen_again"),
    [(2, 0, 16.5), (3, 0, 22), (2, 1.6, 12.1), (1.5, 1.6, 11), (6, 0, None), (None, 0, None)],
)
def test_the_ground_is_seen_again_behind_a_low_wall(height, subject_height, seen_again):
    # The ray over the wall's far edge at 11 m falls from 6 m to its height: it reaches the subject at 11 × their ratio.
    (_, before), *behind = along_x(yard(shapely.box(10, -30, 11, 30), height, subject_height=subject_height))
    assert (before, behind) == (10, [(seen_again, 50)] if seen_again else [])


def test_a_camera_on_a_roof_sees_the_ground_beyond_its_edge():
    assert along_x(yard(shapely.box(-5, -5, 2, 5), 4)) == [(6, 50)]
    below_the_roof = yard(shapely.box(-5, -5, 2, 5), 7)
    assert "inside an obstacle" in below_the_roof.warnings()[0]


def test_a_low_camera_sees_a_face_over_a_wall_only_near_the_wall():
    fov = replace(WIDE, height=1, presets=(Aim(0, 0),))
    assert along_x(yard(shapely.box(5, -30, 6, 30), 1.25, fov, subject_height=2))[1:] == [(6, 20)]


def test_a_face_leaves_the_picture_before_the_ground_does():
    fov = Ptz(height=5, lens_angle=40, aspect=1, presets=(Aim(0, -45),))  # from 65° to 25° down
    site = Site(shapely.box(-60, -60, 60, 60), (Camera("a", (0, 0), fov),), subject_height=1.5)
    assert along_x(site) == [(round(3.5 / np.tan(np.radians(65)), 2), round(3.5 / np.tan(np.radians(25)), 2))]


def test_density_is_that_at_the_subject():
    fov = replace(WIDE, lens_angle=90, pixels=1000, density=50)  # 10 m from the lens
    assert along_x(yard(shapely.box(-9, -9, -8, -8), 1, fov, subject_height=2))[0][1] == pytest.approx(
        84**0.5, abs=0.01
    )


def test_a_disc_looks_from_its_height():
    site = yard(shapely.box(4, -30, 5, 30), 2, Disc(7, 4, height=4))
    assert along_x(site)[1] == (10, pytest.approx(14, abs=0.03))


@pytest.mark.parametrize("seed", range(12))
def test_footprints_and_coverage_agree_with_ray_casting(seed):
    site = random_yard(seed)
    for camera, footprints in zip(site.cameras, site.actions, strict=True):
        for aim, footprint in zip(camera.aims, footprints, strict=True):
            ours = shapely.contains_xy(footprint.shape, *GRID.T)
            assert (ours != seen(site, camera, aim, GRID)).sum() <= 12  # of 40,000; the cut-off is a polygon
    result = simulate(site, "steady", rounds=10)
    covered = np.any([seen(site, camera, camera.aims[result.aims[camera.id]], GRID) for camera in site.cameras], axis=0)
    truth = covered.sum() / shapely.contains_xy(site.ground, *GRID.T).sum()
    assert result.coverage[-1] == pytest.approx(truth, abs=0.005)


def test_an_island_of_shadow_is_kept_without_a_hole():
    crate = shapely.box(10, -1, 12, 1)
    open_ground = yard(shapely.box(-9, -9, -8, -8), 1).actions[0][0].shape
    shape = yard(crate, 2).actions[0][0].shape
    shadow = shapely.union_all([crate, shapely.box(15, -1.5, 18, 1.5)]).convex_hull
    assert shape.is_valid and not any(part.interiors for part in polygons_of(shape))
    assert shape.symmetric_difference(open_ground.difference(shadow)).area < 0.02


def test_a_car_park_keeps_every_shadow():
    cars = tuple(shapely.box(x, y, x + 1.8, y + 4) for x in range(6, 45, 5) for y in range(-42, 42, 8))
    site = Site(
        shapely.box(-60, -60, 60, 60), (Camera("a", (0, 0.5), WIDE),), cars, obstacle_heights=(0.4,) * len(cars)
    )
    (camera,), plan = site.cameras, GRID * 1.3 - [0, 26]
    ours = shapely.contains_xy(site.actions[0][0].shape, *plan.T)
    assert (ours != seen(site, camera, camera.aims[0], plan)).sum() <= 12


def test_a_field_of_bollards_fits_in_a_message():
    posts = tuple(shapely.Point(x, y).buffer(0.1, 2) for x in range(5, 25) for y in range(-10, 10))
    site = Site(
        shapely.box(-60, -60, 60, 60), (Camera("a", (0, 0), WIDE),), posts, obstacle_heights=(0.1,) * len(posts)
    )
    shape = site.actions[0][0].shape
    assert shape.is_valid and shapely.get_num_coordinates(shape) <= MAX_VERTICES
    assert shape.area == pytest.approx(
        replace(site, obstacles=(), obstacle_heights=()).actions[0][0].shape.area, rel=0.02
    )


def test_heights_survive_the_file_which_is_version_2_only_if_it_needs_to_be(tmp_path):
    site = random_yard(1, subject_height=1.6)
    save_site(site, tmp_path / "a.yaml")
    again = load_site(tmp_path / "a.yaml")
    assert (again.obstacle_heights, again.subject_height) == (site.obstacle_heights, 1.6)
    save_site(replace(site, obstacle_heights=(), subject_height=0.0), tmp_path / "b.yaml")
    assert [(tmp_path / name).read_text()[:10] for name in ("a.yaml", "b.yaml")] == ["version: 2", "version: 1"]


def test_heights_must_match_the_obstacles():
    with pytest.raises(InputError, match="9 obstacles cannot have 1 heights"):
        random_yard(0, obstacle_heights=(2,))
