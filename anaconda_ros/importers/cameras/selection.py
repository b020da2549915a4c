"""Which rows are cameras that stand there today."""

import re
from datetime import date, timedelta
from enum import Enum
from functools import lru_cache

from anaconda_ros.importers.cameras.remarks import Remarks
from anaconda_ros.importers.columns import Columns
from anaconda_ros.importers.formats.records import Row
from anaconda_ros.importers.formats.source import Source, quoted
from anaconda_ros.importers.numbers import is_blank
from anaconda_ros.importers.options import ImportOptions
from anaconda_ros.importers.roles import FOLDER
from anaconda_ros.importers.words import phrases, plain_name, vocabulary, words, yes_or_no


class _State(Enum):
    """Each value goes into a note. Of what the columns of a row say, the earliest here holds."""

    NO_CAMERA = "no camera"
    REMOVED = "removed"
    PLANNED = "not yet installed"
    FAULTY = "offline or faulty"
    UNCLEAR = "of a status that is not understood"
    WORKING = "working"


_LEFT_OUT = (_State.NO_CAMERA, _State.REMOVED, _State.PLANNED)
_NO_GUARD = vocabulary("guardtour guardtours guardhouse guardroom guardrail guardhut guardpost")
_IN_THE_FUTURE = vocabulary("tobe willbe scheduled due")
_NO_CAMERA = vocabulary("guard guards watchman dummy fake decoy attrappe factice gunshotdetector")
# The first entry with a phrase of the cell holds, so that "to be removed" is not "removed".
_STATE_OF_PHRASES = (
    (_State.UNCLEAR, vocabulary("notremoved toberemoved tobedecommissioned removal notdecommissioned")),
    (_State.NO_CAMERA, _NO_CAMERA),
    (
        _State.REMOVED,
        vocabulary(
            "removed decommissioned dismantled demolished retired deleted disused abandoned uninstalled deinstalled "
            "scrapped disposed withdrawn razed takendown abgebaut entfernt demontiert stillgelegt déposé déposée "
            "supprimé supprimée retiré retirée démonté démontée retirado retirada eliminado eliminada desmontada "
            "rimosso rimossa dismesso dismessa verwijderd poistettu демонтирована 철거 폐기 撤去 已拆除"
        ),
    ),
    (
        _State.FAULTY,
        vocabulary(
            "offline off faulty fault broken defective damaged failed down inactive disabled maintenance repair "
            "vandalised vandalized outoforder outofservice notworking notinservice notactive notoperational "
            "nonoperational defekt inaktiv gestört außerbetrieb panne horsservice inactif inactivo inactiva "
            "averiada guasto guasta 고장 점검 故障"
        ),
    ),
    (
        _State.PLANNED,
        vocabulary(
            "planned proposed future construction notinstalled notyetinstalled tobeinstalled pendinginstallation "
            "awaitinginstallation onorder cancelled canceled geplant inplanung prévu prévue projet projeté projetée "
            "previsto prevista planificada proyectada gepland 예정 설치예정 계획"
        ),
    ),
    (
        _State.WORKING,
        vocabulary(
            "active online on up ok good live working operational operating installed existing enabled inservice "
            "inuse aktiv inbetrieb actif enservice activo activa attivo attiva actief 정상 운영 운영중 正常"
        ),
    ),
)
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


def tells_status(cell: str) -> bool:
    """Whether the cell is a known status. A column "state" may as well hold "Ohio"."""
    return _state_of_status(cell) != _State.UNCLEAR


def is_no_camera(cell: str) -> bool:
    """Whether a type is that of a guard or a dummy. "camera;guard" has a camera too."""
    return all(_NO_CAMERA & phrases(part) and not _NO_GUARD & phrases(part) for part in cell.split(";"))


def lifecycle_columns(columns: Columns, options: ImportOptions) -> list[int]:
    """The columns that are OpenStreetMap's main tag with a lifecycle prefix."""
    ignored = {plain_name(name) for name in options.ignore_columns}
    tags = [column for column, name in enumerate(columns.header) if _LIFECYCLE_KEY.fullmatch(name)]
    return [column for column in tags if plain_name(columns.header[column]) not in ignored]


