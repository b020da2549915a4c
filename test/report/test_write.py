import csv
import json
import subprocess
import sys

import pytest

from anaconda_ros.report import Result, load_results, write, write_report

from support.results import READABLE, hostile, planned
from support.scenes import ROOT, campus, row, saved

FILES = {"results.json", "aims.csv", "footprints.geojson", "answers.json", "coverage.png", "report.html"}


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


def test_a_run_without_rounds_replaces_every_file(tmp_path):
    write_report(tmp_path, campus(), Result(policy="steady", seed=0, coverage=[], aims={}, neighbors={}, moves={}))
    assert {path.name for path in tmp_path.iterdir()} == FILES
    assert (tmp_path / "aims.csv").read_text().startswith("id,label,")


def test_the_import_is_light():
    code = "import sys, anaconda_ros.report; assert not {'matplotlib', 'scipy', 'pyproj'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, timeout=60)


def test_the_results_are_kept_if_drawing_them_fails(tmp_path, monkeypatch):
    def fail(_):
        raise MemoryError

    monkeypatch.setattr(write, "aims_csv", fail)
    with pytest.raises(MemoryError):
        write_report(tmp_path, row(0), planned(row(0)))
    assert load_results(tmp_path) == planned(row(0))
