"""Splitting names and cells into words, so that they compare whatever their case, accents and punctuation."""

import re
import unicodedata
from functools import cache, lru_cache

from anaconda_ros.importers.input_file import decoded

MAX_NAME = 200  # characters of a name that are looked at

_CAMEL_CASE_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+")  # letters and digits, of any script


def without_accents(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text)
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def words(name: str) -> list[str]:
    """Return the words of a name, without case, accents and punctuation."""
    spaced = _CAMEL_CASE_BREAK.sub(" ", decoded(name[:MAX_NAME]))
    return _WORD.findall(without_accents(spaced).casefold())


def plain_name(name: str) -> str:
    """Return the form in which names are compared: "Camera ID" becomes "cameraid"."""
    return "".join(words(name))


@cache
def vocabulary(names: str) -> frozenset[str]:
    """Return the plain form of each name between the spaces."""
    return frozenset(plain_name(name) for name in names.split())


def by_spelling(spellings: dict[float, str]) -> dict[str, float]:
    """Turn a table of units and their spellings round, so that a plain name gives the unit's size."""
    return {name: size for size, names in spellings.items() for name in vocabulary(names)}


def phrases(text: str) -> set[str]:
    """Return each run of up to three words, joined, so that "out of order (cable)" has "outoforder"."""
    parts = words(text)
    return {"".join(parts[start : start + length]) for start in range(len(parts)) for length in (1, 2, 3)}


_YES = vocabulary("yes y true t 1 x ja oui sí sim tak kyllä да 예")
_NO = vocabulary("no n false f 0 nein non não nee nie ei нет 아니오")


@lru_cache(maxsize=1024)
def yes_or_no(cell: str) -> bool | None:
    """Return True for a yes, False for a no, and None for anything else."""
    answer = plain_name(cell.removesuffix(".0"))  # a spreadsheet's 1.0
    if answer in _YES:
        return True
    return False if answer in _NO else None
