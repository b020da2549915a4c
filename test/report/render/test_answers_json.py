"""The figures of answers.json, against sampled points and hand calculations."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.report import Result, write_report
from anaconda_ros.report.render.answers_json import answers_content
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.site import Aim, Disc, Footprint, Origin, Ptz, Zone
from anaconda_ros.site.view import View

from support.replays import replayed
from support.results import planned
from support.scenes import campus, row

STEP = 0.1  # [m] between sampled points
X, Y = np.mgrid[STEP / 2 : 50 : STEP, STEP / 2 : 50 : STEP]
AIMS = {"c0": 1, "c1": 8, "c2": 0, "c3": 2, "c4": 5}


def inside(*shapes):
    return np.any([shapely.contains_xy(shape, X, Y) for shape in shapes], axis=0)


@pytest.fixture(scope="module")
def sampled():
    """The campus with a private corner and a subject: its answers, and which points are ground, and who sees them."""
    site = campus()
    cameras = [replace(camera, today=Aim(40, -45)) for camera in site.cameras]
    corner = Zone(shapely.box(0, 46, 4, 50), 2, "garden", private=True)
    site = replace(site, cameras=tuple(cameras), zones=(*site.zones, corner), subject_height=1.5)
    answers = answers_content(Scene(site, replace(planned(site), aims=AIMS)))
    ground = ~inside(*site.obstacles, corner.polygon)
    views = [own[action].shape for own, action in zip(site.actions, AIMS.values(), strict=True)]
    masks = {
        "total": ground,
        "reachable": ground & inside(*(footprint.shape for own in site.actions for footprint in own)),
        "seen": ground & inside(*views),
        "today": ground & inside(*(site.footprints(camera, [camera.today])[0].shape for camera in cameras)),
    }
    return site, answers, masks, views


def test_the_ground_and_the_zones(sampled):
    site, answers, masks, _ = sampled
    yard, other, garden = answers["zones"]
    for amounts, where in [
        (answers["ground"], True),
        (yard["ground"], inside(site.zones[0].polygon)),
        (other["ground"], inside(site.zones[1].polygon)),
    ]:
        areas = {name: (mask & where).sum() * STEP**2 for name, mask in masks.items()}
        assert {name: amounts[name] for name in areas} == pytest.approx(areas, abs=1.5)
        assert amounts["share_of_reachable"] == pytest.approx(areas["seen"] / areas["reachable"], abs=0.005)
    seen, today = masks["seen"].sum(), masks["today"].sum()
    assert answers["ground"]["gain_over_today"] == pytest.approx(seen / today - 1, abs=0.01)
    assert garden == {"name": "garden", "weight": 2, "private": True, "ground": None}


def test_the_weighted_figures_and_the_targets(sampled):
    site, answers, masks, _ = sampled
    weights = np.ones(X.shape)
    for zone in site.zones:
        weights[inside(zone.polygon)] = zone.weight
    cells = [tuple(round(metres / STEP) for metres in target.position) for target in site.targets]
    for name, mask in masks.items():
        found = [bool(mask[cell]) for cell in cells]
        of_targets = np.dot(found, [target.weight for target in site.targets])
        private = 2 * 4 * 4 if name == "total" else 0  # the garden's weight, which no camera may earn
        assert answers["weighted"][name] == pytest.approx(weights[mask].sum() * STEP**2 + of_targets + private, abs=4)
        assert [target.get(name, True) for target in answers["targets"]] == found


def test_the_bands_are_those_of_the_best_camera_at_each_point(sampled):
    site, answers, masks, views = sampled
    best = np.full(X.shape, -1.0)  # [px/m]
    for camera, view in zip(site.cameras, views, strict=True):
        if isinstance(camera.fov, Ptz):
            x, y = camera.position
            slant = np.sqrt((X - x) ** 2 + (Y - y) ** 2 + (6 - 1.5) ** 2)
            metres_across = 2 * slant * math.tan(math.radians(30)) / camera.aims[AIMS[camera.id]].zoom
            best = np.where(inside(view), np.maximum(best, 1920 / metres_across), best)
    counts, _ = np.histogram(best[masks["seen"]], [-1, 0, 25, 62.5, 125, 250, np.inf])
    unknown, *shares = counts / counts.sum()
    bands = answers["density"]["bands"]
    assert [band["name"] for band in bands] == ["coarser", "detect", "observe", "recognise", "identify"]
    assert [band["share"] for band in bands] == pytest.approx(shares, abs=0.003)
    assert bands[3]["share_or_better"] == pytest.approx(sum(shares[3:]), abs=0.003)
    assert unknown > 0 and answers["density"]["unknown"]["share"] == pytest.approx(unknown, abs=0.003)


def test_a_plain_site_of_discs_has_no_weights_and_no_bands(tmp_path):
    site = replace(row(0, fov=Disc(7, 2)), origin=Origin(60, 25))
    write_report(tmp_path, site, planned(site))
    answers = json.loads((tmp_path / "answers.json").read_text())
    assert (answers["version"], answers["weighted"], answers["density"]) == (1, None, None)
    assert answers["ground"]["share_of_reachable"] == pytest.approx(0.5, abs=1e-4)
    assert answers["ground"]["gain_over_today"] == 0
    spot = answers["blind_spots"][1]
    assert spot["number"] == 2 and spot["nearest_camera"]["direction"] == "W"
    metres_a_degree = 55_800  # of longitude, at 60° north
    assert (spot["latitude"], spot["longitude"]) == pytest.approx((60, 25 - 7 / metres_a_degree), abs=1e-6)


def test_a_camera_that_joined_adds_to_what_could_be_seen():
    guest = View((0.0, 20.0), 0, Aim(), Footprint(shapely.box(0, 20, 10, 30)))
    answers = answers_content(Scene(row(0, fov=Disc(7, 1)), replayed({"guest": guest})))
    assert answers["ground"]["reachable"] == pytest.approx(math.pi * 49 + 100, abs=0.01)
    assert answers["today"] == {
        "given": 0,
        "fixed": 1,
        "assumed": 0,
        "robots": 0,
        "private": [],
        "absent": ["a"],
        "joined": ["guest"],
    }


def test_nothing_to_see_gives_no_shares():
    site = replace(row(0), zones=(Zone(shapely.box(-30, -30, 30, 30), 1, private=True),))
    result = Result(policy="steady", seed=0, coverage=[0.0], aims={"a": -1}, neighbors={}, moves={})
    answers = answers_content(Scene(site, result))
    assert set(answers["ground"].values()) == {0, None} and answers["blind_spots"] == []
    assert answers["idle_cameras"] == [{"id": "a", "reason": "private", "can_go": True, "covered_by": []}]
