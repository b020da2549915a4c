"""Names that ROS allows, from the names that people give."""

import re
import unicodedata
from collections.abc import Sequence

_LENGTH = 64
_LETTERS = str.maketrans({"ß": "ss", "æ": "ae", "Æ": "Ae", "œ": "oe", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"})


def ros_ids(names: Sequence[str]) -> list[str]:
    """A different id for each name. The first camera with a name that ROS allows keeps it."""
    digits = max(2, len(str(len(names))))
    wishes = [_allowed(name) or f"cam_{n + 1:0{digits}}" for n, name in enumerate(names)]
    owner = {wish: n for n, wish in reversed(list(enumerate(wishes)))}
    owner |= {name: n for n, name in reversed(list(enumerate(names))) if name == wishes[n]}
    counts: dict[str, int] = {}
    ids = []
    for n, wish in enumerate(wishes):
        name = wish
        while owner.setdefault(name, n) != n:
            counts[wish] = counts.get(wish, 1) + 1
            name = f"{wish[: _LENGTH - 8].rstrip('_')}_{counts[wish]}"
        ids.append(name)
    return ids


def _allowed(name: str) -> str:
    if re.fullmatch(r"(?!.*__)[A-Za-z][A-Za-z0-9_]{0,63}", name):
        return name
    plain = "".join(c for c in unicodedata.normalize("NFKD", name.translate(_LETTERS)) if not unicodedata.combining(c))
    joined = "_".join(re.findall(r"[A-Za-z0-9]+", plain))
    return (f"cam_{joined}" if joined[:1].isdigit() else joined)[:_LENGTH].rstrip("_")
