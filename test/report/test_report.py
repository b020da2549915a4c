"""The files of an `--out` folder."""

import csv
import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.report import Accounts, Plan, Result, load_results, write_report, write_results
from anaconda_ros.report.render.exports import aims_csv, footprints_geojson
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.site import Origin, Zone
from anaconda_ros.study import simulate

from support.results import HOSTILE, READABLE, hostile, planned
from support.scenes import ROOT, campus, row, saved

FILES = {"results.json", "aims.csv", "footprints.geojson", "coverage.png", "report.html"}
# Files as version 1 wrote them. Never edit these: they must keep loading.
RESULT_1 = """{"version": 1, "policy": "anaconda", "seed": 3, "coverage": [0.25, 0.5], "aims": {"a": 2, "b": -1},
"neighbors": {"a": ["b"], "b": []}, "moves": {"a": 1, "b": 0}, "notes": ["a note"],
"accounts": {"evaluations": 40, "messages": 2, "actions_sent": 2, "moves": 1, "tau_f": 0.01, "tau_c": 0.05,
"decision_time": [0.15, 0.3], "paths": [[[10, 1]], [[20, 2]]]}}"""
PLAN_1 = """{"version": 1, "policy": "plan", "seed": 0, "coverage": 0.4, "upper_bound": 0.5, "gap": 0.2,
"aims": {"a": 4}, "parts": 1, "notes": []}"""


def test_version_1_keeps_loading(tmp_path):
    (tmp_path / "results.json").write_text(RESULT_1)
    assert load_results(tmp_path) == Result(
        policy="anaconda",
        seed=3,
        coverage=[0.25, 0.5],
        aims={"a": 2, "b": -1},
        neighbors={"a": ["b"], "b": []},
        moves={"a": 1, "b": 0},
        notes=["a note"],
        accounts=Accounts(40, 2, 2, [[(10, 1)], [(20, 2)]]),
    )
    (tmp_path / "plan.json").write_text(PLAN_1)
    assert load_results(tmp_path / "plan.json") == Plan(seed=0, coverage=0.4, upper_bound=0.5, aims={"a": 4}, parts=1)


@pytest.mark.parametrize("policy", ["anaconda", "steady", "dfs-sg"])
def test_results_come_back_whole(tmp_path, policy):
    result = replace(simulate(row(0, 5, 100), policy, rounds=5), notes=[HOSTILE])
    write_results(tmp_path, result)
    assert load_results(tmp_path / "results.json") == result


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", ":1: not JSON"),
        ("[]", "no version"),
        pytest.param("[" * 100_000, "nests too deeply|not JSON", id="deep"),
        ('{"version": true}', "no version"),
        ('{"version": 2}', "version 2 is newer"),
        ('{"version": 1}', "policy is missing"),
        (RESULT_1.replace("0.25", "NaN"), "coverage must be"),
        (RESULT_1.replace("[10, 1]", "[10]"), "accounts.paths must be"),
        (PLAN_1.replace('"a": 4', '"a": "4"'), "aims must be"),
    ],
)
def test_bad_results_are_refused(tmp_path, text, cause):
    (tmp_path / "results.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_results(tmp_path)


@pytest.mark.slow
def test_plan_writes_a_report(cli, tmp_path):
    code, found, _ = cli("plan", saved(row(0, 5), tmp_path), "--json", "--out", tmp_path / "out")
    assert code == 0 and {path.name for path in (tmp_path / "out").iterdir()} == FILES
    assert load_results(tmp_path / "out").to_json() == found
    assert cli("plan", "--out", tmp_path / "site.yaml")[0] == 2


@pytest.mark.filterwarnings("error::UserWarning")
def test_files_show_the_last_frame_and_keep_text_inert(tmp_path):
    write_report(tmp_path, *hostile())
    with open(tmp_path / "aims.csv", encoding="utf-8", newline="") as file:
        rows = {row["id"]: row for row in csv.DictReader(file)}
    assert list(rows) == ["c0", "c1", "c2", "c3", "guest"]
    assert rows["c0"]["label"] == rows["guest"]["preset"] == "'" + READABLE
    assert [rows["c1"][key] for key in ("x", "action", "pan")] == ["31.0", "-1", ""]
    assert [rows["guest"][key] for key in ("pan", "tilt", "zoom")] == ["-5.0", "-20.0", "2.0"]
    features = json.loads((tmp_path / "footprints.geojson").read_text())["features"]
    assert features[0]["properties"]["label"] == READABLE and features[1]["geometry"] is None
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count("</script>") == 2 and "<!--" not in page and "<img" not in page


@pytest.mark.parametrize("origin", [None, Origin(60.2, 24.9), Origin(-16.8, 179.9997)])
def test_footprints_are_where_the_site_is(origin):
    site = replace(campus(), origin=origin)
    features = json.loads(footprints_geojson(Scene(site, planned(site))))["features"]
    for feature, own in zip(features, site.actions, strict=True):
        shape = shapely.geometry.shape(feature["geometry"])
        assert shape.is_valid and all(part.exterior.is_ccw for part in shapely.get_parts(shape))
        if origin:
            assert all(np.ptp(part.bounds[::2]) < 1 for part in shapely.get_parts(shape))
            assert np.abs(shape.bounds).max() <= 180
            shape = shapely.union_all(shapely.get_parts(shapely.transform(shape, origin.to_site)))
        assert shape.symmetric_difference(own[0].shape).area < 0.1


def test_out_of_reach_is_what_counts_and_no_action_sees():
    free = shapely.box(0, 40, 10, 50)
    for site in (campus(), replace(row(0, 5, 40), area=shapely.box(-20, -20, 60, 50))):
        scene = Scene(replace(site, zones=(Zone(free, 0),)), planned(site))
        reach = shapely.union_all([free, *(footprint.shape for own in site.actions for footprint in own)])
        assert scene.unreachable.symmetric_difference(site.ground.difference(reach)).area < 0.01
        assert scene.ignored.area == pytest.approx(100)


def test_aims_that_the_site_lacks_are_noted():
    site = row(0, 5, 10)
    scene = Scene(site, replace(planned(site), aims={"a": -1, "b": 99, "z": 0}))
    assert list(scene.last_views) == ["a"] and scene.notes[0].endswith("b, z")
    assert len(aims_csv(scene).splitlines()) == 2


def test_a_run_without_rounds_replaces_every_file(tmp_path):
    write_report(tmp_path, campus(), Result(policy="steady", seed=0, coverage=[], aims={}, neighbors={}, moves={}))
    assert {path.name for path in tmp_path.iterdir()} == FILES
    assert (tmp_path / "aims.csv").read_text().startswith("id,label,")


def test_the_import_is_light():
    code = "import sys, anaconda_ros.report; assert not {'matplotlib', 'scipy', 'pyproj'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, timeout=60)
