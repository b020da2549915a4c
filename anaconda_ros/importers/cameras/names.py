"""Each camera's id and label: names that ROS allows, from the names that people give."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from anaconda_ros.errors import InputError
from anaconda_ros.importers.columns import Columns
from anaconda_ros.importers.formats.records import Row
from anaconda_ros.importers.formats.source import Source, listed, named
from anaconda_ros.importers.options import ImportOptions
from anaconda_ros.importers.words import without_accents
from anaconda_ros.site.ids import MAX_ID_LENGTH, is_id

MAX_LABEL = 1000

# Letters that Unicode does not take apart into a plain letter and an accent.
_SPELLED_OUT = str.maketrans({"ß": "ss", "æ": "ae", "Æ": "Ae", "œ": "oe", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"})
_ASCII_WORD = re.compile(r"[A-Za-z0-9]+")
_NOT_IN_A_SITE_FILE = re.compile("[\ufffd-\uffff]")  # the mark of unreadable text, and two that are no characters
# What a "location" holds in a GIS export, and in OpenStreetMap.
_COORDINATES_OR_TAG = re.compile(r"(?i:point) ?\(.*|[a-z]+(_[a-z]+)+|indoor|outdoor|roof|rooftop|underground|wall")
_SUFFIX_ROOM = 8  # for an underscore and the number that tells equal names apart


class Name(NamedTuple):
    id: str
    label: str


def can_be_label(cell: str) -> bool:
    """Whether the cell has words. A column such as "location" may as well hold coordinates or a code."""
    return not _COORDINATES_OR_TAG.fullmatch(cell) and any(character.isalpha() for character in cell)


def read_names(source: Source, rows: list[Row], columns: Columns, options: ImportOptions) -> list[Name]:
    """Each row's id and label. An id that had to change stays in the label."""
    unreadable = []

    def text(row: Row, role: str, is_needed: bool) -> str:
        try:
            return _text(source, row, role, columns)
        except InputError:
            if is_needed and role not in columns.guessed:
                raise
            unreadable.append(f"the {role} of {named(row.where)}")
            return ""

    originals = [text(row, "id", is_needed=True) for row in rows]
    ids = distinct_ids(originals)
    label_has_own_column = columns.index.get("label") != columns.index.get("id")
    names = []
    for row, original, camera_id in zip(rows, originals, ids, strict=True):
        has_changed = bool(original) and original != camera_id
        # A camera whose id has changed has a name without its label.
        is_needed = "label" in options.columns or not has_changed
        label = text(row, "label", is_needed) if label_has_own_column else ""
        names.append(Name(camera_id, _label_of_changed_id(original, label) if has_changed else label))
    if unreadable:
        source.note(f"not read, being too long or in need of --encoding: {listed(unreadable, 3)}")
    _note_changes(source, rows, originals, ids)
    return names


def _text(source: Source, row: Row, role: str, columns: Columns) -> str:
    cell = source.readable(columns.cell(row, role), row.where)
    if len(cell) > MAX_LABEL:
        raise source.error(row.where, f"the {role} is longer than the limit of {MAX_LABEL} characters")
    return _NOT_IN_A_SITE_FILE.sub("?", unicodedata.normalize("NFC", cell))


def distinct_ids(names: Sequence[str]) -> list[str]:
    """A different id for each name. The first camera with a name that ROS allows keeps it."""
    digits = max(2, len(str(len(names))))
    preferred = [_as_id(name) or f"cam_{n + 1:0{digits}}" for n, name in enumerate(names)]

    # An id goes to the first camera that has it as its own name, and failing that to the first that prefers it.
    owner: dict[str, int] = {}
    for n, name in enumerate(names):
        if name == preferred[n]:
            owner.setdefault(name, n)
    for n, camera_id in enumerate(preferred):
        owner.setdefault(camera_id, n)

    # The others get the next suffix that is free: _2, _3 and so on.
    last_suffix: dict[str, int] = defaultdict(lambda: 1)
    ids = []
    for n, first_choice in enumerate(preferred):
        stem = first_choice[: MAX_ID_LENGTH - _SUFFIX_ROOM].rstrip("_")
        camera_id = first_choice
        while camera_id in owner and owner[camera_id] != n:
            last_suffix[first_choice] += 1
            camera_id = f"{stem}_{last_suffix[first_choice]}"
        owner[camera_id] = n
        ids.append(camera_id)
    return ids


def _as_id(name: str) -> str:
    """The id that is closest to the name. It is empty if the name has no Latin letter and no digit."""
    if is_id(name):
        return name
    latin = without_accents(name.translate(_SPELLED_OUT))
    joined = "_".join(_ASCII_WORD.findall(latin))
    if joined[:1].isdigit():
        joined = f"cam_{joined}"
    return joined[:MAX_ID_LENGTH].rstrip("_")


def _label_of_changed_id(original: str, addition: str) -> str:
    if not addition or addition == original:
        return original
    return f"{original} ({addition})"[:MAX_LABEL]


def _note_changes(source: Source, rows: list[Row], originals: list[str], ids: list[str]) -> None:
    renamed = []
    repeated = []
    unnamed = []
    seen: set[str] = set()
    for row, original, camera_id in zip(rows, originals, ids, strict=True):
        if not original:
            unnamed.append(f"{camera_id} ({named(row.where)})")
        elif original in seen:
            repeated.append(f"{original!r:.60} ({named(row.where)}) is now {camera_id}")
        elif camera_id != original:
            renamed.append(f"{original!r:.60} is now {camera_id}")
        seen.add(original)
    if renamed:
        source.note(f"ids that ROS does not allow were changed, and kept as labels: {listed(renamed, 3)}")
    if repeated:
        source.note(f"ids that an earlier camera has too: {listed(repeated)}")
    if unnamed:
        source.note(f"cameras with no id were numbered (--id-column names the ids): {listed(unnamed, 3)}")
