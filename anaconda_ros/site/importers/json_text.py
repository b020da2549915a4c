"""JSON and JSON Lines, within limits."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from anaconda_ros.errors import InputError
from anaconda_ros.site.importers.source import Source

MAX_DEPTH = 32

_STRING = re.compile(r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?')
_SECOND_BYTE = re.compile(r"(?<=[^\x00-\x7f])\\")  # of a character in Shift JIS or GBK, and no escape
_GAP = re.compile(r"[\s\x1e]*")


def is_json(source: Source) -> bool:
    """Whether the content is meant as JSON, whatever the file's name."""
    return bool(re.match(r'[\s\x1e]*(\{\s*["}]|\[\s*[\[\]{])', source.text)) or str(source.path).endswith("json")


def read_json(source: Source) -> Any:
    """The file's value; a list, if it holds several."""
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", source.text).replace("\N{NO-BREAK SPACE}", " ")
    try:
        return _parse(source, text)
    except InputError:
        if not _SECOND_BYTE.search(text):
            raise
        return _parse(source, _SECOND_BYTE.sub("\udc81", text))


def _parse(source: Source, text: str) -> Any:
    bare = np.frombuffer(_STRING.sub("", text).encode("ascii", "ignore"), np.uint8)
    opens = np.isin(bare[np.isin(bare, list(b"[]{}"))], list(b"[{"))
    if np.cumsum(np.where(opens, np.int32(1), np.int32(-1)), dtype=np.int32).max(initial=0) > MAX_DEPTH:
        raise source.error("", f"nested deeper than the limit of {MAX_DEPTH} levels")

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise source.error("", f"the key {key!r:.60} is given twice in one object")
        return found

    def integer(digits: str) -> float:
        return int(digits) if len(digits) < 100 else float(digits)

    decoder = json.JSONDecoder(object_pairs_hook=mapping, parse_int=integer, strict=False)
    values, end = [], 0
    try:
        while (gap := _GAP.match(text, end)) and gap.end() < len(text):
            value, end = decoder.raw_decode(text, gap.end())
            values.append(value)
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, f"not valid JSON at column {error.colno}: {error.msg}") from None
    return values[0] if len(values) == 1 else values
