"""CSV that spreadsheets open safely."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

_FORMULA_STARTS = ("=", "+", "-", "@")  # also after white space
_CONTROL_STARTS = ("\t", "\r")
_DIGITS = 8


def to_csv(rows: Iterable[Mapping[str, Any]]) -> str:
    """Return the rows as CSV, headed by the first one's keys. Text that looks like a formula gets an apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text)
    for n, row in enumerate(rows):
        if n == 0:
            writer.writerow(row.keys())
        writer.writerow(_cell(value) for value in row.values())
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return round(value, _DIGITS)
    if isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(_CONTROL_STARTS)):
        return "'" + value
    return value
