from dataclasses import replace

import shapely

from support.scenes import row, saved


def test_plan_takes_its_seed_and_time_limit_and_prints_all_notes(cli, tmp_path):
    site = replace(row(0, 500), area=shapely.box(-20, -20, 20, 20))
    code, found, errors = cli("plan", saved(site, tmp_path), "--seed", 5, "--time-limit", 1e-9, "--json")
    assert (code, found["seed"]) == (0, 5)
    assert "b sees none of the area" in errors and "cut short" in errors
