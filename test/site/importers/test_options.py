"""The limits on options and columns."""

import json

import pytest

from anaconda_ros.site.file import SCHEMA
from anaconda_ros.site.importers.options import LIMITS


@pytest.mark.parametrize("key", sorted(set(LIMITS) - {"heading", "bearing"}))
def test_the_limits_are_those_of_the_schema(key):
    definitions = json.loads(SCHEMA.read_text())["definitions"]
    rule = (definitions | definitions["fov"]["properties"])[key]
    rule = rule.get("else", rule)  # a density may also be a word
    assert LIMITS[key] == (rule["minimum"], rule["maximum"])
