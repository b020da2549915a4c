"""The JSON of ArcGIS."""

import json

import pyproj
import pytest
import shapely

from anaconda_ros.errors import InputError

from support.map_files import CAMERAS, HALL, assert_cameras, ground_area, load, projected, saved
from support.site_inputs import CLEAN, positions_of


def points(crs, **members):
    places = {name: projected(point, crs) for name, point in CAMERAS.items()}
    return [
        {"attributes": {"name": name}, "geometry": {"x": at.x, "y": at.y, **members}} for name, at in places.items()
    ]


@pytest.mark.parametrize(
    ("reference", "crs"),
    [
        ({"wkid": 102100}, 3857),
        ({"wkid": 999_999, "latestWkid": 2056}, 2056),
        ({"wkid": 102013.0}, "ESRI:102013"),
        ({"wkt": pyproj.CRS(32632).to_wkt("WKT1_ESRI")}, 32632),
    ],
    ids=["Web Mercator", "latest", "ESRI", "wkt"],
)
def test_the_spatial_reference_is_honoured_at_the_top_or_in_each_point(tmp_path, reference, crs):
    at_the_top = {"spatialReference": reference, "features": points(crs)}
    in_each = {"features": points(crs, spatialReference=reference)}
    for data in (at_the_top, in_each):
        assert_cameras(load(saved(tmp_path / "a.json", json.dumps(data)), records="features")[0])


def test_with_no_reference_x_and_y_are_metres(tmp_path):
    site, _ = load(saved(tmp_path / "a.json", json.dumps({"features": [{"geometry": {"x": 1, "y": 2}}]})))
    assert positions_of(site) == [(1, 2)]


def test_rings_are_outlines_or_holes_by_their_direction(tmp_path):
    kiosk = shapely.box(8.54055, 47.37045, 8.54065, 47.37055)  # in the hall's courtyard
    hall, inner = (shapely.geometry.polygon.orient(projected(shape, 3857), -1) for shape in (HALL, kiosk))
    rings = [list(ring.coords) for ring in (hall.interiors[0], inner.exterior, hall.exterior)]
    data = {"spatialReference": {"wkid": 102100}, "features": [{"geometry": {"rings": rings}}]}
    obstacles = saved(tmp_path / "a.json", json.dumps(data | {"exceededTransferLimit": True}))
    site, notes = load(saved(tmp_path / "a.csv", CLEAN), obstacles=obstacles)
    assert [shape.area for shape in site.obstacles] == pytest.approx([ground_area(kiosk), ground_area(HALL)], rel=1e-3)
    assert "more features than it sent" in notes


def test_options_may_name_a_field_with_or_without_its_nesting(tmp_path):
    path = saved(tmp_path / "a.json", json.dumps({"spatialReference": {"wkid": 3857}, "features": points(3857)}))
    for name in ("name", "attributes.name"):
        assert load(path, columns={"id": name})[0].cameras[0].id in CAMERAS
        assert load(path, ignore_columns=(name,))[0].cameras[0].id == "cam_01"


@pytest.mark.parametrize("reference", [{"spatialReference": {"wkid": 3857}}, {}])
def test_quantized_coordinates_are_rejected(tmp_path, reference):
    transform = {"originPosition": "upperLeft", "scale": [0.5, 0.5], "translate": [950_000, 6_000_000]}
    data = {"transform": transform, "features": [{"geometry": {"x": 10, "y": 20}}], **reference}
    path = saved(tmp_path / "a.json", json.dumps(data))
    with pytest.raises(InputError, match=r"a\.json: has a 'transform'"):
        load(path)
    with pytest.raises(InputError, match=r"a\.json: has a 'transform'"):
        load(saved(tmp_path / "a.csv", CLEAN), obstacles=path)
