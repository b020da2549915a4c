"""Private zones: which actions are excluded, and that nothing chooses one."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.policies import Choice, Policy
from anaconda_ros.report import load_results, write_report
from anaconda_ros.site import Aim, Camera, Device, Disc, Ptz, Site, Target, Zone, load_site
from anaconda_ros.site.allowed_actions import allowed_indices
from anaconda_ros.study import Event, plan, simulate

from support.rays import in_picture, random_yard, unobstructed
from support.scenes import saved

AREA = shapely.box(-50, -50, 50, 50)
EAST = Ptz(height=5, distance=15, presets=(Aim(0, -20), Aim(180, -20)))  # its picture reaches from 6.4 m to 143 m


def private(*bounds, weight=0):
    return Zone(shapely.box(*bounds), weight, private=True)


def allowed_by(zone, fov=EAST, position=(0, 0), **keys):
    return allowed_indices(Site(AREA, (Camera("a", position, fov),), zones=(zone,), **keys).actions[0])


@pytest.mark.parametrize(
    ("zone", "excluded"),
    [
        (private(10, 0, 10.001, 0.001), True),  # a square millimetre
        (private(10, -1, 12, 1, weight=100), True),
        (private(30, -1, 32, 1), True),  # beyond the cut-off
        (private(140, -1, 150, 1), True),  # and beyond the area
        (private(145, -1, 150, 1), False),  # above the picture
        (private(1, -1, 6.3, 1), False),  # below it
        (private(10, 10, 12, 12), False),  # beside it
    ],
)
def test_any_part_of_the_picture_counts(zone, excluded):
    assert allowed_by(zone) == ([1] if excluded else [0, 1])


def test_heads_count_as_well_as_feet():
    assert allowed_by(private(1, -1, 6, 1), subject_height=1.6) == [1]
    assert allowed_by(private(140, -1, 150, 1), subject_height=1.6) == [1]


@pytest.mark.parametrize(
    ("height", "subject_height", "hides"), [(None, 0, True), (2, 0, True), (2, 1.6, False), (1, 0, False)]
)
def test_a_wall_hides_a_zone_only_if_it_is_high_enough(height, subject_height, hides):
    keys = {"obstacles": (shapely.box(19, -30, 20, 30),), "obstacle_heights": (height,)}
    assert allowed_by(private(20.5, -2, 30, 2), subject_height=subject_height, **keys) == ([0, 1] if hides else [1])


@pytest.mark.parametrize("height", [None, 8])
def test_the_wall_of_a_house_in_a_zone_is_private_but_not_from_a_camera_on_it(height):
    house = shapely.box(3, -4, 6, 4)  # all of its ground is below the picture
    keys = {"obstacles": (house,), "obstacle_heights": (height,)}
    assert allowed_by(Zone(house, 0, private=True), **keys) == [1]
    assert allowed_by(Zone(house, 0, private=True), position=(5.5, 0), **keys) == [0]


@pytest.mark.parametrize(("gap", "excluded"), [(-0.005, True), (0.005, False)])
def test_a_disc_counts_to_its_true_edge(gap, excluded):
    for angle in np.radians([0, 5.625, 30]):  # a corner of its outline, the middle of a side, and between
        point = shapely.Point(7 + (7 + gap) * np.cos(angle), (7 + gap) * np.sin(angle))
        zone = Zone(point.buffer(0.001), 0, private=True)
        assert (0 not in allowed_by(zone, Disc(7, 2))) == excluded


@pytest.mark.parametrize("seed", range(15))
def test_an_action_is_excluded_just_when_a_ray_reaches_the_zone(seed):
    corner = np.random.default_rng(seed).uniform(-10, 45, 2)
    site = random_yard(seed, zones=(private(*corner, *(corner + 4)),))
    if any(box.intersects(site.zones[0].polygon) for box in site.obstacles):
        site = replace(site, zones=(private(41, 10, 45, 14),))
    west, south, east, north = site.zones[0].polygon.bounds

    def points_in_zone(margin):
        xs, ys = np.linspace(west - margin, east + margin, 60), np.linspace(south - margin, north + margin, 60)
        return np.stack(np.meshgrid(xs, ys, np.linspace(0, site.subject_height, 6)), axis=-1).reshape(-1, 3)

    inside, around = points_in_zone(margin=0), points_in_zone(margin=0.3)
    for camera, footprints in zip(site.cameras, site.actions, strict=True):
        in_sight = inside[unobstructed(site, camera, inside)]
        free = unobstructed(site, camera, around).reshape(-1, 6).any(axis=1)
        for action, aim in enumerate(camera.aims):
            if action in allowed_indices(footprints):
                assert not in_picture(camera, aim, in_sight).any()
            else:  # what is in the picture at one height, and in sight at another, is excluded too
                pictured = in_picture(camera, aim, around).reshape(-1, 6).any(axis=1)
                assert (pictured & free).any()


def guarded_yard():
    """For `a`, east is the best view by far, and holds the private zone. `b` has no way out, and `c` is fixed."""
    cameras = (
        Camera("a", (0, 0), Disc(7, 4), range=60),
        Camera("b", (8, 30), Disc(7, 4), range=60),
        Camera("c", (-10, 30), Ptz(presets=(Aim(0, -20),)), range=60),
    )
    zones = (Zone(shapely.box(5, -5, 14, 5), 50), private(13, -0.1, 13.1, 0.1, weight=50), private(7, 29, 9, 31))
    return Site(shapely.box(-10, -6, 20, 40), cameras, zones=zones)


@pytest.mark.parametrize("policy", ["anaconda", "steady", "steady,relay=2,rehearse=5", "dfs-sg", "rag", "plan"])
def test_no_policy_or_planner_takes_an_excluded_action_and_indices_keep_their_meaning(policy, tmp_path):
    site = guarded_yard()
    result = plan(site) if policy == "plan" else simulate(site, policy, rounds=80, replay=True)
    assert (result.aims["b"], result.aims["c"]) == (-1, -1) and result.aims["a"] in (1, 2, 3)
    if policy != "anaconda":
        assert result.aims["a"] == 1  # north; as the first of those that are left it would be 0
    assert all(frame.cameras["a"].action != 0 for frame in getattr(result, "replay", ()) if "a" in frame.cameras)
    write_report(tmp_path, site, result)
    assert load_results(tmp_path).aims == result.aims


def test_a_policy_is_not_even_shown_an_excluded_action():
    class Last(Policy):
        def choose(self, round):
            counts.extend(self.team.gains.counts.tolist())
            return Choice(self.team.gains.counts - 1, self.team.top(self.team.distance))

        def learn(self, inbox):
            pass

    counts = []
    assert simulate(guarded_yard(), Last, rounds=1).aims["a"] == 3 and sorted(counts) == [1, 1, 3]


def test_a_camera_that_is_carried_loses_and_regains_actions():
    site = guarded_yard()
    events = [Event(20, "move", "a", (-1.5, 0)), Event(40, "move", "a", (0, 0)), Event(60, "move", "a", (8, 30))]
    frames = simulate(site, "steady", rounds=70, events=events, replay=True).replay
    actions = [frame.cameras["a"].action for frame in frames]
    assert actions[39] == 0 and 0 not in actions[:20] + actions[40:] and set(actions[60:]) == {-1}


def test_check_names_the_cameras_that_cannot_keep_clear(cli, tmp_path):
    path = saved(guarded_yard(), tmp_path)
    _, out, _ = cli("check", path)
    assert "b has no action left" in out and "c is fixed, and sees a private zone" in out and "zone: 6" in out
    assert cli("check", path, "--json")[1]["cameras"][0]["withheld"] == [0]


def test_a_private_zone_needs_no_weight_and_a_later_zone_does_not_lift_it(tmp_path):
    (tmp_path / "site.yaml").write_text(
        "version: 2\narea: [[-20, -20], [20, -20], [20, 20]]\ncameras: [{id: a, position: [0, 0]}]\nzones:\n"
        "- {private: true, polygon: [[13, 0], [14, 0], [14, 1]]}\n"
        "- {weight: 2, polygon: [[9, -5], [19, -5], [19, 9]]}\n"
    )
    site = load_site(tmp_path / "site.yaml")
    assert site.zones[0].weight == 0 and 0 not in allowed_indices(site.actions[0])


def test_a_camera_mapped_within_its_wall_keeps_both_its_footprint_and_its_picture_clear():
    wall = {"obstacles": (shapely.box(-3, -9, 0.9, 9),)}  # from outside it, the picture runs from 7.3 m to 143.5 m
    assert allowed_by(private(6.5, -1, 7, 1), **wall) == allowed_by(private(143.2, -1, 150, 1), **wall) == [1]


def test_a_camera_that_the_map_walls_in_is_kept_off_the_zone_all_the_same():
    assert allowed_by(private(10, -1, 12, 1), obstacles=(shapely.box(-5, -5, 5, 5),)) == [1]


@pytest.mark.parametrize(("tilt", "excluded"), [(-22, False), (0, True)])
def test_a_house_above_a_wall_is_shown_only_if_the_picture_reaches_over_the_wall(tilt, excluded):
    keys = {"obstacles": (shapely.box(9, -30, 10, 30), shapely.box(14, -3, 20, 3)), "obstacle_heights": (4, 10)}
    assert allowed_by(private(11, -5, 25, 5), Ptz(height=3, presets=(Aim(0, tilt),)), **keys) == (
        [] if excluded else [0]
    )


def test_a_real_camera_with_no_lens_and_a_target_that_none_may_see_are_named():
    cameras = Camera("real", (0, 0), device=Device("sim://")), Camera("made_up", (0, 9))
    site = Site(AREA, cameras, zones=(private(30, -1, 32, 1),), targets=(Target((31, 0), name="shed"),))
    shed, discs = site.warnings()
    assert "shed lies in a private zone" in shed and "only the discs of real are" in discs


def test_the_report_keeps_to_the_scores_total_and_gives_no_installer_an_excluded_aim(tmp_path):
    site = guarded_yard()
    result = simulate(site, "steady", rounds=10)
    write_report(tmp_path, site, result)
    answers = json.loads((tmp_path / "answers.json").read_text())
    assert answers["weighted"]["share_of_total"] == pytest.approx(result.coverage[-1], abs=1e-4)

    write_report(tmp_path, site, replace(result, aims=result.aims | {"a": 0}, replay=[]))
    row = next(csv.DictReader((tmp_path / "aims.csv").read_text().splitlines()))
    assert (row["action"], row["bearing"]) == ("0", "") and "private zone: a" in (tmp_path / "report.html").read_text()


def test_the_report_names_a_camera_that_was_carried_to_face_a_zone(tmp_path):
    site = Site(AREA, (Camera("a", (0, 30), Ptz(presets=(Aim(0, -30),))),), zones=(private(10, -1, 12, 1),))
    write_report(tmp_path, site, simulate(site, rounds=4, events=[Event(2, "move", "a", (0, 0))]))
    assert '"reason": "private"' in json.dumps(json.loads((tmp_path / "answers.json").read_text()))


@pytest.mark.parametrize("seed", range(12))
def test_no_allowed_action_sees_the_wall_or_the_roof_of_a_private_house(seed):
    site = random_yard(seed, cameras=4)
    house, height = site.obstacles[0], site.obstacle_heights[0] or 30
    aims = tuple(Aim(pan, tilt) for pan in range(0, 360, 60) for tilt in (-80, -40, -26, -10, 25, 70))
    cameras = tuple(replace(camera, fov=replace(camera.fov, presets=aims)) for camera in site.cameras)
    site = replace(site, cameras=cameras, zones=(Zone(house, 0, private=True),))

    around = shapely.get_coordinates(house.buffer(1e-4, join_style="mitre").segmentize(0.1))
    walls = [(x, y, z) for x, y in around for z in np.linspace(0, height, 25)]
    roof = [(*place, height + 1e-4) for place in shapely.get_coordinates(house.buffer(-0.1).boundary)]
    points = np.array(walls + roof)
    for camera, footprints in zip(site.cameras, site.actions, strict=True):
        in_sight = points[unobstructed(site, camera, points)]
        assert not any(in_picture(camera, aims[action], in_sight).any() for action in allowed_indices(footprints))
        assert allowed_indices(footprints)
