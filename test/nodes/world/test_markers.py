import math

import numpy as np
import pytest
import shapely
import yaml
from visualization_msgs.msg import Marker, MarkerArray

from anaconda_ros.nodes.world.markers import MarkerBuilder, triangles

from support.scenes import ROOT, campus, mixed, saved


def obeys_rviz(markers):
    names = [(marker.ns, marker.id) for marker in markers]
    assert len(set(names)) == len(names)
    for marker in markers:
        q, scale = marker.pose.orientation, marker.scale
        assert marker.header.frame_id == "map"
        assert math.hypot(q.x, q.y, q.z, q.w) == 1
        assert min(scale.x, scale.y, scale.z, marker.color.a) > 0
        assert np.isfinite([(p.x, p.y, p.z) for p in [*marker.points, marker.pose.position]]).all()
        if marker.action == Marker.ADD:
            count = len(marker.points)
            assert {
                Marker.TRIANGLE_LIST: count and count % 3 == 0,
                Marker.ARROW: count == 2 and marker.points[0] != marker.points[1],
                Marker.LINE_STRIP: count >= 2,
                Marker.SPHERE_LIST: count >= 1,
                Marker.TEXT_VIEW_FACING: marker.text,
            }[marker.type]


@pytest.mark.parametrize("seed", range(3))
def test_triangles_tile_their_shape(seed):
    site = mixed(seed)
    for shape in [
        site.ground,
        *site.obstacles,
        *(footprint.shape for own in site.actions for footprint in own),
    ]:
        faces = shapely.polygons(np.array(triangles(shape)).reshape(-1, 3, 2))
        assert shapely.area(faces).sum() == pytest.approx(shape.area, rel=1e-5, abs=1e-9)
        assert shapely.area(shapely.difference(faces, shape)).sum() < 1e-3


def test_an_empty_scene_obeys_rviz():
    obeys_rviz(MarkerBuilder(mixed(obstacles=False), "map").build({}, {}, "round 1").markers)


def test_the_world_publishes_the_scene_that_our_rviz_file_shows(ros, tmp_path):
    display, _ = yaml.safe_load((ROOT / "config/anaconda.rviz").read_text())["Visualization Manager"]["Displays"]
    ros.run(saved(campus(), tmp_path), "--rate", 5)
    arrays = ros.collect(MarkerArray, display["Topic"]["Value"])
    ros.until(lambda: arrays and any(m.ns == "links" for m in arrays[-1].markers))  # the first may show one camera
    markers = arrays[-1].markers
    obeys_rviz(markers)
    assert markers[0].action == Marker.DELETEALL
    assert {m.ns for m in markers[1:]} == {
        "area",
        "obstacles",
        "zones",
        "targets",
        "cameras",
        "footprints",
        "links",
        "score",
    }
