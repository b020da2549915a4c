"""The page of the site file's keys, made from its JSON schema."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from scripts.reference.markdown import code_list, prose

INTRODUCTION = """\
# Site file keys

[The site file](site-file.md) explains these keys with examples. Lengths are in metres, and angles in degrees.
x points east, and y north. A mapping is a set of further keys, and a pair is a list of two numbers."""

Schema = dict[str, Any]
SCHEMA: Schema = json.loads(Path("anaconda_ros/site/site.schema.json").read_text(encoding="utf-8"))
LARGE = 1e6  # a limit of this size only guards against mistakes, and is not shown


def blocks() -> Iterator[str]:
    yield INTRODUCTION
    # A mapping that several keys share, such as `fov`, gets one section. The list grows while it is read.
    sections = [("Top level", SCHEMA)]
    for title, mapping in sections:
        yield f"## {title}"
        keys = {name: _resolved(value) for name, value in mapping["properties"].items()}
        if title == "defaults":
            yield f"Any of these keys of [cameras](#cameras): {code_list(keys)}."
            continue
        entries = []
        for name, key in keys.items():
            values = _values(key)
            if inner := _mapping_in(key):
                if not any(inner["properties"] == known["properties"] for _, known in sections):
                    sections.append((name, inner))
                section = next(heading for heading, known in sections if inner["properties"] == known["properties"])
                values = re.sub("mappings?", rf"[\g<0>](#{section})", values)
            default = "; required" if name in mapping.get("required", ()) else _default(key)
            entries.append(f"- `{name}` ({values}{default}): {prose(key['description'])}")
        yield "\n".join(entries)


def _resolved(schema: Schema) -> Schema:
    """Merge a schema with the definition that it refers to. Its own description and default win."""
    own = {name: value for name, value in schema.items() if name != "$ref"}
    if "$ref" not in schema:
        return own
    return _resolved(SCHEMA["definitions"][schema["$ref"].rpartition("/")[2]]) | own


def _forms(schema: Schema) -> list[Schema]:
    """Return the forms that a value may take, which the schema gives as `if`, `then` and `else`."""
    schema = _resolved(schema)
    return [*_forms(schema["else"]), *_forms(schema["then"])] if "if" in schema else [schema]


def _mapping_in(schema: Schema) -> Schema | None:
    """Return the mapping that this value is, or is a list of. Alternative mappings are merged."""
    forms = _forms(schema)
    mappings = [form for form in forms if "properties" in form]
    if len(mappings) > 1:
        return {"properties": {name: key for form in mappings for name, key in form["properties"].items()}}
    if mappings:
        return mappings[0]
    items = forms[0].get("items")
    return _mapping_in(items) if isinstance(items, dict) else None


def _values(schema: Schema) -> str:
    return " or ".join(dict.fromkeys(_value(form) for form in _forms(schema)))


def _value(form: Schema) -> str:
    if "enum" in form:
        return code_list(form["enum"])
    if "properties" in form:
        return "mapping"
    if form["type"] == "array":
        if _mapping_in(form):
            return "list of mappings"
        return "pair" if form.get("maxItems") == 2 else "list"
    if form["type"] in ("number", "integer"):
        return _range(form) if form["type"] == "number" else f"integer, {_range(form)}"
    return {"string": "text", "boolean": "`true`, `false`"}[form["type"]]


def _range(number: Schema) -> str:
    if "exclusiveMinimum" in number:
        return f"> {number['exclusiveMinimum']}"
    if number["maximum"] >= LARGE:
        return f"≥ {number['minimum']}"
    return f"{number['minimum']} to {number['maximum']}"


def _default(schema: Schema) -> str:
    if schema.get("default", "") == "":
        return ""
    return "; default `" + json.dumps(schema["default"]).strip('"') + "`"
