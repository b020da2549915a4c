import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.spatial.transform import Rotation

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.errors import InputError
from anaconda_ros.policies.registry import BUILT_IN
from anaconda_ros.site import Aim, Camera, Disc, Ptz, Site, Target, Zone, load_site
from anaconda_ros.site.footprint import MAX_VERTICES
from anaconda_ros.study import plan, simulate

from support.scenes import campus, saved

FIELD = shapely.box(-500, -500, 500, 500)


def one(fov, obstacles=(), position=(0.0, 0.0), heading=0.0):
    return Site(FIELD, (Camera("a", position, fov, heading=heading),), tuple(obstacles))


@pytest.mark.parametrize("seed", range(25))
def test_a_footprint_is_where_rays_through_the_image_land(seed):
    random = np.random.default_rng(seed)
    height, lens, aspect, heading, pan, tilt, zoom = random.uniform(
        [2, 20, 1, -180, -180, -90, 1], [20, 120, 2, 180, 180, 5, 3]
    )
    fov = Ptz(height, lens, aspect, distance=60, density=random.choice([0, 62.5]), presets=(Aim(pan, tilt, zoom),))
    shape = one(fov, heading=heading).actions[0][0].shape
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
    whole, zoomed, right, sky = (footprint.shape for footprint in one(down, heading=90).actions[0])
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


@pytest.mark.parametrize(("depth", "sees"), [(-0.001, True), (0, True), (0.9, True), (1.2, False)])
def test_a_camera_on_a_wall_sees_outwards(depth, sees):
    building = [shapely.box(-20, -20, 0, 0), shapely.box(-20, 0, 0, 20)]  # on the joint of two houses
    site = one(Disc(7, 2), building, (-depth, 0.0))
    outwards, inwards = (footprint.shape for footprint in site.actions[0])
    assert (outwards.area > 0.95 * math.pi * 49, inwards.area < 0.01, bool(site.warnings())) == (sees, True, not sees)


def test_a_courtyard_is_seen_from_within_only():
    house = shapely.box(0, -9, 18, 9).difference(shapely.box(4, -5, 14, 5))
    assert one(Disc(20, 1), [house], (4.0, 0.0)).actions[0][0].shape.difference(shapely.box(4, -5, 14, 5)).area < 1e-2
    assert one(Disc(20, 1), [house], (-1.0, 0.0)).actions[0][0].shape.intersection(shapely.box(4, -5, 14, 5)).area == 0


def test_a_forest_of_posts_still_fits_a_message():
    angles = np.linspace(-1.2, 1.2, 1500)
    posts = shapely.buffer(shapely.points(10 * np.cos(angles), 10 * np.sin(angles)), 0.002, quad_segs=1)
    shape = one(Disc(20, 1), posts).actions[0][0].shape
    assert shape.is_valid and shape.area > 100 and shapely.get_num_coordinates(shape) <= MAX_VERTICES


def test_zones_and_targets_by_hand():
    down = Ptz(height=10, lens_angle=90, aspect=1, presets=(Aim(0, -90),))  # sees 20 × 20 m
    zones = Zone(shapely.box(0, 0, 20, 20), 3), Zone(shapely.box(0, 0, 5, 5), 0)
    site = replace(one(down), zones=zones, targets=(Target((-5, -5), 40), Target((99, 0), 7)))
    seen, total = 300 + 3 * 75 + 40, 1e6 - 400 + 3 * 375 + 47
    objective = Coverage(site)
    assert objective.total == pytest.approx(total)
    assert objective.gains(site.actions).alone[0, 0] == pytest.approx(seen, rel=1e-4)
    assert objective.scorer(site.actions)(np.array([0])) == pytest.approx(seen, rel=3e-3)
    assert simulate(site, rounds=1).coverage == pytest.approx([seen / total], rel=1e-4)


