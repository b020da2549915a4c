import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.report.render.exports import aims_csv, footprints_geojson
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.site import Aim, Footprint, Origin
from anaconda_ros.site.view import View

from support.replays import replayed
from support.results import planned
from support.scenes import campus, row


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


def test_a_row_says_where_the_camera_is_on_earth():
    site = replace(row(0), origin=Origin(60.2, 24.9))
    scene = Scene(site, replayed({"a": View((0.0, 0.0), 0, Aim(-1e-9, -20))}))
    (found,) = csv.DictReader(io.StringIO(aims_csv(scene)))
    assert (found["latitude"], found["longitude"], found["pan"]) == ("60.2", "24.9", "0.0")
    assert json.loads(footprints_geojson(scene))["units"] == "degrees"


def test_a_footprint_stays_valid_when_rounding_closes_a_thin_shadow():
    slit = shapely.box(0, 0, 10, 10).difference(shapely.box(5, 5, 5.00001, 11))
    content = json.loads(
        footprints_geojson(Scene(row(0), replayed({"a": View((0.0, 0.0), footprint=Footprint(slit))})))
    )
    shape = shapely.geometry.shape(content["features"][0]["geometry"])
    assert shape.is_valid and shape.area == pytest.approx(100) and content["units"] == "metres"


def test_the_bearing_is_the_last_column_and_a_property():
    scene = Scene(row(0, 5, heading=120), replayed({"a": View((0.0, 0.0), 0, Aim(10, -20)), "b": View((5.0, 0.0))}))
    lines = [line.split(",") for line in aims_csv(scene).splitlines()]
    assert lines[0][-4:] == ["pan", "tilt", "zoom", "bearing"] and [line[-1] for line in lines[1:]] == ["340.0", ""]
    features = json.loads(footprints_geojson(scene))["features"]
    assert [feature["properties"]["bearing"] for feature in features] == [340, None]
