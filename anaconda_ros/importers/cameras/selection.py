"""Choosing the rows that are installed cameras, on the floor that is wanted."""

import re
from collections import Counter
from datetime import date, timedelta
from enum import Enum
from functools import lru_cache

from anaconda_ros.errors import listed
from anaconda_ros.importers.cameras.columns import CameraList, count_cameras
from anaconda_ros.importers.formats.table import Row
from anaconda_ros.importers.input_file import quoted
from anaconda_ros.importers.numbers import is_blank, tidy
from anaconda_ros.importers.roles import FOLDER
from anaconda_ros.importers.words import phrases, plain_name, vocabulary, words, yes_or_no


class _Lifecycle(Enum):
    """The state of a row's camera, as a note words it. If a row's columns disagree, the earliest state here wins."""

    NO_CAMERA = "no camera"
    REMOVED = "removed"
    PLANNED = "not yet installed"
    FAULTY = "offline or faulty"
    UNCLEAR = "of a status that is not understood"
    WORKING = "working"


_LEFT_OUT = (_Lifecycle.NO_CAMERA, _Lifecycle.REMOVED, _Lifecycle.PLANNED)
# These have the word "guard", but do not mean a person.
_NAMED_AFTER_A_GUARD = vocabulary("guardtour guardtours guardhouse guardroom guardrail guardhut guardpost")
_IN_THE_FUTURE = vocabulary("tobe willbe scheduled due")
_NO_CAMERA = vocabulary("guard guards watchman dummy fake decoy attrappe factice gunshotdetector")
# The first state with a phrase of the cell wins, so that "to be removed" is not "removed".
_PHRASES_OF = {
    _Lifecycle.UNCLEAR: vocabulary("notremoved toberemoved tobedecommissioned removal notdecommissioned"),
    _Lifecycle.NO_CAMERA: _NO_CAMERA,
    _Lifecycle.REMOVED: vocabulary(
        "removed decommissioned dismantled demolished retired deleted disused abandoned uninstalled deinstalled "
        "scrapped disposed withdrawn razed takendown abgebaut entfernt demontiert stillgelegt déposé déposée "
        "supprimé supprimée retiré retirée démonté démontée retirado retirada eliminado eliminada desmontada "
        "rimosso rimossa dismesso dismessa verwijderd poistettu демонтирована 철거 폐기 撤去 已拆除"
    ),
    _Lifecycle.FAULTY: vocabulary(
        "offline off faulty fault broken defective damaged failed down inactive disabled maintenance repair "
        "vandalised vandalized outoforder outofservice notworking notinservice notactive notoperational "
        "nonoperational defekt inaktiv gestört außerbetrieb panne horsservice inactif inactivo inactiva "
        "averiada guasto guasta 고장 점검 故障"
    ),
    _Lifecycle.PLANNED: vocabulary(
        "planned proposed future construction notinstalled notyetinstalled tobeinstalled pendinginstallation "
        "awaitinginstallation onorder cancelled canceled geplant inplanung prévu prévue projet projeté projetée "
        "previsto prevista planificada proyectada gepland 예정 설치예정 계획"
    ),
    _Lifecycle.WORKING: vocabulary(
        "active online on up ok good live working operational operating installed existing enabled inservice "
        "inuse aktiv inbetrieb actif enservice activo activa attivo attiva actief 정상 운영 운영중 正常"
    ),
}
# OpenStreetMap's lifecycle prefixes, as in disused:man_made=surveillance.
_GONE_PREFIXES = "disused|abandoned|removed|demolished|destroyed|razed|was"
_LIFECYCLE_KEY = re.compile(
    rf"(.*\.)?((?P<gone>{_GONE_PREFIXES})|proposed|planned|construction)[:_](man_made|surveillance)", re.IGNORECASE
)
_YEAR = re.compile(r"(?<!\d)(19|20|21|99)\d\d(?!\d)")
_COMPACT_DATE = re.compile(r"^(\d{4})(\d\d)(\d\d)$")
_SHORT_DATE = re.compile(r"^(\d\d?[./]\d\d?[./])(\d\d)$")
_SPREADSHEET_DAYS = re.compile(r"(\d{5})(\.\d+)?")  # since the end of 1899
_MILLISECONDS = re.compile(r"\d{12,13}")  # since 1970, as ArcGIS writes dates
_FIRST_REAL_YEAR = 1971  # databases write 1899, 1900 or 1970 for no date

_GROUND_FLOOR = vocabulary("g gf ground groundfloor groundlevel eg erdgeschoss rdc rezdechaussée pb plantabaja")
# 2, 2.0, L2, Level 2, 2nd floor, 2F or 2. OG; and B2 below the ground.
_NUMBERED_FLOOR = re.compile(
    r"(?P<below>b|basement )?(level|floor|lvl|l|f)? ?(?P<number>[-+]?\d+([.,]\d+)?)"
    r"(st|nd|rd|th|\.)? ?(floor|f|og|층|階)?"
)


