"""Parsing JSON and JSON Lines, within limits."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from anaconda_ros.errors import InputError
from anaconda_ros.files import without_paste_marks
from anaconda_ros.importers.formats.source import Source

MAX_DEPTH = 32

_GAP = r"[\s\x1e]*"  # white space, and the record separator of JSON text sequences
_BETWEEN_VALUES = re.compile(_GAP)
# An object that is empty or starts with a key, or a list that is empty or starts with a list or an object.
_START_OF_JSON = re.compile(_GAP + r'(\{\s*["}]|\[\s*[\[\]{])')
# A quote; plain characters and escapes; and the closing quote, which is optional so that no search starts over.
_STRING = re.compile(r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?')
# In Shift JIS and GBK, the second byte of a character can be that of a backslash, and is then no escape.
_BACKSLASH_AFTER_NON_ASCII = re.compile(r"(?<=[^\x00-\x7f])\\")
_UNDECODED_BYTE = "\udc81"  # one that Windows-1252 lacks, so that the text never passes as Western


def is_json(source: Source) -> bool:
    """Whether the content or the file's name says that it is meant as JSON."""
    return bool(_START_OF_JSON.match(source.text)) or str(source.path).endswith("json")


def read_json(source: Source) -> Any:
    """The file's value; a list, if it holds several."""
    text = without_paste_marks(source.text)
    try:
        return _parse(source, text)
    except InputError:
        if not _BACKSLASH_AFTER_NON_ASCII.search(text):
            raise
        return _parse(source, _BACKSLASH_AFTER_NON_ASCII.sub(_UNDECODED_BYTE, text))


def _parse(source: Source, text: str) -> Any:
    if _depth(text) > MAX_DEPTH:  # measured first, since the parser recurses
        raise source.error("", f"nested deeper than the limit of {MAX_DEPTH} levels")

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            [(repeated, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise source.error("", f"the key {repeated!r:.60} is given twice in one object")
        return mapping

    # Not strict: a string may hold a raw tab or line break.
    decoder = json.JSONDecoder(object_pairs_hook=without_repeats, parse_int=_integer, strict=False)
    values = []
    start = _next_value(text, 0)
    try:
        while start < len(text):
            value, end = decoder.raw_decode(text, start)
            values.append(value)
            start = _next_value(text, end)
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, f"not valid JSON at column {error.colno}: {error.msg}") from None
    return values[0] if len(values) == 1 else values


def _depth(text: str) -> int:
    """How deeply the brackets outside strings are nested. With numpy, since a file may have millions."""
    outside_strings = _STRING.sub("", text).encode("ascii", "ignore")
    characters = np.frombuffer(outside_strings, np.uint8)  # (characters,)
    brackets = characters[np.isin(characters, list(b"[]{}"))]  # (brackets,)
    opens = np.isin(brackets, list(b"[{"))
    steps = np.where(opens, np.int32(1), np.int32(-1))
    return int(np.cumsum(steps, dtype=np.int32).max(initial=0))


def _next_value(text: str, offset: int) -> int:
    gap = _BETWEEN_VALUES.match(text, offset)
    assert gap  # it may be empty
    return gap.end()


def _integer(digits: str) -> float:
    """Python refuses to parse an int of thousands of digits. As a float it is infinite, and is refused in its place."""
    return int(digits) if len(digits) < 100 else float(digits)
