"""The limits on options and columns."""

import json

import pytest

from anaconda_ros.importers.options import LIMITS
from anaconda_ros.site import Origin
from anaconda_ros.site.file import SCHEMA


@pytest.mark.parametrize("key", sorted(set(LIMITS) - {"heading", "bearing"}))
def test_the_limits_are_those_of_the_schema(key):
    schema = json.loads(SCHEMA.read_text())
    definitions = schema["definitions"]
    rule = (definitions | definitions["fov"]["properties"] | schema["properties"] | {"tilt": definitions["tilt"]})[key]
    rule = rule.get("else", rule)  # a density may also be a word
    assert LIMITS[key] == (rule["minimum"], rule["maximum"])


@pytest.mark.parametrize("flag", ["--t", "--ti", "--til", "--tilt", "--tilt-", "--tilt-s"])
def test_released_abbreviations_keep_their_meaning(imported, flag):
    site, _ = imported("x,y\n1,2\n", "--model", "ptz", flag, 3, "--le", 80)
    assert (site.cameras[0].fov.tilt_steps, site.cameras[0].fov.lens_angle) == (3, 80)


def test_a_tilt_that_is_read_otherwise_or_not_used_is_noted(imported):
    assert "read as --tilt-steps 3" in imported("x,y\n1,2\n", "--model", "ptz", "--tilt", 3)[1]
    assert "--tilt 3 is above the horizon" in imported("x,y\n1,2\n", "--model", "fixed", "--tilt", 3)[1]
    assert "--tilt was not used" in imported("x,y\n1,2\n", "--tilt", -30)[1]


def test_values_may_start_with_a_minus(imported):
    site, _ = imported("x,y\n1,2\n", "--origin", "-33.9,18.4", "--area", "-5,-5,5,5")
    assert (site.origin, site.area.bounds) == (Origin(-33.9, 18.4), (-5, -5, 5, 5))
