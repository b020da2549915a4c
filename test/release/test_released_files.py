"""What a release stored opens whole, and its seeds give the same aims. Never edit the files that it wrote."""

import json
from pathlib import Path

import pytest

from anaconda_ros.report import load_results
from anaconda_ros.site import load_site

from support import surface

RELEASE = Path(__file__).with_name("1ab8ee0")
OWN_POLICY = "own_policy.py:BestReply,eagerness=0.3"
# The arguments of `simulate` that wrote each file.
SIMULATIONS = {
    "anaconda": "--seed 3 --rounds 60",
    "anaconda_events": "site.yaml --events events.yaml --loss 0.2 --delay 1 --no-horizon --rounds 30",
    "own_policy": f"site.yaml --policy {OWN_POLICY} --events events.yaml --seed 3 --rounds 30",
    "steady": "site.yaml --policy steady,relay=2,rehearse=10 --events events.yaml --neighbors 1 --rounds 50",
    "dfs_sg": "site.yaml --policy dfs-sg --rounds 1",
}


def recorded(name):
    return json.loads((RELEASE / name).read_text())


def test_its_site_file_opens_whole():
    content = surface.site_content(load_site(RELEASE / "site.yaml"))
    assert surface.broken_promises(recorded("site_content.json"), content) == []


@pytest.mark.parametrize("name", [*SIMULATIONS, "run", "plan"])
def test_its_results_open_whole(name):
    file = f"results/{name}.json"
    assert surface.broken_promises(recorded(file), load_results(RELEASE / file).to_json()) == []


@pytest.mark.parametrize("name", SIMULATIONS)
def test_a_seed_gives_the_same_run(cli, monkeypatch, name):
    monkeypatch.chdir(RELEASE)
    released = recorded(f"results/{name}.json")
    code, result, _ = cli("simulate", *SIMULATIONS[name].split(), "--json")
    assert code == 0
    assert result.pop("coverage") == pytest.approx(released.pop("coverage"), abs=1e-6)
    assert surface.broken_promises(released, result) == []
