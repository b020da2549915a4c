"""`anaconda-ros import`: camera lists, against geodesic distances and the files' own numbers."""

import itertools
import json
import math

import pyproj
import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.site import Camera, Site, load_site, paper_scene
from anaconda_ros.site.importers import save_checked

PLACES = {"gate": (8.5401, 47.3702), "yard": (8.5412, 47.3707), "dock": (8.5395, 47.3711)}
CLEAN = "id,lon,lat\n" + "".join(f"{name},{lon},{lat}\n" for name, (lon, lat) in PLACES.items())
RECORDS = [{"id": name, "lon": lon, "lat": lat} for name, (lon, lat) in PLACES.items()]
GEOD = pyproj.Geod(ellps="WGS84")


def points(places, **members):
    features = [
        {"type": "Feature", "id": k, "geometry": {"type": "Point", "coordinates": v}} for k, v in places.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


@pytest.fixture
def imported(cli, tmp_path):
    """Imports this content: (the site or None, all that was printed)."""

    def run(content, *options):
        source, target = tmp_path / "cameras.txt", tmp_path / "site.yaml"
        source.write_bytes(content.encode() if isinstance(content, str) else content)
        target.unlink(missing_ok=True)
        code, out, err = cli("import", source, "-o", target, *options)
        assert (code, target.exists()) in ((0, True), (2, False))
        assert code == 0 or err.count("\n") == 1
        return load_site(target) if code == 0 else None, out + err

    return run


def test_degrees_keep_geodesic_distances_and_directions(imported):
    site, said = imported(CLEAN)
    for a, b in itertools.combinations(site.cameras, 2):
        azimuth, _, distance = GEOD.inv(*PLACES[a.id], *PLACES[b.id])
        east, north = (q - p for p, q in zip(a.position, b.position, strict=True))
        assert math.hypot(east, north) == pytest.approx(distance, abs=0.002)
        assert math.degrees(math.atan2(east, north)) == pytest.approx(azimuth, abs=0.01)
    assert site.cameras[0].range == 28
    assert "--range" in said and "--area" in said and not site.warnings()


def test_a_site_across_the_180th_meridian(imported):
    site, _ = imported("lat,lon\n-16.8001,179.9995\n-16.8001,-179.9995\n")
    distance = GEOD.inv(179.9995, -16.8001, -179.9995, -16.8001)[2]
    assert site.cameras[0].distance(site.cameras[1].position) == pytest.approx(distance, abs=0.002)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Cameras, north site\n\n" + CLEAN.replace("\n", ",,\n,,,,\n"),
        CLEAN.replace("id,lon,lat", " Camera ID , LONGITUDE (deg),GPS_Latitude"),
        CLEAN.replace("\n", ",Северные ворота\n").encode("cp1251"),
        "lat,id,lon\n47°22'12.72\"N,gate,8°32'24.36\"E\n47.3707 N,yard,E 8.5412\n47 22.266,dock,8.5395°\n",
        json.dumps(RECORDS),
        json.dumps([record | {"note": "表"} for record in RECORDS], ensure_ascii=False).encode("shift_jis"),
        json.dumps({"count": 3, "items": [{"id": r["id"], "gps": r | {"id": 0}} for r in RECORDS]}),
        "\n".join(map(json.dumps, RECORDS)),
        points(PLACES),
        points(PLACES, crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
    ],
    ids=lambda content: "",
)
def test_files_as_people_save_them_give_the_same_site(imported, content):
    clean, (site, said) = imported(CLEAN)[0], imported(content)
    assert site, said
    assert (site.cameras, site.origin, site.area) == (clean.cameras, clean.origin, clean.area)


def test_a_named_crs(imported):
    project = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}
    site, _ = imported(points({name: project(*place) for name, place in PLACES.items()}, crs=crs))
    assert site.cameras == imported(CLEAN)[0].cameras


