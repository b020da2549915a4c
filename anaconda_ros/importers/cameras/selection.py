"""Choosing the rows that are installed cameras, on the floor that is wanted."""

import re
from collections import Counter
from functools import lru_cache

from anaconda_ros.errors import listed
from anaconda_ros.importers.cameras.columns import CameraList, count_cameras
from anaconda_ros.importers.cameras.statuses import NO_CAMERA, Lifecycle, state_of_removal, state_of_status
from anaconda_ros.importers.formats.table import Row
from anaconda_ros.importers.input_file import quoted
from anaconda_ros.importers.numbers import is_blank, tidy
from anaconda_ros.importers.roles import FOLDER
from anaconda_ros.importers.words import phrases, plain_name, vocabulary, yes_or_no

_LEFT_OUT = (Lifecycle.NO_CAMERA, Lifecycle.REMOVED, Lifecycle.PLANNED)
_MOST_STATUSES = 100  # different ones that a note quotes
# These have the word "guard", but do not mean a person.
_NAMED_AFTER_A_GUARD = vocabulary("guardtour guardtours guardhouse guardroom guardrail guardhut guardpost")
# OpenStreetMap's lifecycle prefixes, as in disused:man_made=surveillance.
_GONE_PREFIXES = "disused|abandoned|removed|demolished|destroyed|razed|was"
_LIFECYCLE_KEY = re.compile(
    rf"(.*\.)?((?P<gone>{_GONE_PREFIXES})|proposed|planned|construction)[:_](man_made|surveillance)", re.IGNORECASE
)

_GROUND_FLOOR = vocabulary("g gf ground groundfloor groundlevel eg erdgeschoss rdc rezdechaussée pb plantabaja")
# 2, 2.0, L2, Level 2, 2nd floor, 2F or 2. OG; and B2 below the ground.
_NUMBERED_FLOOR = re.compile(
    r"(?P<below>b|basement )?(level|floor|lvl|l|f)? ?(?P<number>[-+]?\d+([.,]\d+)?)"
    r"(st|nd|rd|th|\.)? ?(floor|f|og|층|階)?"
)


def installed_rows(table: CameraList) -> list[Row]:
    """Return the rows without guards, and without removed and planned cameras. Notes name those."""
    rows = table.records.rows
    findings = _states(table, rows)
    # A list of nothing but planned cameras is a design, and its owner wants to see what it would cover.
    if all(state in _LEFT_OUT for state, _, _ in findings):
        return rows
    kept = []
    for row, (state, column, cell) in zip(rows, findings, strict=True):
        if state in _LEFT_OUT:
            table.note_row(f"left out as {state.value} (--ignore-column {quoted(column)} keeps them)", row, cell)
        else:
            kept.append(row)
    return kept


def note_doubtful_states(table: CameraList, rows: list[Row]) -> None:
    """Name those of the rows that became cameras whose status is not plainly a working one."""
    firsts = {}  # the first row with each status, so that a note that is cut short still quotes every status
    repeats = []
    for row, (state, column, cell) in zip(rows, _states(table, rows), strict=True):
        is_plain_folder = state == Lifecycle.UNCLEAR and column == FOLDER  # most folders are not a status
        if state == Lifecycle.WORKING or is_plain_folder:
            continue
        text = f"kept, though by {quoted(column)} {state.value}"
        if state == Lifecycle.UNCLEAR:
            text = f"kept, though their {quoted(column)} is not understood"
        elif state in _LEFT_OUT:
            text = f"kept though {state.value}, since no camera would be left"
        if (text, cell) in firsts:
            repeats.append((text, row, cell))
        else:
            firsts[text, cell] = text, row, cell
    most = min(max(12, len(firsts)), _MOST_STATUSES)
    for text, row, cell in [*firsts.values(), *repeats]:
        table.note_row(text, row, cell, most)


