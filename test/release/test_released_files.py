"""What a release stored opens whole, and its seeds give the same aims. Never edit the files that it wrote."""

import json
from pathlib import Path

import pytest

from anaconda_ros.report import load_results
from anaconda_ros.site import load_site

from support import surface

HERE = Path(__file__).parent
OWN_POLICY = "own_policy.py:BestReply,eagerness=0.3"
TOUR = "site.yaml --history --rounds 60 --seed 2"
FOLLOW = "site.yaml --history --policy follow --tracks tracks.csv"
# For each release, the arguments of `simulate` that wrote each file of results/.
SIMULATIONS = {
    "1ab8ee0": {
        "anaconda": "--seed 3 --rounds 60",
        "anaconda_events": "site.yaml --events events.yaml --loss 0.2 --delay 1 --no-horizon --rounds 30",
        "own_policy": f"site.yaml --policy {OWN_POLICY} --events events.yaml --seed 3 --rounds 30",
        "steady": "site.yaml --policy steady,relay=2,rehearse=10 --events events.yaml --neighbors 1 --rounds 50",
        "dfs_sg": "site.yaml --policy dfs-sg --rounds 1",
    },
    "0b43d99": {
        "anaconda": "site.yaml --history --rounds 30",
        "meanfield": "site.yaml --history --policy meanfield,relay=2 --events events.yaml --loss 0.1 --rounds 70",
        "tour": f"{TOUR} --policy tour,dwell=4 --events events.yaml --delay 1",
        "tour_slew": f"{TOUR} --policy tour,dwell=4 --slew 60",
        "tour_fixed": f"{TOUR} --policy tour-fixed --slew 60",
        "follow": f"{FOLLOW} --events events.yaml",
        "follow_slew": f"{FOLLOW} --slew 90 --noise 0.1 --misses 0.1 --false-alarms 0.1 --loss 0.1",
        "cdcg": "site.yaml --policy cdcg --rounds 1",
    },
}
RUNS = [(release, name) for release, runs in SIMULATIONS.items() for name in runs]


def recorded(release, name):
    return json.loads((HERE / release / name).read_text())


@pytest.mark.parametrize("release", SIMULATIONS)
def test_its_site_file_opens_whole(release):
    content = surface.site_content(load_site(HERE / release / "site.yaml"))
    assert surface.broken_promises(recorded(release, "site_content.json"), content) == []


@pytest.mark.parametrize("path", sorted(HERE.glob("*/results/*.json")), ids=lambda path: str(path.relative_to(HERE)))
def test_its_results_open_whole(path):
    assert surface.broken_promises(json.loads(path.read_text()), load_results(path).to_json()) == []


@pytest.mark.parametrize(("release", "name"), RUNS)
def test_a_seed_gives_the_same_run(cli, monkeypatch, release, name):
    monkeypatch.chdir(HERE / release)
    released = recorded(release, f"results/{name}.json")
    code, result, _ = cli("simulate", *SIMULATIONS[release][name].split(), "--json")
    assert code == 0
    assert result.pop("coverage") == pytest.approx(released.pop("coverage"), abs=1e-6)
    assert len(result.pop("notes")) == len(released.pop("notes"))  # their wording may improve
    assert surface.broken_promises(surface.rounded(released), surface.rounded(result)) == []


def test_answers_keep_their_keys_and_figures(cli, monkeypatch, tmp_path):
    monkeypatch.chdir(HERE / "0b43d99")
    code, _, _ = cli("simulate", *SIMULATIONS["0b43d99"]["anaconda"].split(), "--out", tmp_path)
    assert code == 0
    released, now = recorded("0b43d99", "answers.json"), json.loads((tmp_path / "answers.json").read_text())
    assert surface.broken_promises(surface.figures(released), surface.figures(now)) == []