def test_targets_alone_draw_the_cameras():
    targets = Target((0, 7)), Target((0, -7), 2), Target((0.5, -7))
    site = Site(
        FIELD, (Camera("a", (0, 0), Disc(7, 4)), Camera("b", (0, 0), Disc(7, 4))), targets=targets, ground_weight=0
    )
    for found in (simulate(site, "steady", rounds=80), simulate(site, "greedy"), plan(site)):
        assert sorted(found.aims.values()) == [1, 3]


@pytest.mark.parametrize("scale", [0.05, 1, 30])
def test_gains_stay_within_a_hundredth_from_a_room_to_a_district(scale):
    site, random = campus(scale), np.random.default_rng(0)
    objective = Coverage(site)
    fast, exact = objective.gains(site.actions), Objective.gains(objective, site.actions)
    heard = np.array([[own[random.integers(len(own))] for own in site.actions] for _ in site.cameras])
    np.fill_diagonal(heard, None)
    assert (abs(fast.marginal_gain(heard) - exact.marginal_gain(heard)) <= 0.01 * exact.alone + 1e-6).all()


def test_the_bound_holds_with_zones_and_targets():
    site = replace(campus(), cameras=campus().cameras[:2])
    objective = Coverage(site)
    best, found = max(map(objective.value, itertools.product(*site.actions))) / objective.total, plan(site)
    assert best * 0.995 <= found.coverage <= best + 1e-9 and best <= found.upper_bound <= 1.05 * best


@pytest.mark.parametrize("policy", [*BUILT_IN, "greedy", "dfs-sg", "rag"])
def test_every_policy_runs_on_a_rich_site(policy):
    site = campus()
    result = simulate(site, policy, rounds=25)
    taken = [own[result.aims[camera.id]] for camera, own in zip(site.cameras, site.actions, strict=True)]
    assert 0.1 < result.coverage[-1] == pytest.approx(Coverage(site).value(taken) / Coverage(site).total)


@pytest.mark.slow
def test_the_nodes_run_on_a_rich_site(ros, tmp_path):
    run = ros.run(saved(campus(), tmp_path), "--policy", "steady", "--rounds", 25, "--json", "--out", "o")
    assert run.wait() == 0, run.log
    assert run.json()["aims"] == simulate(campus(), "steady", rounds=25).aims
    assert (tmp_path / "o/report.html").exists()


def test_a_rich_site_reads_back(tmp_path):
    site, again = campus(), load_site(saved(campus(), tmp_path))
    assert (again.cameras, again.zones, again.targets, again.origin) == (
        site.cameras,
        site.zones,
        site.targets,
        site.origin,
    )


def load(tmp_path, fov, defaults="{model: ptz, height: 8, pan_steps: 3}"):
    head = f"version: 1\narea: [[0, 0], [9, 0], [9, 9]]\ndefaults: {{fov: {defaults}}}\n"
    (tmp_path / "s.yaml").write_text(head + f"cameras:\n- {{id: a, position: [1, 1], fov: {fov}}}")
    return load_site(tmp_path / "s.yaml").cameras[0].fov


def test_models_take_the_defaults_that_they_have(tmp_path):
    assert load(tmp_path, "{model: Fixed, tilt: -30}") == Ptz(height=8, presets=(Aim(0, -30),))
    assert load(tmp_path, "{model: disc}") == Disc(height=8)
    assert load(tmp_path, "{density: Identify}") == Ptz(height=8, pan_steps=3, density=250, distance=2500)


@pytest.mark.parametrize(
    ("fov", "cause"),
    [
        ("{radius: 3}", "fov.radius: the model ptz has no such key"),
        ("{pan_limits: [9, -9]}", "lower limit must come first"),
        ("{pan_limits: [0, 9], presets: [{pan: 20, tilt: 0}]}", r"presets\[0\]: its pan is outside"),
        ("{pan_steps: 360, tilt_steps: 9}", "limit of 1000 actions"),
        ("{density: sharp}", "must be one of"),
    ],
)
def test_a_bad_field_of_view_is_refused(tmp_path, fov, cause):
    with pytest.raises(InputError, match=f"s.yaml:5: .*{cause}"):
        load(tmp_path, fov)
