"""Checking data against a JSON Schema, and saying what is wrong in a user's words."""

import difflib
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

Place = tuple[str | int, ...]  # the keys and indices that lead to a value, as in ("cameras", 3, "range")
Violation = tuple[Place, str]  # a place, and what is wrong there

_TYPE_NAMES = {
    "object": "a mapping of keys",
    "array": "a list",
    "number": "a number",
    "integer": "a whole number",
    "string": "text",
    "boolean": "true or false",
}
_DEMANDS = {
    "minimum": "must be at least {}",
    "maximum": "must be at most {}",
    "exclusiveMinimum": "must be above {}",
    "exclusiveMaximum": "must be below {}",
    "enum": "must be one of {}",
    "const": "must be {}",
    "maxLength": "must have at most {} characters",
}
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+")


def first_violation(data: Any, schema: Path) -> Violation | None:
    """Return the first place where the data breaks the JSON Schema in that file, or None if it is valid."""
    error = next(_validator(schema).iter_errors(data), None)
    if error is None:
        return None
    if error.validator == "additionalProperties":
        return _unknown_key(error)
    return tuple(error.absolute_path), _cause(error)


@cache
def _validator(schema: Path) -> Any:
    import jsonschema  # slow to import, and a random scene does not need it

    return jsonschema.Draft7Validator(json.loads(schema.read_text(encoding="utf-8")))


def _unknown_key(error: Any) -> Violation:
    known = list(error.schema["properties"])
    key = next(key for key in error.instance if key not in known)
    place = (*error.absolute_path, key)
    if key == "password":
        return place, "a password does not belong in this file; use password_env or password_file"
    similar = difflib.get_close_matches(key[:60], known, n=1)
    if similar:
        return place, f"unknown key; did you mean {similar[0]!r}?"
    return place, f"unknown key; the keys here are {', '.join(known)}"


def _cause(error: Any) -> str:
    rule = error.validator
    wanted = error.validator_value
    if rule == "required":
        missing = next(key for key in wanted if key not in error.instance)
        return f"the key {missing!r} is missing"
    if rule == "type":
        return _wrong_type(error)
    if rule in ("minItems", "maxItems"):
        return _wrong_length(error)
    if rule == "pattern":  # a title says in words what the pattern allows
        return f"must be {error.schema.get('title', wanted)}, not {_shown(error)}"
    if rule in _DEMANDS:
        return f"{_DEMANDS[rule].format(wanted)}, not {_shown(error)}"
    return str(error.message)[:200]


def _wrong_type(error: Any) -> str:
    wanted = error.validator_value
    types = [wanted] if isinstance(wanted, str) else wanted
    cause = f"must be {' or '.join(_TYPE_NAMES[name] for name in types)}, not {_shown(error)}"
    if isinstance(error.instance, str) and _DECIMAL_COMMA.fullmatch(error.instance):
        cause += "; write a decimal point"
    return cause


def _wrong_length(error: Any) -> str:
    if error.schema.get("minItems") == error.schema.get("maxItems"):
        bound = "exactly"
    elif error.validator == "minItems":
        bound = "at least"
    else:
        bound = "at most"
    count = error.validator_value
    entries = "entry" if count == 1 else "entries"
    return f"must have {bound} {count} {entries}, not {len(error.instance)}"


def _shown(error: Any) -> str:
    """Return the rejected value as text for a message, unless it may hold a password."""
    value = error.instance
    if value is None:
        return "nothing"
    about_a_device = "device" in error.absolute_path or "://" in repr(value)
    if about_a_device and isinstance(value, str | list | dict):  # it might hold a password
        return "what is given"
    return f"{value!r:.60}"
