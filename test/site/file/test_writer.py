"""Writing a site file."""

import json

import jsonschema
import shapely
import yaml

from anaconda_ros.site import Aim, Camera, Disc, Ptz, Site, Target, Zone, load_site, save_site
from anaconda_ros.site.file import SCHEMA

from support.scenes import campus, mixed, saved
from support.site_inputs import FIELD


def test_a_saved_site_fits_the_schema_and_reads_back(tmp_path):
    site = mixed()
    path = saved(site, tmp_path)
    jsonschema.validate(yaml.safe_load(path.read_text()), json.loads(SCHEMA.read_text()))
    again = load_site(path)
    assert (again.cameras, again.area, again.obstacles) == (site.cameras, site.area, site.obstacles)


def test_a_rich_site_reads_back(tmp_path):
    site, again = campus(), load_site(saved(campus(), tmp_path))
    assert (again.cameras, again.zones, again.targets, again.origin) == (
        site.cameras,
        site.zones,
        site.targets,
        site.origin,
    )


def test_courtyards_weights_and_robots_read_back(tmp_path):
    camera = Camera("a", (1, 2), pose_topic="/robot/pose", pose_timeout=0.5)
    block = shapely.box(10, 10, 30, 30).difference(shapely.box(15, 15, 25, 25))
    site = Site(FIELD, (camera,), obstacles=(block,), targets=(Target((3, 4)),), ground_weight=0)
    again = load_site(saved(site, tmp_path))
    assert (again.cameras, again.obstacles, again.ground_weight) == (site.cameras, site.obstacles, 0)


def test_each_camera_has_one_line_and_what_all_share_is_a_default(tmp_path):
    cameras = Camera("a", (1, 2), label="two\nlines"), Camera("b", (3, 4), Disc(5), neighbors=1)
    assert saved(Site(FIELD, cameras), tmp_path).read_text().splitlines()[2:] == [
        "defaults:",
        "  range: 18.0",
        "  fov: {model: disc, directions: 8}",
        "cameras:",
        '  - {id: a, label: "two\\nlines", position: [1.0, 2.0], fov: {radius: 7.0}, neighbors: 3}',
        "  - {id: b, position: [3.0, 4.0], fov: {radius: 5}, neighbors: 1}",
    ]


def test_a_site_with_no_cameras_reads_back(tmp_path):
    again = load_site(saved(Site(FIELD, ()), tmp_path), needs_cameras=False)
    assert (again.area, again.cameras) == (FIELD, ())


def test_what_version_2_adds_reads_back(tmp_path):
    fixed = Ptz(height=3, lens_angle=90, presets=(Aim(0, -15, 2),))
    cameras = Camera("a", (1, 1), fixed), Camera("b", (2, 2), Ptz(), today=Aim(10, -30))
    area = shapely.MultiPolygon([shapely.box(0, 0, 5, 5), shapely.box(9, 0, 14, 5) - shapely.box(10, 1, 11, 2)])
    site = Site(area, cameras, zones=(Zone(shapely.box(0, 0, 1, 1), 0, "garden", private=True),))
    save_site(site, tmp_path / "site.yaml")
    again = load_site(tmp_path / "site.yaml")
    assert (again.cameras, again.zones) == (site.cameras, site.zones) and again.area.equals(area)
    assert "model: fixed, tilt: -15, zoom: 2" in (tmp_path / "site.yaml").read_text()
