"""Which differences between two hosts count, and how they are put."""

from dataclasses import replace

import pytest
import shapely

from anaconda_ros.nodes import shared_settings as shared
from anaconda_ros.nodes.options import Options
from anaconda_ros.site import Disc, Target, Zone, load_site

from support.scenes import row, saved

HUT, SHED = shapely.box(2, 2, 3, 3), shapely.box(5, 5, 6, 7)
GARDEN, LAWN = Zone(shapely.box(8, 0, 9, 1), 0, private=True), Zone(shapely.box(0, 0, 4, 4), 2)
SITE = replace(row(0, 5), obstacles=(HUT, SHED), zones=(GARDEN, LAWN), targets=(Target((1, 1)),))


def settings(site=SITE, camera=None, **options):
    own = replace(site.cameras[0], **camera or {})
    run = shared.run_settings(Options(**{"rate": 2} | options))
    return shared.from_text(shared.to_text({**shared.site_settings(site), **shared.camera_settings(own), **run}))


@pytest.mark.parametrize(
    ("theirs", "level", "what"),
    [
        (settings(replace(SITE, zones=(LAWN,))), 2, "private zones (0 instead of 1)"),
        (settings(replace(SITE, zones=(replace(GARDEN, polygon=HUT), LAWN))), 2, "private zones"),
        (settings(replace(SITE, zones=(GARDEN, replace(LAWN, max_wait=9)))), 1, "zones"),
        (settings(replace(SITE, obstacle_heights=(2, None))), 1, "obstacles"),
        (settings(replace(SITE, area=SITE.area.buffer(1))), 1, "area"),
        (settings(replace(SITE, targets=())), 1, "targets (0 instead of 1)"),
        (settings(camera={"position": (15, 0)}), 1, "position (15.0, 0.0 instead of 0.0, 0.0)"),
        (settings(camera={"heading": 20, "fov": Disc(3)}), 1, "heading (20° instead of 0°), field of view"),
        (settings(rate=5, frame="odom"), 1, "rate (5 Hz instead of 2 Hz), frame (odom instead of map)"),
    ],
)
def test_each_difference_is_named(theirs, level, what):
    assert shared.disagreement(theirs, settings(), "us") == (level, f"its host disagrees with us about the {what}")


def test_the_same_site_written_in_another_way_is_no_difference(tmp_path):
    backwards = shapely.Polygon([(3, 3), (3, 2), (2, 2), (2, 3.0000001)])
    own_camera_only = replace(SITE, cameras=SITE.cameras[:1], obstacles=(SHED, backwards), zones=(LAWN, GARDEN))
    for theirs in (
        settings(own_camera_only, {"heading": 360}, frame="/map"),
        settings(load_site(saved(SITE, tmp_path))),
    ):
        assert theirs == settings()
    assert shared.disagreement(shared.from_text("an older release sends none"), settings(), "us") is None


def test_most_hosts_are_taken_to_be_right_except_about_a_missing_private_zone():
    outdated = settings(replace(SITE, zones=(LAWN,)))
    usual = shared.usual_settings([settings(rate=5), outdated, outdated])
    assert (usual["rate"], usual["private zones"]) == ("2 Hz", settings()["private zones"])
    assert "position" not in usual
