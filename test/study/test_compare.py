import csv

import numpy as np
import pytest
from scipy import stats

from anaconda_ros.site import paper_scene
from anaconda_ros.study import compare, simulate

from support.scenes import ROOT, mixed, saved

SMALL = {"sites": {"small": 8}, "seeds": range(4), "rounds": 30, "neighbors": [0, 2]}


def test_the_table_follows_from_the_trials():
    table = compare(**SMALL, workers=1).table(level=0.5)
    assert [(row["policy"], row["neighbors"]) for row in table] == [
        ("anaconda", 0),
        ("anaconda", 2),
        ("dfs-sg", None),
    ]
    curves = np.array([simulate(paper_scene(s, 8), rounds=30, seed=s, neighbors=2).coverage for s in range(4)])
    finals = curves[:, -3:].mean(axis=1)
    low, high = stats.t.interval(0.95, 3, finals.mean(), stats.sem(finals))
    assert (table[1]["final_coverage"], table[1]["final_coverage_ci95"]) == pytest.approx(
        ((low + high) / 2, (high - low) / 2)
    )
    first = (curves.mean(axis=0) >= 0.5).argmax()
    assert table[1]["time_to_level_0.01_0.05"] == pytest.approx((first + 1) * (0.01 * 13 + 0.05))


@pytest.mark.slow
def test_workers_and_a_dask_cluster_give_the_same_numbers(cli, tmp_path):
    distributed = pytest.importorskip("distributed")
    command = ["compare", "--cameras", 8, "--scenes", 4, "--rounds", 30, "--json", "--out", tmp_path]
    alone = cli(*command, "--workers", 1)[1]
    assert cli(*command, "--workers", 2)[1] == alone
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        assert cli(*command, "--dask", cluster.scheduler_address)[1] == alone
        assert cluster.scheduler.n_tasks > 0


def test_compare_writes_its_files_for_a_users_site_and_policy(cli, tmp_path):
    policies = f"rag,{ROOT}/examples/own_policy.py:BestReply,eagerness=0.2,dfs-sg"
    site = saved(mixed(), tmp_path)
    options = ["--neighbors", 1, "--scenes", 1, "--rounds", 10, "--workers", 1, "--timing", "1,1"]
    code, out, _ = cli("compare", site, "--policy", policies, *options, "--out", tmp_path / "o")
    assert code == 0 and "dfs-sg" in out
    with (tmp_path / "o/table.csv").open() as file:
        assert [row["policy"][-6:] for row in csv.DictReader(file)] == ["rag", "ss=0.2", "dfs-sg"]
    assert (tmp_path / "o/figure.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "o/figure.png").read_bytes().startswith(b"\x89PNG")
