"""The field-of-view models, against rays and against footprints worked out by hand."""

import math

import numpy as np
import pytest
import shapely
from scipy.spatial.transform import Rotation

from anaconda_ros.site import Aim, Disc, Ptz

from support.site_inputs import lone_camera


@pytest.mark.parametrize("seed", range(25))
def test_a_footprint_is_where_rays_through_the_image_land(seed):
    random = np.random.default_rng(seed)
    height, lens, aspect, heading, pan, tilt, zoom = random.uniform(
        [2, 20, 1, -180, -180, -90, 1], [20, 120, 2, 180, 180, 5, 3]
    )
    fov = Ptz(height, lens, aspect, distance=60, density=random.choice([0, 62.5]), presets=(Aim(pan, tilt, zoom),))
    shape = lone_camera(fov, heading=heading).actions[0][0].shape
    half = math.tan(math.radians(lens / 2)) / zoom
    u, v = random.uniform(-1.5, 1.5, (2, 4000))  # the image is -1 to 1
    rays = Rotation.from_euler("ZY", [heading - pan, -tilt], degrees=True).apply(
        np.column_stack([np.ones(4000), u * half, v * half / aspect])
    )
    down = rays[:, 2] < 0
    ground = (rays[:, :2] * -height / rays[:, 2:])[down]
    far = np.hypot(*ground.T)
    density = 1920 / (2 * half * np.hypot(far, height))
    margin = np.min([1 - abs(u[down]), 1 - abs(v[down]), 1 - far / 60, 1 - fov.density / density], axis=0)
    clear = abs(margin) > 0.003
    assert (shapely.contains_xy(shape, *ground.T) == (margin > 0))[clear].all()


def test_footprints_by_hand():
    down = Ptz(height=10, lens_angle=90, aspect=2, presets=(Aim(0, -90), Aim(0, -90, 2), Aim(90, -45), Aim(0, 40)))
    whole, zoomed, right, sky = (footprint.shape for footprint in lone_camera(down, heading=90).actions[0])
    assert whole.bounds == pytest.approx((-10, -5, 10, 5), abs=1e-3)
    assert zoomed.area == pytest.approx(50, rel=1e-4)
    assert right.bounds[0::2] == pytest.approx((10 / 3, 30), abs=1e-3)  # facing north, its right is east
    assert sky.is_empty
    assert Ptz(height=0.01, lens_angle=90, density=25, distance=999).reach == pytest.approx(38.4)


def test_a_grid_of_aims():
    assert [aim.pan for aim in Ptz(pan_steps=4, tilt_steps=1).aims(0)] == [0, 90, 180, -90]
    grid = Ptz(pan_limits=(-30, 30), pan_steps=3, tilt_limits=(-40, -20), tilt_steps=1, zooms=(1, 2)).aims(0)
    assert [aim[:3] for aim in grid] == [(pan, -30, zoom) for zoom in (1, 2) for pan in (-30, 0, 30)]
    assert [aim.pan for aim in Disc(7, 4).aims(90)] == [90, 0, -90, 180]


def test_tilt_changes_before_zoom_and_equal_limits_are_one_step():
    grid = Ptz(pan_limits=(10, 10), pan_steps=5, tilt_limits=(-40, -20), zooms=(1, 2)).aims(0)
    assert grid == [Aim(10, -40, 1), Aim(10, -20, 1), Aim(10, -40, 2), Aim(10, -20, 2)]


def test_the_reach_is_along_the_ground_at_the_longest_zoom():
    fov = Ptz(height=30, lens_angle=90, density=40, pixels=2000, distance=999, zooms=(1, 2))  # 50 m from the lens
    assert fov.reach == pytest.approx(40)


def test_a_disc_has_a_circles_area_whatever_its_height_and_heading():
    high = Disc(7, 4, height=7 * math.sqrt(3))
    north = lone_camera(high, heading=30).actions[0][1].shape
    assert high.aims(30)[1].tilt == pytest.approx(-60)
    assert (north.area, north.centroid.x, north.centroid.y) == pytest.approx((math.pi * 49, 0, 7), abs=1e-3)


@pytest.mark.parametrize(("tilt", "sees"), [(-19, True), (-18, False), (0, False)])
def test_a_disc_that_looks_beyond_three_radii_sees_nothing(tilt, sees):
    assert (len(Disc().view(Aim(tilt=tilt), 0)) > 0) == sees
