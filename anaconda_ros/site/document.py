"""A YAML file as plain data that remembers its line numbers, so that errors can name the place."""

import difflib
import json
import math
import re
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from anaconda_ros.errors import InputError
from anaconda_ros.files import UNREADABLE, read_text

MAX_BYTES = 16 * 2**20
MAX_DEPTH = 16
MAX_VALUES = 2_000_000  # with aliases written out

Place = tuple[str | int, ...]

_TEXT_KEYS = ("id", "label", "name", "url", "username", "password", "password_env", "password_file")
_INTEGER = re.compile(r"[-+]?\d{1,18}", re.ASCII)
_FLOAT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?\.(nan|inf)", re.IGNORECASE)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_KINDS = {
    "object": "a mapping of keys",
    "array": "a list",
    "number": "a number",
    "integer": "a whole number",
    "string": "text",
    "boolean": "true or false",
}


class Document:
    """`data` holds the file's content. Scalars follow YAML 1.2: `no` is text, and `1e3` a number.

    A number in quotes is a number too, except under `text_keys`, where everything is text.
    """

    def __init__(self, path: str | Path, text_keys: tuple[str, ...] = _TEXT_KEYS) -> None:
        self.path = path
        self._text_keys = text_keys
        self._lines: dict[Place, int] = {}
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0
        try:
            self._events = yaml.parse(
                _tidied(read_text(path, MAX_BYTES, lenient=True)), getattr(yaml, "CSafeLoader", yaml.SafeLoader)
            )
            self.data = self._whole()
        except yaml.MarkedYAMLError as error:
            line = 1 + getattr(error.problem_mark, "line", 0)
            hint = "; indent with spaces, not tabs" if "cannot start any token" in str(error) else ""
            raise InputError(f"{path}:{line}: not valid YAML: {error.problem}{hint}") from None
        except yaml.YAMLError as error:
            raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None

    def error(self, place: Place, cause: str) -> InputError:
        """An error such as `site.yaml:12: cameras[3].range: …`."""
        known = (place[:n] for n in range(len(place), -1, -1) if place[:n] in self._lines)
        line = self._lines.get(next(known, ()), 1)
        name = "".join(f"[{p}]" if isinstance(p, int) else f".{p:.60}" for p in place).lstrip(".")
        return InputError(f"{self.path}:{line}: {name}{': ' if name else ''}{cause}")

    def validate(self, schema: Path) -> None:
        """Refuse data that the JSON Schema in that file refuses."""
        error = next(_validator(schema).iter_errors(self.data), None)
        if error is not None:
            raise self.error(*_explain(error))

    def _whole(self) -> Any:
        documents = [self._value(next(self._events), ()) for e in self._events if _starts_document(e)]
        documents = [document for document in documents if document is not None]
        if len(documents) != 1:
            raise self.error((), "holds more than one YAML document" if documents else "the file is empty")
        return documents[0]

    def _value(self, event: Any, place: Place) -> Any:
        self._lines.setdefault(place, _line(event))
        before = self._values
        self._values += 1
        if len(place) > MAX_DEPTH:
            raise self.error(place[:2], f"nested deeper than the limit of {MAX_DEPTH} levels")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self.error(place, f"the anchor &{event.anchor} is not defined before this place")
            value, size = self._anchors[event.anchor]
            self._values += size
        else:
            if isinstance(event, yaml.ScalarEvent):
                value = self._scalar(event, place)
            elif isinstance(event, yaml.SequenceStartEvent):
                value = [self._value(item, (*place, n)) for n, item in enumerate(self._items())]
            else:
                value = self._mapping(place)
            if event.anchor:
                self._anchors[event.anchor] = value, self._values - before
        if self._values > MAX_VALUES:
            raise self.error(place[:2], f"holds more than the limit of {MAX_VALUES:,} values")
        return value

    def _items(self) -> Any:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _mapping(self, place: Place) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for event in self._items():
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(place, "a key must be plain text")
            key = event.value.strip().lower()
            self._lines[(*place, key)] = _line(event)
            if key in mapping:
                raise self.error((*place, key), "this key is given twice")
            mapping[key] = self._value(next(self._events), (*place, key))
        merged = mapping.pop("<<", [])
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise self.error((*place, "<<"), "only mappings can be merged")
            mapping = other | mapping
        return mapping

    def _scalar(self, event: Any, place: Place) -> Any:
        text = event.value
        if event.tag not in (None, "!", *(f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float"))):
            raise self.error(place, f"the YAML tag {event.tag:.60} is not allowed")
        if UNREADABLE in text:
            raise self.error(place, "is not UTF-8 text; save the file as UTF-8")
        if place and place[-1] in self._text_keys:
            return text
        text = text.strip()
        if _INTEGER.fullmatch(text):
            return int(text)
        if _FLOAT.fullmatch(text) and math.isfinite(float(text)):
            return float(text)
        if _FLOAT.fullmatch(text) or _NOT_FINITE.fullmatch(text):
            raise self.error(place, f"must be a finite number, not {text:.40}")
        return _WORDS.get(text.lower(), text.lower() if place and place[-1] in ("model", "density") else text)


def _tidied(text: str) -> str:
    """Undo what editors, web pages and chats do to YAML. Line numbers stay."""
    text = re.sub(r"(?m)^```\w*[ \t]*\r?$", "", text.replace("\N{NO-BREAK SPACE}", " "))
    if not re.search(r"(?m)^ +[^\s#]", text):  # indented with tabs alone
        text = re.sub(r"(?m)^\t+", lambda tabs: "  " * len(tabs[0]), text)
    return text


def _line(event: Any) -> int:
    return event.start_mark.line + 1


def _starts_document(event: Any) -> bool:
    return isinstance(event, yaml.DocumentStartEvent)


@cache
def _validator(schema: Path) -> Any:
    import jsonschema

    return jsonschema.Draft7Validator(json.loads(schema.read_text(encoding="utf-8")))


def _explain(error: Any) -> tuple[Place, str]:
    """A schema's complaint in a user's words."""
    place: Place = tuple(error.absolute_path)
    rule, wanted, value = error.validator, error.validator_value, error.instance
    shown = "nothing" if value is None else f"{value!r:.60}"
    if "device" in place or "://" in repr(value):  # it might hold a password
        shown = "what is given" if isinstance(value, str | list | dict) else shown
    if rule == "additionalProperties":
        known = list(error.schema["properties"])
        key = next(key for key in value if key not in known)
        close = difflib.get_close_matches(key[:60], known, 1)
        if key == "password":
            return (*place, key), "a password does not belong in this file; use password_env or password_file"
        hint = f"did you mean {close[0]!r}?" if close else f"the keys here are {', '.join(known)}"
        return (*place, key), f"unknown key; {hint}"
    if rule == "required":
        return place, f"the key {next(key for key in wanted if key not in value)!r} is missing"
    if rule == "type":
        kinds = " or ".join(_KINDS[kind] for kind in ([wanted] if isinstance(wanted, str) else wanted))
        comma = isinstance(value, str) and re.fullmatch(r"-?\d+,\d+", value)
        return place, f"must be {kinds}, not {shown}" + ("; write a decimal point" if comma else "")
    if rule in ("minItems", "maxItems"):
        least, most = error.schema.get("minItems"), error.schema.get("maxItems")
        bound = "exactly" if least == most else "at least" if rule == "minItems" else "at most"
        return place, f"must have {bound} {wanted} {'entry' if wanted == 1 else 'entries'}, not {len(value)}"
    words = {
        "minimum": f"must be at least {wanted}",
        "maximum": f"must be at most {wanted}",
        "exclusiveMinimum": f"must be above {wanted}",
        "exclusiveMaximum": f"must be below {wanted}",
        "enum": f"must be one of {wanted}",
        "const": f"must be {wanted}",
        "maxLength": f"must have at most {wanted} characters",
        "pattern": f"must be {error.schema.get('title', wanted)}",
    }
    return place, f"{words[rule]}, not {shown}" if rule in words else str(error.message)[:200]
