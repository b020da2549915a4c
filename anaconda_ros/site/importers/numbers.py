"""Numbers as people write them: decimal commas, grouped thousands, units, degrees and minutes, compass points.

The hard case is a cell such as `1,234`, which is a thousand times larger in English than in German. Its own digits do
not tell, but other cells of the file often do: `2,5` can only have a decimal comma. Failing that the delimiter hints,
since spreadsheets write `;` where the comma is the decimal mark. What is still in doubt is refused.
"""

import math
import re
import unicodedata
from collections.abc import Iterable

from anaconda_ros.site.importers.columns import words
from anaconda_ros.site.importers.formats.records import Exact
from anaconda_ros.site.importers.formats.source import printable

FOOT = 0.3048  # [m]

_BLANK = {"", "-", "--", "–", "—", "?", "n/a", "#n/a", "na", "nan", "null", "none", "unknown", "\\n"}
_PLAIN = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", re.ASCII)  # float() alone would also take 1_0 and inf
# A whole number whose thousands this mark sets apart: up to three digits, then groups of exactly three.
_GROUPED_BY = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_THOUSANDS_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")  # in 1 234 and 1'234
_NOT_DIGIT_OR_MARK = re.compile(r"[^\d.,]")
_LENGTH = re.compile(r"(?P<number>.*?) ?(?P<unit>m|metres?|meters?|ft|feet)?")
_DEGREES_WORD = re.compile(r" ?deg(rees?)?$")
# 47.37, 47°22.2', 47°22'12.7", 47:22:12.7 or 47 22 12.7. Each part is followed by its symbol, a space or the end.
_SEXAGESIMAL = re.compile(
    r"""
    (?P<sign> [-+]? )
    (?P<degrees> \d+ ([.,]\d+)? )  ( [ ]?[°o:d][ ]? | [ ] | $ )
    (
        (?P<minutes> \d+ ([.,]\d+)? )  ( [ ]?['’′:][ ]? | [ ] | $ )
        ( (?P<seconds> \d+ ([.,]\d+)? )  [ ]?["”′']* )?
    )?
    """,
    re.VERBOSE,
)
_COMPASS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
_ALL_BUT_INITIALS = re.compile(r"orth|outh|ast|est|[- ]")  # without it, "north-east" is "ne"


class AmbiguousNumber(ValueError):
    """The cell holds one of two numbers."""


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or holds what people and databases write for no value."""
    return printable(cell).lower() in _BLANK


def unit_of(column: str) -> float:
    """The metres in one unit of a column such as "Height (ft)"."""
    return FOOT if {"ft", "feet"} & set(words(column)) else 1.0


def read_angle(cell: str, hemispheres: str = "") -> float:
    """Degrees. `hemispheres` has the letters for plus and minus, as in "ns". Raises ValueError, with the cause."""
    text = _DEGREES_WORD.sub("", _tidy(cell))
    sign = 1
    for letter, letter_sign in zip(hemispheres, (1, -1), strict=False):
        if text.startswith(letter) or text.endswith(letter):
            if "-" in text:
                raise ValueError("has both a sign and a hemisphere")
            text = text.strip(letter + " ")
            sign = letter_sign

    match = _SEXAGESIMAL.fullmatch(text)
    if match:
        parts = [match[name] or "0" for name in ("degrees", "minutes", "seconds")]
        degrees, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
        if minutes < 60 and seconds < 60:
            if match["sign"] == "-":
                sign = -sign
            return sign * (degrees + minutes / 60 + seconds / 3600)
    return sign * _finite(text.replace(",", "."))  # no angle has thousands


def read_bearing(cell: str) -> float:
    """Degrees clockwise from north, from an angle or a compass point. Raises ValueError, with the cause."""
    initials = _ALL_BUT_INITIALS.sub("", _tidy(cell))
    if initials in _COMPASS:
        return 360 / len(_COMPASS) * _COMPASS.index(initials)
    return read_angle(cell)


class Lengths:
    """Reads the lengths of one file, whose decimal mark is `stated_mark` or else what its numeric `cells` prove."""

    def __init__(self, cells: Iterable[str], delimiter: str, stated_mark: str | None) -> None:
        self._stated_mark = stated_mark
        self._delimiter = delimiter
        self._proven_marks = {_proven_mark(_tidy(cell)) for cell in cells if not isinstance(cell, Exact)} - {""}

    def read(self, cell: str, unit: float = 1.0) -> float:
        """Metres. A cell without a unit counts in `unit`. Raises ValueError, with the cause."""
        match = _LENGTH.fullmatch(_tidy(cell))
        assert match  # any text does
        if match["unit"]:
            unit = FOOT if match["unit"] in ("ft", "feet") else 1.0
        stated_mark = "." if isinstance(cell, Exact) else self._stated_mark
        return unit * self._number(match["number"], stated_mark)

    def _number(self, text: str, stated_mark: str | None) -> float:
        text = _THOUSANDS_GAP.sub("", text)
        decimal_mark = stated_mark or _proven_mark(text) or self._likely_mark(text)
        group_mark = _other_mark(decimal_mark)
        whole, has_fraction, fraction = text.partition(decimal_mark)
        if _GROUPED_BY[group_mark].fullmatch(whole):
            whole = whole.replace(group_mark, "")
        if stated_mark and group_mark in whole:
            raise ValueError(f"is not a number with the decimal mark {stated_mark!r}")
        return _finite(f"{whole}.{fraction}" if has_fraction else whole)

    def _likely_mark(self, text: str) -> str:
        """The decimal mark of a number that does not prove its own."""
        for mark in ".,":
            if not _GROUPED_BY[mark].fullmatch(text):
                continue
            if text.count(mark) > 1:  # 1,234,567
                return _other_mark(mark)
            if not self._is_decimal_mark(mark):
                raise AmbiguousNumber("may have a decimal mark or grouped thousands; say which mark with --decimal")
            return mark
        return "."

    def _is_decimal_mark(self, mark: str) -> bool:
        """Whether the rest of the file lets a lone mark before three digits pass as the decimal mark."""
        if self._proven_marks:
            return self._proven_marks == {mark}
        return mark == "." or self._delimiter == ";"


def _tidy(cell: str) -> str:
    """The cell in lower case, with plain digits, signs and spaces."""
    text = unicodedata.normalize("NFKC", printable(cell[:100])).lower()
    text = text.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    text = text.lstrip("'=").strip('"')  # '12 and ="12" keep a spreadsheet from changing a number
    return " ".join(text.split())


def _proven_mark(text: str) -> str:
    """The decimal mark that this cell alone proves, if any: its last mark, unless that may be grouping thousands."""
    digits = _NOT_DIGIT_OR_MARK.sub("", text)
    last_mark = max(".,", key=digits.rfind)
    if last_mark in digits and not _GROUPED_BY[last_mark].fullmatch(digits):
        return last_mark
    return ""


def _other_mark(mark: str) -> str:
    return "." if mark == "," else ","


def _finite(text: str) -> float:
    if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError("is not a number")
    return float(text)
