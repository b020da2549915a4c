"""Names and cells as words, so that they compare whatever their case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache

from anaconda_ros.importers.formats.source import printable

MAX_NAME = 200  # characters of a name that are looked at

_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+")  # letters and digits, of any script


def without_accents(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text)
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def words(name: str) -> list[str]:
    """The words of a name, without case, accents and punctuation."""
    spaced = _CAMEL_CASE_JOINT.sub(" ", printable(name[:MAX_NAME]))
    return _WORD.findall(without_accents(spaced).casefold())


def plain_name(name: str) -> str:
    """A name in the form in which names are compared."""
    return "".join(words(name))


def vocabulary(names: str) -> frozenset[str]:
    """The names between the spaces, each in the form in which names are compared."""
    return frozenset(plain_name(name) for name in names.split())


def phrases(text: str) -> set[str]:
    """Each run of up to three words, joined, so that "out of order (cable)" holds "outoforder"."""
    parts = words(text)
    return {"".join(parts[start : start + length]) for start in range(len(parts)) for length in (1, 2, 3)}


_YES = vocabulary("yes y true t 1 x ja oui sí sim tak kyllä да 예")
_NO = vocabulary("no n false f 0 nein non não nee nie ei нет 아니오")


@lru_cache(maxsize=1024)
def yes_or_no(cell: str) -> bool | None:
    """The answer that the cell gives, if it is one."""
    answer = plain_name(cell.removesuffix(".0"))  # a spreadsheet's 1.0
    if answer in _YES:
        return True
    return False if answer in _NO else None
