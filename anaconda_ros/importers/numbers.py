"""Numbers as people write them: decimal commas, grouped thousands, units, degrees and minutes.

The hard case is a cell such as `1,234`, which is a thousand times larger in English than in German. Other cells of the
file often decide it: `2,5` can only have a decimal comma. Failing that the delimiter does, since spreadsheets write `;`
where the comma is the decimal mark. What is still ambiguous is rejected.
"""

import math
import re
import unicodedata
from collections.abc import Iterable

from anaconda_ros.importers.input_file import decoded
from anaconda_ros.importers.units import DEGREES_IN, FOOT, INCH, METRES_IN
from anaconda_ros.importers.words import plain_name

_BLANK = {"", "-", "--", "–", "—", "?", "n/a", "#n/a", "na", "nan", "null", "none", "unknown", "\\n"}
_PLAIN = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", re.ASCII)  # float() alone would also take 1_0 and inf
# A whole number whose thousands this mark sets apart: up to three digits, then groups of exactly three.
_GROUPED_BY = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_THOUSANDS_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")  # in 1 234 and 1'234
_OTHER_MARK = {".": ",", ",": "."}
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


class TypedCell(str):
    """A cell that was a number in its file, as in JSON or a workbook. Its decimal mark is certainly a point."""


class AmbiguousNumber(ValueError):
    """A cell that could be either of two numbers."""


def is_blank(cell: str) -> bool:
    """Return whether the cell is empty, or holds what people and databases write for no value."""
    return not cell or decoded(cell).lower() in _BLANK


def is_bare(cell: str) -> bool:
    """Return whether a length is a number alone, with no unit."""
    return cell.strip()[-1:].isdigit() and not re.search(r"\d ?['′]", _THOUSANDS_GAP.sub("", cell))


def tidy(cell: str) -> str:
    """Return the cell in lower case, with plain digits, signs and spaces."""
    text = unicodedata.normalize("NFKC", decoded(cell[:100])).lower()
    text = text.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    text = text.lstrip("'=").strip('"')  # '12 and ="12" keep a spreadsheet from changing a number
    return " ".join(text.split())


def read_angle(cell: str, hemispheres: str = "", unit: float | None = None) -> float:
    """Return the cell's angle in degrees, or raise ValueError.

    `hemispheres` has the letters for plus and minus, as in "ns". `unit` is the degrees in the column's unit, if any.
    """
    text, own_unit = _split_unit(tidy(cell), DEGREES_IN)
    scale = 1.0 if "°" in text else own_unit or unit or 1.0
    sign = 1
    for letter, letter_sign in zip(hemispheres, (1, -1), strict=False):
        if text.startswith(letter) or text.endswith(letter):
            if "-" in text:
                raise ValueError("has both a sign and a hemisphere")
            text = text.strip(letter + " ")
            sign = letter_sign

    if match := _SEXAGESIMAL.fullmatch(text):
        parts = [match[name] or "0" for name in ("degrees", "minutes", "seconds")]
        degrees, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
        if minutes < 60 and seconds < 60:
            sign = -1 if match["sign"] == "-" else sign
            return scale * sign * (degrees + minutes / 60 + seconds / 3600)
    return scale * sign * _finite(text.replace(",", "."))  # no angle has thousands


class LengthReader:
    """A reader of one file's lengths. The decimal mark is `stated_mark`, or else what the numeric `cells` prove."""

    def __init__(self, cells: Iterable[str], delimiter: str = "", stated_mark: str | None = None) -> None:
        self._stated_mark = stated_mark
        proven = {_proven_mark(tidy(cell)) for cell in cells if not isinstance(cell, TypedCell)} - {""}
        # The marks that count as decimal in a cell such as 1,234, where they could also group thousands.
        self.decimal_marks = ".," if delimiter == ";" else "."
        if proven:
            self.decimal_marks = proven.pop() if len(proven) == 1 else ""

    def read(self, cell: str, unit: float = 1.0) -> float:
        """Return the cell's length in metres, or raise ValueError. A cell with no unit counts in `unit` metres."""
        stated_mark = "." if isinstance(cell, TypedCell) else self._stated_mark
        text = _THOUSANDS_GAP.sub("", tidy(cell))
        if cell.count('"') == 1 and cell.rstrip().endswith('"'):  # an inch mark, which `tidy` takes for a quote
            text += '"'
        is_in_quotes = cell.startswith("'") and cell.count("'") == 2 and cell.endswith("'")  # '12' is not 12 feet
        imperial = None if is_in_quotes else _FEET_AND_INCHES.fullmatch(text)
        if imperial and (imperial["feet"] or imperial["inch_mark"]):
            feet = self._number(imperial["feet"] or "0", stated_mark)
            inches = self._number(imperial["inches"] or "0", stated_mark)
            if feet and inches >= 12:
                raise ValueError("is not a number of feet and inches")
            sign = -1 if imperial["sign"] else 1
            return sign * (feet * FOOT + inches * INCH)
        number, own_unit = _split_unit(text, METRES_IN)
        return (own_unit or unit) * self._number(number, stated_mark)

    def _number(self, text: str, stated_mark: str | None) -> float:
        decimal_mark = stated_mark or _proven_mark(text) or self._likely_mark(text)
        group_mark = _OTHER_MARK[decimal_mark]
        whole, has_fraction, fraction = text.partition(decimal_mark)
        if _GROUPED_BY[group_mark].fullmatch(whole):
            whole = whole.replace(group_mark, "")
        if stated_mark and group_mark in whole:
            raise ValueError(f"is not a number with the decimal mark {stated_mark!r}")
        return _finite(f"{whole}.{fraction}" if has_fraction else whole)

    def _likely_mark(self, text: str) -> str:
        """Return the decimal mark of a number that does not prove its own."""
        for mark in ".,":
            if not _GROUPED_BY[mark].fullmatch(text):
                continue
            if text.count(mark) > 1:  # 1,234,567
                return _OTHER_MARK[mark]
            if mark not in self.decimal_marks:
                raise AmbiguousNumber("may have a decimal mark or grouped thousands; say which mark with --decimal")
            return mark
        return "."


def _split_unit(text: str, units: dict[str, float]) -> tuple[str, float | None]:
    """Return the text before its unit and that unit's size, or the whole text and None."""
    match = _NUMBER_AND_UNIT.fullmatch(text)
    if match and plain_name(match["unit"]) in units:
        return match["number"], units[plain_name(match["unit"])]
    return text, None


def _proven_mark(text: str) -> str:
    """Return the decimal mark that this cell alone proves: its last mark, unless that may be grouping thousands."""
    digits = _NOT_DIGIT_OR_MARK.sub("", text)
    last_mark = max(".,", key=digits.rfind)
    return last_mark if last_mark in digits and not _GROUPED_BY[last_mark].fullmatch(digits) else ""


def _finite(text: str) -> float:
    if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError("is not a number")
    return float(text)
