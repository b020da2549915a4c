"""Numbers as people write them: decimal commas, grouped thousands, units, degrees and minutes, compass points."""

import math
import re
import unicodedata
from collections.abc import Iterable

from anaconda_ros.site.importers.records import Exact
from anaconda_ros.site.importers.source import western

_BLANK = {"", "-", "--", "–", "—", "?", "n/a", "#n/a", "na", "nan", "null", "none", "unknown", "\\n"}
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_LENGTH = re.compile(r"(.*?) ?(m|metres?|meters?|ft|feet)?")
_PART = r"(\d+(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(rf"([-+]?){_PART}(?: ?[°o:d] ?| |$)(?:{_PART}(?: ?['’′:] ?| |$)(?:{_PART} ?[\"”′']*)?)?")
_COMPASS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
FOOT = 0.3048


class AmbiguousNumber(ValueError):
    """The cell holds one of two numbers."""


def is_blank(cell: str) -> bool:
    return western(cell).lower() in _BLANK


class Numbers:
    """Reads the cells of one file, whose decimal mark is `decimal` or else what `cells` give away.

    Each method raises ValueError, with the cause, for a cell that it cannot read.
    """

    def __init__(self, cells: Iterable[str], delimiter: str, decimal: str | None) -> None:
        marks = {_decimal_mark(_tidy(cell)) for cell in cells if not isinstance(cell, Exact)} - {""}
        self._stated = decimal
        self._marks = marks or {{";": ",", "\t": ""}.get(delimiter, ".")}
        self._shown = bool(marks)

    def length(self, cell: str, unit: float = 1.0) -> float:
        """Metres. A cell without a unit counts in `unit`."""
        match = _LENGTH.fullmatch(_tidy(cell))
        assert match
        scale = unit if not match[2] else FOOT if match[2].startswith("f") else 1.0
        return scale * self._number(match[1], "." if isinstance(cell, Exact) else self._stated)

    def angle(self, cell: str, hemispheres: str = "") -> float:
        """Degrees. `hemispheres` has the letters for plus and minus, as in "ns"."""
        text, sign = re.sub(r" ?deg(rees?)?$", "", _tidy(cell)), 1
        for letter in (letter for letter in hemispheres if text.startswith(letter) or text.endswith(letter)):
            if "-" in text:
                raise ValueError("has both a sign and a hemisphere")
            text, sign = text.strip(letter + " "), 1 if letter == hemispheres[0] else -1
        if match := _SEXAGESIMAL.fullmatch(text):
            degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups()[1:])
            if max(minutes, seconds) < 60:
                return sign * (-1 if match[1] == "-" else 1) * (degrees + minutes / 60 + seconds / 3600)
        return sign * _finite(text.replace(",", "."))  # no angle has thousands

    def bearing(self, cell: str) -> float:
        """Degrees clockwise from north."""
        point = re.sub(r"orth|outh|ast|est|[- ]", "", _tidy(cell))
        return 22.5 * _COMPASS.index(point) if point in _COMPASS else self.angle(cell)

    def _number(self, text: str, stated: str | None) -> float:
        text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)
        mark = stated or _decimal_mark(text)
        if not mark and (only := next((m for m in ".," if _GROUPED[m].fullmatch(text)), "")):
            if text.count(only) > 1:
                return _finite(text.replace(only, ""))
            if self._marks != {only} and (only == "," or self._shown):
                raise AmbiguousNumber("may have a decimal mark or grouped thousands; say which mark with --decimal")
            mark = only
        other = "." if mark == "," else ","
        whole, point, fraction = text.partition(mark or ".")
        if _GROUPED[other].fullmatch(whole):
            whole = whole.replace(other, "")
        if other in whole and stated:
            raise ValueError(f"is not a number with the decimal mark {stated!r}")
        return _finite(f"{whole}{point and '.'}{fraction}")


def _tidy(cell: str) -> str:
    text = unicodedata.normalize("NFKC", western(cell[:100])).lower().replace("−", "-").replace("–", "-")
    return " ".join(text.lstrip("'=").strip('"').split())


def _decimal_mark(text: str) -> str:
    """The mark that this cell alone proves, if any."""
    digits = re.sub(r"[^\d.,]", "", text)
    last = max(".,", key=digits.rfind)
    return last if last in digits and not _GROUPED[last].fullmatch(digits) else ""


def _finite(text: str) -> float:
    if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError("is not a number")
    return float(text)
