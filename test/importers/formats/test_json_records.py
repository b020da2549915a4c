"""Camera lists in JSON and GeoJSON."""

import json

import pytest

from support.site_inputs import (
    collection,
    feature,
    positions_of,
)


@pytest.mark.parametrize(
    "data",
    [
        {"gate": {"x": 1, "y": 2}, "dock": {"x": 3, "y": 4}},
        {
            "doors": [{"x": 9, "y": 9}],
            "site": {"cameras": [{"id": "gate", "xy": [1, 2]}, {"id": "dock", "xy": [3, 4]}]},
        },
        [{"id": "gate", "x": 1, "y": 2}, {"ID": "dock", "X": 3, "Y": 4}],
        [
            {"type": "Feature", "id": "gate", "properties": {"x": 1, "y": 2}},
            {"id": "dock", "properties": {"x": 3, "y": 4}},
        ],
    ],
    ids=["by id", "the list called cameras", "keys in any case", "features with no geometry"],
)
def test_records_are_found_in_each_layout(imported, data):
    site, _ = imported(json.dumps(data))
    assert [(camera.id, camera.position) for camera in site.cameras] == [("gate", (1, 2)), ("dock", (3, 4))]


def test_a_json_number_has_a_decimal_point_whatever_the_text_has(imported):
    site, _ = imported('[{"x": 1.234, "y": "20,5"}]', "--decimal", "comma")
    assert positions_of(site) == [(1.234, 20.5)]


def test_each_point_of_a_multi_point_is_a_camera(imported):
    site, _ = imported(collection(feature("mast", "MultiPoint", [[1, 2, 30], [3, 4, 30]])), "--crs", "metres")
    assert positions_of(site) == [(1, 2), (3, 4)]


def test_an_id_among_the_properties_wins_and_an_osm_id_is_no_rival(imported):
    own = feature("row_1", "Point", [1, 2], id="gate")
    osm = feature("node_7", "Point", [3, 4], **{"@id": "node/7"})
    site, _ = imported(collection(own, osm), "--crs", "metres")
    assert [camera.id for camera in site.cameras] == ["gate", "node_7"]


def test_a_feature_that_is_no_point_is_named(imported):
    _, said = imported(collection(feature("wall", "LineString", [[1, 2], [3, 4]])))
    assert "features[0]: its geometry is a linestring, not a point" in said


ARRAYS = [["gate", 1, 2], ["dock", "3", "4"]]
SOCRATA = {
    "meta": {
        "view": {
            "columns": [
                {"name": "id", "dataTypeName": "meta_data"},
                {"name": "Name", "dataTypeName": "text"},
                {"name": "Place", "subColumnTypes": ["x", "y"]},
            ],
            "approvals": [{"state": "approved"}],
        }
    },
    "data": [["row-1", "gate", [1, 2]], ["row-2", "dock", [3, 4]]],
}


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (SOCRATA, ()),
        (SOCRATA, ("--records", "data")),
        ({"columns": ["id", "x", "y"], "index": [0, 1], "data": ARRAYS}, ()),
        ({"result": {"fields": [{"id": "name"}, {"id": "x"}, {"id": "y"}], "records": ARRAYS}}, ()),
        ({"values": [["id", "x", "y", "remark"], *ARRAYS]}, ()),
        ([["id", "x", "y"], *ARRAYS], ()),
        ({"columns": ["id", "a", "b"], "rows": ARRAYS}, ("--x-column", "a", "--y-column", "b")),
    ],
    ids=["Socrata", "by name", "pandas", "CKAN", "Google Sheets", "at the top", "other names"],
)
def test_rows_may_be_arrays(imported, data, options):
    site, _ = imported(json.dumps(data), *options)
    assert [(camera.id, camera.position) for camera in site.cameras] == [("gate", (1, 2)), ("dock", (3, 4))]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"columns": ["id", "x", "y"], "data": [*ARRAYS, [5, 6]]}, "data[2]: not a row of 3 values"),
        ({"columns": ["x", "X", "y"], "data": ARRAYS}, "data: two columns are called 'x'"),
        ({"columns": ["id", "a", "b"], "data": ARRAYS}, "the columns are 'id', 'a', 'b'"),
    ],
)
def test_arrays_that_do_not_fit_their_columns_are_rejected(imported, data, message):
    site, said = imported(json.dumps(data))
    assert site is None and message in said


NAMES = ["id", "x", "y"]


@pytest.mark.parametrize(
    "data",
    [
        {"column_names": NAMES, "data": ARRAYS},
        {"meta": [{"name": name, "type": "String"} for name in NAMES], "data": ARRAYS},
        {"columns": [{"title": name} for name in NAMES], "data": ARRAYS},
        {"columns": [{"id": n + 1, "fieldName": name} for n, name in enumerate(NAMES)], "data": ARRAYS},
        {"cols": [{"id": "ABC"[n], "label": name} for n, name in enumerate(NAMES)], "rows": ARRAYS},
        {"columns": [{"name": name, "position": n} for n, name in enumerate(NAMES)], "data": ARRAYS},
        {"tags": ["roads", "safety", "cameras"], "names": NAMES, "data": ARRAYS},
        {"results": [{"series": [{"columns": NAMES, "values": ARRAYS}]}]},
    ],
)
def test_the_names_of_the_columns_may_be_anywhere(imported, data):
    site, _ = imported(json.dumps(data))
    assert [(camera.id, camera.position) for camera in site.cameras] == [("gate", (1, 2)), ("dock", (3, 4))]


def test_records_with_positions_win_over_a_table_beside_them(imported):
    content = json.dumps({"items": [{"id": "gate", "x": 1, "y": 2}], "outline": [["x", "y"], [0, 0], [9, 0], [9, 9]]})
    site, said = imported(content)
    assert [camera.id for camera in site.cameras] == ["gate"] and "not from outline; --records chooses" in said
    assert len(imported(content, "--records", "outline")[0].cameras) == 3


def test_a_table_without_positions_does_not_hide_a_mapping_of_cameras(imported):
    site, _ = imported(json.dumps({"gate": {"x": 1, "y": 2, "fields": ["pan", "tilt"], "presets": [[0, -20]]}}))
    assert [camera.id for camera in site.cameras] == ["gate"]


@pytest.mark.parametrize("data", [ARRAYS, {"data": ARRAYS}, {"columns": [*NAMES, "height"], "data": ARRAYS}])
def test_arrays_without_names_are_rejected_as_such(imported, data):
    site, said = imported(json.dumps(data))
    assert site is None and "rows are arrays of 3 values, and no list has their 3 names" in said


def test_quantized_topojson_is_rejected(imported):
    points = {"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [10, 20]}]}
    transform = {"scale": [1e-5, 1e-5], "translate": [24, 60]}
    site, said = imported(json.dumps({"type": "Topology", "transform": transform, "objects": {"cameras": points}}))
    assert site is None and "has a 'transform'" in said
