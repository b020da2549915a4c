"""Giving each camera an id that ROS allows, and a label, from the names in its row."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from anaconda_ros.errors import InputError
from anaconda_ros.importers.cameras.columns import CameraList
from anaconda_ros.importers.formats.table import Row
from anaconda_ros.importers.input_file import place_name, without_password
from anaconda_ros.importers.words import without_accents
from anaconda_ros.site.ids import MAX_ID_LENGTH, is_id

MAX_LABEL = 1000

# Letters that Unicode does not take apart into a plain letter and an accent.
_SPELLED_OUT = str.maketrans({"ß": "ss", "æ": "ae", "Æ": "Ae", "œ": "oe", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"})
_ASCII_WORD = re.compile(r"[A-Za-z0-9]+")
_NOT_IN_A_SITE_FILE = re.compile("[\ufffd-\uffff]")  # the mark of unreadable text, and two that are not characters
# What a "location" holds in a GIS export, and in OpenStreetMap.
_COORDINATES_OR_TAG = re.compile(r"(?i:point) ?\(.*|[a-z]+(_[a-z]+)+|indoor|outdoor|roof|rooftop|underground|wall")
_SUFFIX_ROOM = 8  # for an underscore and the number that tells equal names apart


def read_names(table: CameraList, rows: list[Row]) -> list[tuple[str, str]]:
    """Return each row's id and label. An id that had to change is kept in the label."""
    originals = [_text(table, row, "id", is_needed=True) for row in rows]
    label_has_own_column = table.column_of.get("label") != table.column_of.get("id")
    note = table.source.note_item
    names = []
    seen: set[str] = set()
    for row, original, camera_id in zip(rows, originals, distinct_ids(originals), strict=True):
        has_changed = bool(original) and original != camera_id
        # A camera whose id has changed has a label even without this column.
        is_needed = "label" in table.options.columns or not has_changed
        label = _text(table, row, "label", is_needed) if label_has_own_column else ""
        if has_changed:
            label = original if label in ("", original) else f"{original} ({label})"[:MAX_LABEL]
        names.append((camera_id, label))

        where = place_name(row.where)
        if not original:
            note("cameras with no id were numbered (--id-column names the ids)", f"{camera_id} ({where})", most=3)
        elif original in seen:
            note("ids that an earlier camera has too", f"{original!r:.60} ({where}) is now {camera_id}")
        elif has_changed:
            change = f"{original!r:.60} is now {camera_id}"
            note("ids that ROS does not allow were changed, and kept as labels", change, most=3)
        seen.add(original)
    return names


def can_be_label(cell: str) -> bool:
    """Return whether the cell has words. A column such as "location" may as well hold coordinates or a code."""
    return not _COORDINATES_OR_TAG.fullmatch(cell) and any(character.isalpha() for character in cell)


def distinct_ids(names: Sequence[str]) -> list[str]:
    """Return a different id for each name. The first camera with a name that ROS allows keeps it."""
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
    """Return the id that is closest to the name. It is empty if the name has no Latin letter and no digit."""
    if is_id(name):
        return name
    latin = without_accents(name.translate(_SPELLED_OUT))
    joined = "_".join(_ASCII_WORD.findall(latin))
    if joined[:1].isdigit():
        joined = f"cam_{joined}"
    return joined[:MAX_ID_LENGTH].rstrip("_")


def _text(table: CameraList, row: Row, role: str, is_needed: bool) -> str:
    """Return the cell as a site file can hold it. An unreadable one is an error only if it is needed."""
    source = table.source
    try:
        cell = source.readable(table.cell(row, role), row.where)
        if len(cell) > MAX_LABEL:
            raise source.error(row.where, f"the {role} is longer than the limit of {MAX_LABEL} characters")
    except InputError:
        if is_needed and role not in table.guessed:
            raise
        which = f"the {role} of {place_name(row.where)}"
        source.note_item("not read, being too long or in need of --encoding", which, most=3)
        return ""
    text = without_password(cell)
    if text != cell:
        source.note_item(f"the password in a URL was left out of the {role}", place_name(row.where), most=3)
    return _NOT_IN_A_SITE_FILE.sub("?", unicodedata.normalize("NFC", text))