def rows_on_level(table: CameraList, rows: list[Row]) -> list[Row]:
    """Return the rows on the floor that --level names. Without it, return all, with a note if there are several."""
    source, wanted = table.source, table.options.level
    if not table.has("level"):
        if wanted is not None:
            raise source.error("", "--level needs a column of floors; name it with --level-column")
        return rows
    cells = [table.cell(row, "level") for row in rows]
    counts = Counter(floor for cell in cells for floor in _floors(cell))
    floors = listed([f"{quoted(floor)} ({count_cameras(count)})" for floor, count in counts.most_common()])
    if any(map(is_blank, cells)):
        floors += ", where those that name none count as '0'"
    if wanted is None:
        if max(counts.values()) < len(rows):
            source.note(f"the cameras are on different floors, but were put on one ground: {floors}; --level keeps one")
        return rows

    kept = []
    for row, cell in zip(rows, cells, strict=True):
        if set(_floors(cell)) & set(_floors(wanted)):
            kept.append(row)
        else:
            table.note_row(f"left out, as not on --level {wanted:.60}", row, cell)
    if not kept:
        raise source.error("", f"no camera is on --level {wanted:.60}; the floors are {floors}")
    return kept


def is_status(cell: str) -> bool:
    """Return whether the cell is a known status. A column "state" may as well hold "Ohio"."""
    return state_of_status(cell) != Lifecycle.UNCLEAR


def is_no_camera(cell: str) -> bool:
    """Return whether a type is that of a guard or a dummy. "camera;guard" has a camera too."""
    return all(NO_CAMERA & phrases(part) and not _NAMED_AFTER_A_GUARD & phrases(part) for part in cell.split(";"))


def lifecycle_columns(table: CameraList) -> list[int]:
    """Return the columns that are OpenStreetMap's main tag with a lifecycle prefix."""
    ignored = {plain_name(name) for name in table.options.ignore_columns}
    columns = enumerate(table.records.header)
    return [column for column, name in columns if _LIFECYCLE_KEY.fullmatch(name) and plain_name(name) not in ignored]


def _states(table: CameraList, rows: list[Row]) -> list[tuple[Lifecycle, str, str]]:
    lifecycle = lifecycle_columns(table)
    main_tags = [column for column, name in enumerate(table.records.header) if name.split(".")[-1] == "man_made"]
    findings = []
    for row in rows:
        is_live = any(row.cells.get(column) == "surveillance" for column in main_tags)
        findings.append(_state_of_row(table, row, [] if is_live else lifecycle))
    return findings


def _state_of_row(table: CameraList, row: Row, lifecycle: list[int]) -> tuple[Lifecycle, str, str]:
    """Return the row's state, and the column and the cell that show it."""
    findings = [(Lifecycle.WORKING, "", "")]
    for role in ("device", "type", "status", "working", "removed"):
        cell = table.cell(row, role)
        if not is_blank(cell):
            findings.append((_state_of_cell(role, cell), table.name(role), cell))
    for column in lifecycle:
        cell = row.cells.get(column, "")
        key = _LIFECYCLE_KEY.fullmatch(table.records.header[column])
        if key and not is_blank(cell) and yes_or_no(cell) is not False:
            findings.append((Lifecycle.REMOVED if key["gone"] else Lifecycle.PLANNED, key.string, cell))
    return min(findings, key=lambda finding: list(Lifecycle).index(finding[0]))


def _state_of_cell(role: str, cell: str) -> Lifecycle:
    if role in ("device", "type"):
        return Lifecycle.NO_CAMERA if is_no_camera(cell) else Lifecycle.WORKING
    answer = yes_or_no(cell)
    if role == "working" and answer is not None:
        return Lifecycle.WORKING if answer else Lifecycle.FAULTY
    if role == "removed" and answer is not None:
        return Lifecycle.REMOVED if answer else Lifecycle.WORKING
    return state_of_removal(cell) if role == "removed" else state_of_status(cell)


@lru_cache(maxsize=1024)
def _floors(cell: str) -> tuple[str, ...]:
    """Return each floor that the cell names, spelled one way. OpenStreetMap writes "0;1" for a stairwell."""
    floors = []
    for text in map(tidy, cell.split(";")):
        if is_blank(text) or plain_name(text) in _GROUND_FLOOR:
            floors.append("0")
        elif numbered := _NUMBERED_FLOOR.fullmatch(text):
            number = float(numbered["number"].replace(",", "."))
            floors.append(f"{-number if numbered['below'] else number:g}")
        else:
            floors.append(text)
    return tuple(dict.fromkeys(floors))
