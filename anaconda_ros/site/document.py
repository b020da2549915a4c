"""A YAML file as plain data that remembers its line numbers, so that errors can name the place.

PyYAML's own loader forgets the lines, follows YAML 1.1 (where `no` is false), takes the last of two equal keys in
silence, and has no limit on depth or on aliases. So only its parser is used, and the data is built here from the
parser's events: one for each scalar and alias, and one at the start and the end of each list and mapping.
"""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from anaconda_ros.errors import InputError
from anaconda_ros.files import UNREADABLE, read_text, without_paste_marks
from anaconda_ros.site.schema import Place, first_violation

MAX_BYTES = 16 * 2**20
MAX_DEPTH = 16
MAX_VALUES = 2_000_000  # with aliases written out

_TEXT_KEYS = ("id", "label", "name", "url", "username", "password", "password_env", "password_file")
_ANY_CASE_KEYS = ("model", "density")
_ALLOWED_TAGS = (None, "!", "tag:yaml.org,2002:str", "tag:yaml.org,2002:int", "tag:yaml.org,2002:float")
_CONSTANTS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?\d{1,18}", re.ASCII)  # a longer one may not fit 64 bits, and is read as a float
_FLOAT = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)  # 1, 1., 1.5 or .5; then perhaps e-3
_NOT_FINITE = re.compile(r"[-+]?\.(nan|inf)", re.IGNORECASE)
_INDENTED_WITH_SPACES = re.compile(r"^ +[^\s#]", re.MULTILINE)  # a line that is more than a comment
_LEADING_TABS = re.compile(r"^\t+", re.MULTILINE)


class _Anchor(NamedTuple):
    value: Any
    size: int  # how many values it holds, itself included


class Document:
    """A parsed YAML file. `data` holds its content, and `error` makes a message with the right line number.

    Scalars follow YAML 1.2: `no` is text, and `1e3` is a number. A number in quotes is also a number, except under
    `text_keys`, where everything is text.
    """

    def __init__(self, path: str | Path, text_keys: tuple[str, ...] = _TEXT_KEYS) -> None:
        self.path = path
        self._text_keys = text_keys
        self._lines: dict[Place, int] = {}
        self._anchors: dict[str, _Anchor] = {}
        self._value_count = 0
        text = read_text(path, MAX_BYTES, lenient=True)  # a comment may be in any encoding
        text = _with_spaces_for_tabs(without_paste_marks(text))
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # the fast one is not in every build
        try:
            self._events = yaml.parse(text, loader)
            self.data = self._only_document()
        except yaml.MarkedYAMLError as error:
            line = 1 + getattr(error.problem_mark, "line", 0)
            hint = "; indent with spaces, not tabs" if "cannot start any token" in str(error) else ""
            raise InputError(f"{path}:{line}: not valid YAML: {error.problem}{hint}") from None
        except yaml.YAMLError as error:
            raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None

    def error(self, place: Place, cause: str) -> InputError:
        """Return an error such as `site.yaml:12: cameras[3].range: …`."""
        steps = [f"[{step}]" if isinstance(step, int) else f".{step:.60}" for step in place]
        name = "".join(steps).lstrip(".")
        if name:
            cause = f"{name}: {cause}"
        return InputError(f"{self.path}:{self._line_of(place)}: {cause}")

    def validate(self, schema: Path) -> None:
        """Raise `InputError` if the data breaks the JSON Schema in that file."""
        violation = first_violation(self.data, schema)
        if violation is not None:
            raise self.error(*violation)

    def _line_of(self, place: Place) -> int:
        """Return the line of a place or, if it is not written in the file, of the nearest place that encloses it."""
        while place and place not in self._lines:
            place = place[:-1]
        return self._lines.get(place, 1)

    def _only_document(self) -> Any:
        documents = []
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                content = self._value(next(self._events), ())
                if content is not None:  # a stray `---` starts an empty one
                    documents.append(content)
        if not documents:
            raise self.error((), "the file is empty")
        if len(documents) > 1:
            raise self.error((), "holds more than one YAML document")
        return documents[0]

    def _value(self, event: Any, place: Place) -> Any:
        """Build the value that starts with this event, consuming the events of everything inside it."""
        self._lines.setdefault(place, _line(event))  # in a mapping, the key's line is there already
        count_before = self._value_count
        self._value_count += 1
        if len(place) > MAX_DEPTH:
            raise self.error(place[:2], f"nested deeper than the limit of {MAX_DEPTH} levels")

        if isinstance(event, yaml.AliasEvent):
            value = self._alias(event, place)
        elif isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event, place)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, (*place, n)) for n, item in enumerate(self._items())]
        else:
            value = self._mapping(place)

        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self._anchors[event.anchor] = _Anchor(value, size=self._value_count - count_before)
        if self._value_count > MAX_VALUES:
            raise self.error(place[:2], f"holds more than the limit of {MAX_VALUES:,} values")
        return value

    def _items(self) -> Iterator[Any]:
        """Yield the first event of each item or key, until the current list or mapping ends."""
        for event in self._events:
            if isinstance(event, yaml.CollectionEndEvent):
                return
            yield event

    def _alias(self, event: Any, place: Place) -> Any:
        if event.anchor not in self._anchors:
            raise self.error(place, f"the anchor {_shown(f'&{event.anchor}', place)} is not defined before this place")
        anchor = self._anchors[event.anchor]
        self._value_count += anchor.size  # aliases of aliases make a few lines stand for billions of values
        return anchor.value

    def _mapping(self, place: Place) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for event in self._items():
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(place, "a key must be plain text")
            key = event.value.strip().lower()
            key_place = (*place, key)
            self._lines[key_place] = _line(event)
            if key in mapping:
                raise self.error(key_place, "this key is given twice")
            mapping[key] = self._value(next(self._events), key_place)

        # YAML's merge key, `<<`, takes one mapping or a list of them. Own keys win, and then the earlier mapping's.
        merged = mapping.pop("<<", [])
        if not isinstance(merged, list):
            merged = [merged]
        for other in merged:
            if not isinstance(other, dict):
                raise self.error((*place, "<<"), "only mappings can be merged")
            mapping = other | mapping
        return mapping

    def _scalar(self, event: Any, place: Place) -> Any:
        if event.tag not in _ALLOWED_TAGS:
            raise self.error(place, f"the YAML tag {_shown(event.tag, place)} is not allowed")
        if UNREADABLE in event.value:
            raise self.error(place, "is not UTF-8 text; save the file as UTF-8")
        key = place[-1] if place else None
        if key in self._text_keys:
            return event.value

        text = event.value.strip()
        if _INTEGER.fullmatch(text):
            return int(text)
        is_float = _FLOAT.fullmatch(text)
        if is_float and math.isfinite(float(text)):
            return float(text)
        if is_float or _NOT_FINITE.fullmatch(text):
            raise self.error(place, f"must be a finite number, not {text:.40}")
        if text.lower() in _CONSTANTS:
            return _CONSTANTS[text.lower()]
        return text.lower() if key in _ANY_CASE_KEYS else text


def _with_spaces_for_tabs(text: str) -> str:
    """Replace indenting tabs, which YAML forbids. A mix of tabs and spaces is ambiguous, so it is left alone."""
    if _INDENTED_WITH_SPACES.search(text):
        return text
    return _LEADING_TABS.sub(lambda tabs: "  " * len(tabs.group()), text)


def _shown(text: str, place: Place) -> str:
    """Return the text for a message. Under a key such as `password_env`, it may be a password."""
    return "given here" if any(str(step).startswith("password") for step in place) else text[:60]


def _line(event: Any) -> int:
    return event.start_mark.line + 1