def installed_rows(table: CameraList) -> list[Row]:
    """Return the rows without guards, and without removed and planned cameras. Notes name those, and faulty ones."""
    rows = table.records.rows
    lifecycle = lifecycle_columns(table)
    main_tags = [column for column, name in enumerate(table.records.header) if name.split(".")[-1] == "man_made"]
    findings = []
    for row in rows:
        is_live = any(row.cells.get(column) == "surveillance" for column in main_tags)
        findings.append(_state_of_row(table, row, [] if is_live else lifecycle))
    # A list of nothing but planned cameras is a design, and its owner wants to see what it would cover.
    keep_all = all(state in _LEFT_OUT for state, _, _ in findings)

    kept = []
    for row, (state, column, cell) in zip(rows, findings, strict=True):
        if state in _LEFT_OUT and not keep_all:
            table.note_row(f"left out as {state.value} (--ignore-column {quoted(column)} keeps them)", row, cell)
            continue
        kept.append(row)
        is_plain_folder = state == _Lifecycle.UNCLEAR and column == FOLDER  # most folders are not a status
        if state in _LEFT_OUT:
            table.note_row(f"kept though {state.value}, since no camera would be left", row, cell)
        elif state != _Lifecycle.WORKING and not is_plain_folder:
            table.note_row(f"kept, though by {quoted(column)} {state.value}", row, cell)
    return kept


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
    return _state_of_status(cell) != _Lifecycle.UNCLEAR


def is_no_camera(cell: str) -> bool:
    """Return whether a type is that of a guard or a dummy. "camera;guard" has a camera too."""
    return all(_NO_CAMERA & phrases(part) and not _NAMED_AFTER_A_GUARD & phrases(part) for part in cell.split(";"))


def lifecycle_columns(table: CameraList) -> list[int]:
    """Return the columns that are OpenStreetMap's main tag with a lifecycle prefix."""
    ignored = {plain_name(name) for name in table.options.ignore_columns}
    columns = enumerate(table.records.header)
    return [column for column, name in columns if _LIFECYCLE_KEY.fullmatch(name) and plain_name(name) not in ignored]


def _state_of_row(table: CameraList, row: Row, lifecycle: list[int]) -> tuple[_Lifecycle, str, str]:
    """Return the row's state, and the column and the cell that show it."""
    findings = [(_Lifecycle.WORKING, "", "")]
    for role in ("device", "type", "status", "working", "removed"):
        cell = table.cell(row, role)
        if not is_blank(cell):
            findings.append((_state_of_cell(role, cell), table.name(role), cell))
    for column in lifecycle:
        cell = row.cells.get(column, "")
        key = _LIFECYCLE_KEY.fullmatch(table.records.header[column])
        if key and not is_blank(cell) and yes_or_no(cell) is not False:
            findings.append((_Lifecycle.REMOVED if key["gone"] else _Lifecycle.PLANNED, key.string, cell))
    return min(findings, key=lambda finding: list(_Lifecycle).index(finding[0]))


def _state_of_cell(role: str, cell: str) -> _Lifecycle:
    if role in ("device", "type"):
        return _Lifecycle.NO_CAMERA if is_no_camera(cell) else _Lifecycle.WORKING
    answer = yes_or_no(cell)
    if role == "working" and answer is not None:
        return _Lifecycle.WORKING if answer else _Lifecycle.FAULTY
    if role == "removed" and answer is not None:
        return _Lifecycle.REMOVED if answer else _Lifecycle.WORKING
    return _state_of_removal_date(cell) if role == "removed" else _state_of_status(cell)


@lru_cache(maxsize=1024)
def _state_of_status(cell: str) -> _Lifecycle:
    said = phrases(cell)
    state = next((state for state, known in _PHRASES_OF.items() if said & known), _Lifecycle.UNCLEAR)
    # "Active, upgrade planned" is still there, and "installed 2019, removed 2023" is not.
    first, second, *_ = *words(cell), "", ""
    starts_as_working = bool({first, first + second} & _PHRASES_OF[_Lifecycle.WORKING]) and not second.isdigit()
    is_still_there = starts_as_working or (state == _Lifecycle.REMOVED and bool(said & _IN_THE_FUTURE))
    return _Lifecycle.UNCLEAR if state in _LEFT_OUT and (is_still_there or said & _NAMED_AFTER_A_GUARD) else state


def _state_of_removal_date(cell: str) -> _Lifecycle:
    text = _with_full_year(cell[:40])
    year = _YEAR.search(text)
    if not year:
        return _state_of_status(cell)
    today = date.today()
    if int(year.group()) != today.year:
        return _Lifecycle.REMOVED if _FIRST_REAL_YEAR <= int(year.group()) < today.year else _Lifecycle.WORKING

    # Within this year, the order of day and month matters. Only a year that comes first settles it.
    numbers = [int(number) for number in re.findall(r"\d+", text.replace(year.group(), " ", 1))]
    if len(numbers) < 2:
        return _Lifecycle.UNCLEAR
    first, second = numbers[:2]
    readings = [(first, second)] if year.start() == 0 else [(first, second), (second, first)]
    is_past = {(month, day) <= (today.month, today.day) for month, day in readings if month <= 12}
    if len(is_past) != 1:
        return _Lifecycle.UNCLEAR
    return _Lifecycle.REMOVED if is_past.pop() else _Lifecycle.WORKING


def _with_full_year(text: str) -> str:
    """Rewrite a date so that its year has four digits, and is set apart from the month and the day."""
    if days := _SPREADSHEET_DAYS.fullmatch(text):
        return str(date(1899, 12, 30) + timedelta(days=int(days[1])))
    if _MILLISECONDS.fullmatch(text):
        return str(date(1970, 1, 1) + timedelta(milliseconds=int(text)))
    text = _COMPACT_DATE.sub(r"\1-\2-\3", text)
    return _SHORT_DATE.sub(r"\g<1>20\2", text)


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
