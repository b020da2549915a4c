"""Numbers as people write them: decimal commas, grouped thousands, units, degrees and minutes.

The hard case is a cell such as `1,234`, which is a thousand times larger in English than in German. Its own digits do
not tell, but other cells of the file often do: `2,5` can only have a decimal comma. Failing that the delimiter hints,
since spreadsheets write `;` where the comma is the decimal mark. What is still in doubt is refused.
"""

import math
import re
import unicodedata
from collections.abc import Iterable

from anaconda_ros.importers.formats.records import Exact
from anaconda_ros.importers.formats.source import printable
from anaconda_ros.importers.units import DEGREES_IN, FOOT, INCH, METRES_IN
from anaconda_ros.importers.words import plain_name

_BLANK = {"", "-", "--", "–", "—", "?", "n/a", "#n/a", "na", "nan", "null", "none", "unknown", "\\n"}
_PLAIN = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", re.ASCII)  # float() alone would also take 1_0 and inf
# A whole number whose thousands this mark sets apart: up to three digits, then groups of exactly three.
_GROUPED_BY = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_THOUSANDS_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")  # in 1 234 and 1'234
_NOT_DIGIT_OR_MARK = re.compile(r"[^\d.,]")
_NUMBER_AND_UNIT = re.compile(r"(?P<number>.*[\d.,]) ?(?P<unit>[^\W\d_]\D*)")
_FEET = r"(?P<feet>\d+([.,]\d+)?) ?(['’′]|ft\.?|feet|foot)"
_INCHES = r"(?P<inches>\d{1,3}([.,]\d+)?) ?(?P<inch_mark>[\"”]|['’′]{2}|in\.?|inch|inches)?"
_FEET_AND_INCHES = re.compile(rf"(?P<sign>-?)({_FEET})?[ -]*({_INCHES})?")  # 11'6", 11 ft 6 in, 11' or 138"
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


class AmbiguousNumber(ValueError):
    """The cell holds one of two numbers."""


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or holds what people and databases write for no value."""
    return printable(cell).lower() in _BLANK


def is_bare(cell: str) -> bool:
    """Whether a length is a number alone, with no unit."""
    return cell.strip()[-1:].isdigit() and not re.search(r"\d ?['′]", _THOUSANDS_GAP.sub("", cell))


def read_angle(cell: str, hemispheres: str = "", unit: float = 1.0) -> float:
    """Degrees. Raises ValueError, with the cause.

    `hemispheres` has the letters for plus and minus, as in "ns". A cell without a unit counts in `unit` degrees.
    """
    text, own_unit = _without_unit(tidy(cell), DEGREES_IN)
    if "°" in text:
        own_unit = 1.0
    return (own_unit or unit) * _angle(text, hemispheres)


def _angle(text: str, hemispheres: str) -> float:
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


class Lengths:
    """Reads the lengths of one file, whose decimal mark is `stated_mark` or else what its numeric `cells` prove."""

    def __init__(self, cells: Iterable[str], delimiter: str, stated_mark: str | None) -> None:
        self._stated_mark = stated_mark
        self._delimiter = delimiter
        self._proven_marks = {_proven_mark(tidy(cell)) for cell in cells if not isinstance(cell, Exact)} - {""}

    def read(self, cell: str, unit: float = 1.0) -> float:
        """Metres. A cell without a unit counts in `unit`. Raises ValueError, with the cause."""
        stated_mark = "." if isinstance(cell, Exact) else self._stated_mark
        text = _THOUSANDS_GAP.sub("", tidy(cell))
        if cell.count('"') == 1 and cell.rstrip().endswith('"'):  # an inch mark, which `tidy` takes for a quote
            text += '"'
        is_in_quotes = cell.startswith("'") and cell.count("'") == 2 and cell.endswith("'")  # '12' is no 12 feet
        imperial = None if is_in_quotes else _FEET_AND_INCHES.fullmatch(text)
        if imperial and (imperial["feet"] or imperial["inch_mark"]):
            feet = self._number(imperial["feet"] or "0", stated_mark)
            inches = self._number(imperial["inches"] or "0", stated_mark)
            if feet and inches >= 12:
                raise ValueError("is not a number of feet and inches")
            sign = -1 if imperial["sign"] else 1
            return sign * (feet * FOOT + inches * INCH)
        number, own_unit = _without_unit(text, METRES_IN)
        return (own_unit or unit) * self._number(number, stated_mark)

    def _number(self, text: str, stated_mark: str | None) -> float:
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


def tidy(cell: str) -> str:
    """The cell in lower case, with plain digits, signs and spaces."""
    text = unicodedata.normalize("NFKC", printable(cell[:100])).lower()
    text = text.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    text = text.lstrip("'=").strip('"')  # '12 and ="12" keep a spreadsheet from changing a number
    return " ".join(text.split())


def _without_unit(text: str, units: dict[str, float]) -> tuple[str, float | None]:
    """The text before its unit, and that unit's size. With none of these units, the whole text and None."""
    match = _NUMBER_AND_UNIT.fullmatch(text)
    if match and plain_name(match["unit"]) in units:
        return match["number"], units[plain_name(match["unit"])]
    return text, None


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