@pytest.mark.parametrize(
    ("content", "cause", "options"),
    [
        (CLEAN.replace("lon,lat", "x,y"), ":2: positions such as", ("--crs", "degrees")),
        ("lat,lon\n139.7001,35.6001\n139.7003,35.6004\n", "swapped", ("--swap-axes",)),
        ("id,u,v\na,1,2\n", "'u', 'v'", ("--x-column", "U", "--y-column", "v")),
        ('x,y\n"1,234",5\n', ":2: x: '1,234'", ("--decimal", "comma")),
        ("x;y\n1.234;5,5\n", ":2: x: '1.234'", ("--decimal", "comma")),
        (CLEAN + "lost,,\n", ":5: no position", ("--skip-bad-rows",)),
        (CLEAN + "lost,8,54,47,37\n", ":5: 5 cells", ("--skip-bad-rows",)),
        ("id,x,y\na,1,2\nTotal,1,2\n", ":3: looks like a row of totals", ("--skip-bad-rows",)),
        (CLEAN + "lost,8.54,473.7\n", ":5: (8.54, 473.7)", ("--skip-bad-rows",)),
        ("id,x,y\nВорота,1,2\n".encode("cp1251"), ":2:", ("--encoding", "cp1251")),
        ("id,x,y\nWjazd główny,1,2\n".encode("cp1250"), ":2:", ("--encoding", "cp1250")),
        ("x,y,height\n1,2,tall\n", ":2: height: 'tall'", ("--ignore-column", "height")),
        ("x,y,heading,bearing\n1,2,3,4\n", "a heading and a bearing", ("--bearing-column", "bearing")),
        (points({"a": [10, 20], "b": [30, 25]}), "too round", ("--crs", "metres")),
        (json.dumps({"new": RECORDS, "old": RECORDS}), "new, old", ("--records", "new")),
    ],
    ids=lambda value: "",
)
def test_what_is_ambiguous_names_the_option_that_settles_it(imported, content, cause, options):
    site, said = imported(content)
    assert site is None and cause in said and options[0] in said
    site, said = imported(content, *options)
    assert site and ("skipped line" in said) == (options == ("--skip-bad-rows",))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("id,x,y\n", "no cameras"),
        ("[" * 100_000, "nested deeper"),
        ('[{"x": 1,\n "y": }]', ":2: not valid JSON"),
        ('[{"x": 1, "y": 2}, {"x": NaN, "y": 2}]', "[1]: no position"),
        ('x,y,note\n1,2,"open\n3,4,next\n', ":2: a quote"),
        ("x,y,x\n1,2,3\n", "both"),
        ("x,y\n1e300,2\n", "limit"),
        (b"PK\x03\x04", "workbook"),
    ],
    ids=lambda value: "",
)
def test_bad_files_are_refused(imported, content, cause):
    site, said = imported(content)
    assert site is None and cause in said


def test_western_text_is_read_with_a_note(imported):
    site, said = imported("id;x;y;Höhe\nSüdtor;1.200,5;2;3\n".encode("cp1252"), "--height-column", "höhe")
    camera = site.cameras[0]
    assert (camera.id, camera.label, camera.position, camera.fov.height) == ("Sudtor", "Südtor", (1200.5, 2), 3)
    assert "Windows-1252" in said and "--encoding" in said


def test_ids_are_made_legal_and_distinct_and_a_pole_keeps_all(imported):
    names = ["a-1", "a_1", "a_1", "a_1_2", "007", "門", "", "true", "x" * 70]
    site, said = imported("id,x,y\n" + "".join(f"{name},5,5\n" for name in names))
    ids = ["a_1_3", "a_1", "a_1_4", "a_1_2", "cam_007", "cam_06", "cam_07", "true", "x" * 64]
    assert [camera.id for camera in site.cameras] == ids
    assert all(name in (camera.id, camera.label) for name, camera in zip(names, site.cameras, strict=True))
    assert "share a position" in said and "'a_1' (line 4)" in said


def test_a_cameras_own_values_override_the_options(imported):
    rows = "x,y,Azimuth,Height (ft),range,neighbours\n0,0,0,10,12,1\n9,0,SW,4 m,,\n9,9,,,,\n"
    site, _ = imported(rows, "--model", "ptz", "--height", 6, "--distance", 25, "--neighbors", 2)
    values = [(c.heading, c.fov.height, c.range, c.neighbors) for c in site.cameras]
    assert values == [(90, 3.048, 12, 1), (-135, 4, 50, 2), (0, 6, 50, 2)]
    assert "--model ptz" in imported(rows, "--distance", 25)[1]


@pytest.mark.parametrize(("row", "hint"), [("far,0,0", "check its"), ("far,47.3705,8.5404", "swapped")])
def test_a_far_outlier_is_named_and_kept_out_of_the_area(imported, row, hint):
    site, said = imported(CLEAN + row)
    assert "far (line 5) is a far outlier" in said and hint in said
    assert len(site.cameras) == 4 and site.area.area < 200**2


def test_bounds_are_in_the_cameras_coordinates(imported):
    site, _ = imported(CLEAN, "--area", "8.539,47.37,8.542,47.372")
    truth = GEOD.polygon_area_perimeter([8.539, 8.542, 8.542, 8.539], [47.37, 47.37, 47.372, 47.372])[0]
    assert site.area.area == pytest.approx(truth, rel=1e-4)
    assert imported("x,y\n1,2\n", "--area", "-5,-5,5,5")[0].area.bounds == (-5, -5, 5, 5)


def test_nothing_is_overwritten_unasked(cli, tmp_path):
    source, target = tmp_path / "cameras.csv", tmp_path / "site.yaml"
    source.write_text(CLEAN)
    target.write_text("mine")
    code, _, err = cli("import", source, "-o", target)
    assert code == 2 and "--force" in err
    assert cli("import", source, "-o", source, "--force")[0] == 2
    with pytest.raises(InputError, match="not written"):
        save_checked(Site(paper_scene().area, (Camera("no good", (0, 0)),)), target, overwrite=True)
    assert (source.read_text(), target.read_text(), len(list(tmp_path.iterdir()))) == (CLEAN, "mine", 2)
    code, out, _ = cli("import", source, "-o", target, "--force", "--json")
    assert code == 0 and [camera["id"] for camera in out["cameras"]] == list(PLACES) and out["notes"]
