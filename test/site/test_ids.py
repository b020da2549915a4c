"""What a camera's id may look like."""

import itertools
import json

import jsonschema

from anaconda_ros.site.file import SCHEMA
from anaconda_ros.site.ids import is_id


def test_is_id_agrees_with_the_schema():
    rule = json.loads(SCHEMA.read_text())["properties"]["cameras"]["items"]["properties"]["id"]
    schema = jsonschema.Draft7Validator(rule)
    short = ["".join(letters) for length in range(5) for letters in itertools.product("aZ7_-é\n", repeat=length)]
    names = [*short, "a" * 64, "a" * 65]
    assert [name for name in names if is_id(name) != schema.is_valid(name)] == []
    assert is_id("cam_07") and not is_id("7")
