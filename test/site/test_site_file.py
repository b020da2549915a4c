import json

import jsonschema
import pytest
import yaml

from anaconda_ros.errors import InputError
from anaconda_ros.files import write_atomic
from anaconda_ros.site import Disc, load_site
from anaconda_ros.site.file import SCHEMA

from support.scenes import mixed, saved

GOOD = """\
version: 1
area: [[0, 0], [100, 0], [100, 100], [0, 100]]
obstacles:
  - [[40, 40], [50, 40], [50, 50], [40, 50]]
defaults:
  fov: {model: disc, radius: 7, directions: 8}
  range: 18
  neighbors: 3
cameras:
  - {id: cam_00, position: [12.5, 40.0], range: 17.2}
  - {id: no, position: [3e1, 40.0], fov: {radius: 5}}
"""


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "site.yaml").write_bytes(text.encode(encoding))
    return load_site(tmp_path / "site.yaml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_own_keys_override_defaults(tmp_path, encoding):
    site = load(tmp_path, GOOD.replace("\n", "\r\n"), encoding)
    first, second = site.cameras
    assert (first.range, first.fov, second.range, second.fov) == (17.2, Disc(7, 8), 18, Disc(5, 8))
    assert (second.id, second.position) == ("no", (30, 40))
    assert site.candidates == [[], [0]]  # 17.5 m apart, so the link runs one way
    assert site.ground.area == 9900


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("range: 17.2", "rnage: 17.2", r":10: cameras\[0\].rnage: unknown key; did you mean 'range'"),
        ("id: no", "id: cam_00", r":11: cameras\[1\].id: duplicate id 'cam_00'"),
        ("id: no", "id: cam-1", r":11: cameras\[1\].id: must be a ROS name"),
        ("id: no", "id: 007", "ROS name.*'007'"),
        ("id: no", 'id: "a\\n"', "ROS name"),
        ("12.5", ".nan", r":10: cameras\[0\].position\[0\]: must be a finite number"),
        ("12.5", "1e999", "finite number"),
        ("12.5, ", "", "position: must have exactly 2 entries"),
        ("range: 18", "range: 18,5", ":7: defaults.range: must be a number.*decimal point"),
        ("neighbors: 3", "neighbors: true", "must be a whole number"),
        ("radius: 7", "radius: -7", ":6: defaults.fov.radius: must be at least"),
        ("[100, 0], [100, 100]", "[100, 100], [100, 0]", ":2: area: .*Self-intersection"),
        ("[50, 40], [50, 50], [40, 50]", "[41, 41], [42, 42]", r":4: obstacles\[0\]: .*one line"),
        ("[40, 40], [50, 40], [50, 50], [40, 50]", "[-1, -1], [300, -1], [-1, 300]", "no ground"),
        ("version: 1", "version: 2", ":1: version: this release reads version 1"),
        ("version: 1\n", "", "'version' is missing"),
        ("  range: 18", "  range: 18\n  range: 19", ":8: defaults.range: this key is given twice"),
        ("  range: 18", "\trange: 18", ":7: not valid YAML"),
        ("range: 18", "range: !!python/name:os.system", "tag"),
        ("range: 18", "range: " + "[" * 50, "nested deeper"),
        ("range: 18", "range: &a [*a]", "anchor"),
        (GOOD, "", "empty"),
        (GOOD[GOOD.index("cameras:") :], "cameras: []", ":9: cameras: must have at least 1"),
        (GOOD, "\0\0\0", "not valid YAML"),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_errors_name_the_place_and_the_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"site.yaml.*{message}"):
        load(tmp_path, GOOD.replace(old, new))


def test_an_alias_bomb_is_refused(tmp_path):
    levels = [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]" for n in range(1, 12)]
    with pytest.raises(InputError, match="limit of 2,000,000 values"):
        load(tmp_path, "\n".join(["l0: &l0 x", *levels]))


def test_a_saved_site_fits_the_schema_and_reads_back(tmp_path):
    site = mixed()
    path = saved(site, tmp_path)
    jsonschema.validate(yaml.safe_load(path.read_text()), json.loads(SCHEMA.read_text()))
    again = load_site(path)
    assert (again.cameras, again.area, again.obstacles) == (site.cameras, site.area, site.obstacles)


def test_check_summarises_or_gives_one_message(tmp_path, cli):
    (tmp_path / "s.yaml").write_text(GOOD.replace("[3e1, 40.0]", "[45, 45]"))
    code, summary, _ = cli("check", tmp_path / "s.yaml", "--json")
    assert (code, summary["cameras"][0]["position"]) == (0, [12.5, 40])
    assert summary["warnings"] == ["no stands more than 1 m inside an obstacle, and sees nothing"]
    code, out, err = cli("check", tmp_path / "missing.yaml", "--json")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "missing.yaml" in err


def test_a_failed_write_leaves_nothing(tmp_path):
    (tmp_path / "taken").mkdir()
    with pytest.raises(InputError, match="taken: cannot be written"):
        write_atomic(tmp_path / "taken", "text")
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]
