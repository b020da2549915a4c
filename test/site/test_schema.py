"""The site file's schema, from which the manual's reference of keys is generated."""

import json

import pytest

from anaconda_ros.site import Disc
from anaconda_ros.site.file.reader import SCHEMA

from support.site_inputs import load_text

RULES = json.loads(SCHEMA.read_text(encoding="utf-8"))
SITE_WITHOUT_OPTIONAL_KEYS = """
version: 2
area: [[0, 0], [9, 0], [9, 9]]
zones: [{polygon: [[0, 0], [1, 0], [1, 1]], weight: 2}]
targets: [{position: [5, 1]}]
cameras:
  - {id: disc, position: [1, 1], device: "onvif://camera", today: {tilt: -30}}
  - {id: ptz, position: [1, 1], fov: {model: ptz}}
  - {id: fixed, position: [1, 1], fov: {model: fixed}}
  - {id: presets, position: [1, 1], fov: {model: ptz, presets: [{tilt: -30}]}}
"""


def keys_of(rule, place=()):
    """Yield the place and the rule of every key below `rule`. A key's own text overrides that of its `$ref`."""
    for name, own in rule.get("properties", {}).items():
        yield (*place, name), resolved(own)
        yield from keys_of(resolved(own), (*place, name))
    for branch in ("items", "then", "else"):
        if isinstance(rule.get(branch), dict):
            yield from keys_of(resolved(rule[branch]), place)


def resolved(rule):
    return RULES["definitions"][rule["$ref"].split("/")[-1]] | rule if "$ref" in rule else rule


def test_every_key_has_a_description():
    keys = dict(keys_of(RULES))
    assert ("cameras", "fov", "presets", "tilt") in keys and ("area", "parts", "holes") in keys
    assert [place for place, rule in keys.items() if not rule.get("description", "").endswith(".")] == []


def test_each_stated_default_is_what_a_file_without_that_key_gets(tmp_path):
    site = load_text(tmp_path, SITE_WITHOUT_OPTIONAL_KEYS)
    disc, ptz, fixed, presets = site.cameras
    holders = {
        (): [site],
        ("zones",): site.zones,
        ("targets",): site.targets,
        ("cameras",): [disc],
        ("cameras", "today"): [disc.today],
        ("cameras", "device"): [disc.device],
        ("cameras", "fov"): [ptz.fov, disc.fov, *fixed.aims],
        ("cameras", "fov", "presets"): presets.aims,
    }
    stated = {place: rule["default"] for place, rule in keys_of(RULES) if "default" in rule}
    assert stated["cameras", "fov", "model"] == "disc" and isinstance(disc.fov, Disc)
    for (*parents, key), default in stated.items():
        if key != "model":
            place = tuple("cameras" if parent == "defaults" else parent for parent in parents)
            actual = next(getattr(holder, key) for holder in holders[place] if hasattr(holder, key))
            assert actual == pytest.approx(default, abs=1e-3), (*parents, key)
