import json
from dataclasses import replace

import pytest
import shapely

from anaconda_ros.cli.main import main
from anaconda_ros.errors import InputError
from anaconda_ros.site import Device, Disc, Zone, load_site
from anaconda_ros.study.wait_bounds import wait_warnings

from support.scenes import row, saved

FOUR_WAYS = row(0, fov=Disc(7, 4))
EAST, WEST, NORTH = (shapely.Point(place).buffer(1) for place in [(11, 0), (-11, 0), (0, 11)])
THREE_VIEWS = shapely.LineString([(11, 0), (1, 1), (0, 11), (-1, 1), (-11, 0)]).buffer(0.2)


def warnings(site, *zones):
    return wait_warnings(replace(site, zones=zones), dwell=5)


@pytest.mark.parametrize(
    ("site", "least"),
    [
        (FOUR_WAYS, 10),  # two other views of 5 s
        (row(0, fov=Disc(7, 4), device=Device("sim://", dwell=20)), 120),  # of the 60 s that its budget leaves
        (row(0, fov=Disc(7, 4), device=Device("sim://", dwell=20, moves_per_hour=999)), 40),
        (row(0, 0, fov=Disc(7, 4)), 2.5),  # each place is seen two thirds of the time
    ],
)
def test_the_least_wait_by_hand(site, least):
    assert warnings(site, Zone(THREE_VIEWS, 1, "road", max_wait=least)) == []
    (line,) = warnings(site, Zone(THREE_VIEWS, 1, "road", max_wait=0.9 * least))
    assert line.startswith(f"no tour can see all of the zone road every {0.9 * least:g} s: with 5 s or more on each")
    assert float(line.split()[-2]) == pytest.approx(least, abs=0.1)


def test_a_camera_may_simply_stay():
    assert warnings(FOUR_WAYS, Zone(EAST, 1, max_wait=0.001)) == []


def test_zones_that_can_each_be_kept_but_not_together():
    zones = [Zone(shape, 1, name, max_wait=7) for name, shape in [("e", EAST), ("w", WEST), ("n", NORTH)]]
    assert warnings(FOUR_WAYS, *zones[:2]) == []
    (line,) = warnings(FOUR_WAYS, *zones)
    assert line.startswith("no tour can keep to the max_wait of all of the zones e, w, n at once")


def test_ground_that_no_action_sees_or_that_does_not_count():
    far, outside = shapely.box(20, 20, 22, 23), shapely.box(90, 90, 91, 91)
    assert warnings(FOUR_WAYS, Zone(far, 1, max_wait=99), Zone(outside, 1, "field", max_wait=9)) == [
        "no tour can see all of the zone zones[0] every 99 s: no action sees 6 m² of its 6",
        "the max_wait of the zone field does nothing, since it holds no ground that counts",
    ]


def test_check_says_it_for_the_dwell_and_rate_that_it_is_given(tmp_path, capsys):
    path = saved(replace(FOUR_WAYS, zones=(Zone(THREE_VIEWS, 1, "road", max_wait=8),)), tmp_path)
    assert "version: 2" in path.read_text()
    for flags, count in [([], 1), (["--dwell", "8"], 0), (["--rate", "3"], 0)]:
        assert main(["check", str(path), "--json", *flags]) == 0
        assert len(json.loads(capsys.readouterr().out)["warnings"]) == count


@pytest.mark.parametrize("zone", [Zone(EAST, 0, max_wait=5), Zone(EAST, 1, private=True, max_wait=5)])
def test_a_zone_that_no_tour_visits_cannot_have_a_wait(tmp_path, zone):
    with pytest.raises(InputError, match=r"site.yaml:\d+.*zones\[0\].max_wait: no tour visits"):
        load_site(saved(replace(FOUR_WAYS, zones=(zone,)), tmp_path))
