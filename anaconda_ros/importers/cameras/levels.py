"""The floors that cameras are on. A site has one ground, so it can hold only one floor truly."""

import re
from collections import Counter
from functools import lru_cache

from anaconda_ros.importers.cameras.remarks import Remarks, cameras_text
from anaconda_ros.importers.columns import Columns
from anaconda_ros.importers.formats.records import Row
from anaconda_ros.importers.formats.source import Source, listed, quoted
from anaconda_ros.importers.numbers import is_blank, tidy
from anaconda_ros.importers.words import plain_name, vocabulary

_GROUND = vocabulary("g gf ground groundfloor groundlevel eg erdgeschoss rdc rezdechaussée pb plantabaja")
# 2, 2.0, L2, Level 2, 2nd floor, 2F or 2. OG; and B2 below the ground.
_NUMBERED = re.compile(
    r"(?P<below>b|basement )?(level|floor|lvl|l|f)? ?(?P<number>[-+]?\d+([.,]\d+)?)"
    r"(st|nd|rd|th|\.)? ?(floor|f|og|층|階)?"
)


def rows_on_level(source: Source, rows: list[Row], columns: Columns, wanted: str | None) -> list[Row]:
    """The rows on the wanted floor. With none wanted, all of them, and a note if they are on several."""
    if "level" not in columns:
        if wanted is not None:
            raise source.error("", "--level needs a column of floors; name it with --level-column")
        return rows
    cells = [columns.cell(row, "level") for row in rows]
    counts = Counter(level for cell in cells for level in _levels(cell))
    floors = listed([f"{quoted(level)} ({cameras_text(count)})" for level, count in counts.most_common()])
    if any(is_blank(cell) for cell in cells):
        floors += ", where those that name none count as '0'"

    if wanted is None:
        share_a_floor = max(counts.values()) == len(rows)
        if not share_a_floor:
            source.note(f"the cameras are on different floors, but were put on one ground: {floors}; --level keeps one")
        return rows

    remarks = Remarks(source, columns)
    kept = []
    for row, cell in zip(rows, cells, strict=True):
        if set(_levels(cell)) & set(_levels(wanted)):
            kept.append(row)
        else:
            remarks.add(f"left out, as not on --level {wanted:.60}", row, cell)
    if not kept:
        raise source.error("", f"no camera is on --level {wanted:.60}; the floors are {floors}")
    remarks.write()
    return kept


@lru_cache(maxsize=1024)
def _levels(cell: str) -> tuple[str, ...]:
    """Each floor that the cell names, spelled one way. OpenStreetMap writes "0;1" for a stairwell."""
    return tuple(dict.fromkeys(_level(part) for part in cell.split(";")))


def _level(name: str) -> str:
    text = tidy(name)
    if is_blank(text) or plain_name(text) in _GROUND:
        return "0"
    numbered = _NUMBERED.fullmatch(text)
    if not numbered:
        return text
    number = float(numbered["number"].replace(",", "."))
    return f"{-number if numbered['below'] else number:g}"