def standing_rows(source: Source, rows: list[Row], columns: Columns, options: ImportOptions) -> list[Row]:
    """The rows without guards, and without removed and planned cameras. Notes name those, and the faulty ones."""
    lifecycle = lifecycle_columns(columns, options)
    main_tags = [column for column, name in enumerate(columns.header) if name.split(".")[-1] == "man_made"]
    findings = []
    for row in rows:
        is_live = any(row.cells.get(column) == "surveillance" for column in main_tags)
        findings.append(_finding(row, columns, [] if is_live else lifecycle))
    # A list of nothing but planned cameras is a design, and its owner wants to see what it would cover.
    keep_all = all(state in _LEFT_OUT for state, _, _ in findings)

    remarks = Remarks(source, columns)
    kept = []
    for row, (state, column, cell) in zip(rows, findings, strict=True):
        if state in _LEFT_OUT and not keep_all:
            remarks.add(f"left out as {state.value} (--ignore-column {quoted(column)} keeps them)", row, cell)
            continue
        kept.append(row)
        if state in _LEFT_OUT:
            remarks.add(f"kept though {state.value}, since no camera would be left", row, cell)
        elif state != _State.WORKING and (state, column) != (_State.UNCLEAR, FOLDER):  # most folders are no status
            remarks.add(f"kept, though by {quoted(column)} {state.value}", row, cell)
    remarks.write()
    return kept


def _finding(row: Row, columns: Columns, lifecycle: list[int]) -> tuple[_State, str, str]:
    """The row's state, and the column and the cell that show it."""
    findings = [(_State.WORKING, "", "")]
    for role in ("device", "type", "status", "working", "removed"):
        cell = columns.cell(row, role)
        if cell and not is_blank(cell):
            findings.append((_state_of_cell(role, cell), columns.name(role), cell))
    for column in lifecycle:
        cell = row.cells.get(column, "")
        key = _LIFECYCLE_KEY.fullmatch(columns.header[column])
        if key and not is_blank(cell) and yes_or_no(cell) is not False:
            findings.append((_State.REMOVED if key["gone"] else _State.PLANNED, key.string, cell))
    order = list(_State)
    return min(findings, key=lambda finding: order.index(finding[0]))


def _state_of_cell(role: str, cell: str) -> _State:
    if role in ("device", "type"):
        return _State.NO_CAMERA if is_no_camera(cell) else _State.WORKING
    if role == "removed":
        return _state_of_removal(cell)
    answer = yes_or_no(cell)
    if role == "working" and answer is not None:
        return _State.WORKING if answer else _State.FAULTY
    return _state_of_status(cell)


@lru_cache(maxsize=1024)
def _state_of_status(cell: str) -> _State:
    said = phrases(cell)
    state = next((state for state, known in _STATE_OF_PHRASES if said & known), _State.UNCLEAR)
    # "Active, upgrade planned" stands there, and "installed 2019, removed 2023" does not.
    first, second, *_ = *words(cell), "", ""
    starts_as_working = bool({first, first + second} & dict(_STATE_OF_PHRASES)[_State.WORKING]) and not second.isdigit()
    is_still_there = starts_as_working or (state == _State.REMOVED and bool(said & _IN_THE_FUTURE))
    return _State.UNCLEAR if state in _LEFT_OUT and (is_still_there or said & _NO_GUARD) else state


def _state_of_removal(cell: str) -> _State:
    """From a yes, a no or a date."""
    answer = yes_or_no(cell)
    if answer is not None:
        return _State.REMOVED if answer else _State.WORKING
    text = _with_full_year(cell[:40])
    year = _YEAR.search(text)
    if not year:
        return _state_of_status(cell)
    today = date.today()
    if int(year.group()) != today.year:
        return _State.REMOVED if _FIRST_REAL_YEAR <= int(year.group()) < today.year else _State.WORKING

    # Within this year, the order of day and month matters. Only a year that comes first settles it.
    numbers = [int(number) for number in re.findall(r"\d+", text.replace(year.group(), " ", 1))]
    if len(numbers) < 2:
        return _State.UNCLEAR
    first, second = numbers[:2]
    readings = [(first, second)] if year.start() == 0 else [(first, second), (second, first)]
    is_past = {(month, day) <= (today.month, today.day) for month, day in readings if month <= 12}
    if len(is_past) != 1:
        return _State.UNCLEAR
    return _State.REMOVED if is_past.pop() else _State.WORKING


def _with_full_year(text: str) -> str:
    """A date with a year of four digits, set apart from the month and the day."""
    days = _SPREADSHEET_DAYS.fullmatch(text)
    if days:
        return str(date(1899, 12, 30) + timedelta(days=int(days[1])))
    if _MILLISECONDS.fullmatch(text):
        return str(date(1970, 1, 1) + timedelta(milliseconds=int(text)))
    text = _COMPACT_DATE.sub(r"\1-\2-\3", text)
    return _SHORT_DATE.sub(r"\g<1>20\2", text)
