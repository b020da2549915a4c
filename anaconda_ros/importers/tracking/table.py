"""The rows of a tracks file, and which of its columns hold the time, the id, x and y."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from anaconda_ros.importers.formats.containers.archive import unpack
from anaconda_ros.importers.formats.containers.signatures import Kind, kind_of
from anaconda_ros.importers.formats.json_text import is_json
from anaconda_ros.importers.formats.records import Records, Row
from anaconda_ros.importers.formats.source import Source, Where, listed, named, quoted
from anaconda_ros.importers.formats.table import (
    Line,
    Subject,
    has_header,
    read_sheet,
    read_table,
    read_without_header,
    table_header,
)
from anaconda_ros.importers.formats.workbook import is_workbook, read_sheets
from anaconda_ros.importers.numbers import is_blank
from anaconda_ros.importers.roles import likely_columns, usual_columns
from anaconda_ros.importers.tracking.cells import Column
from anaconda_ros.importers.tracking.times import SECONDS_IN
from anaconda_ros.importers.words import plain_name, vocabulary, words

MAX_ROWS = 500_000

_ROLES = ("time", "id", "x", "y")  # in their order in a file with no header
_SPARE_LINES = 1000  # for the header, titles and comments
_FILLED_LINE = re.compile(r"^[^\S\n]*\S", re.MULTILINE)
_STARTS_AS_NUMBER = re.compile(r"\W{0,3}\d")
_BRACKETS_ONWARDS = re.compile(r"(?<=.)[(\[].*")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!)")
_THINGS = "person pedestrian ped object obj agent target vehicle thing subject tag"
# For each role, groups of names: a column of an earlier group wins, and two of one group are ambiguous.
_NAMES = {
    "time": (
        vocabulary("time t"),
        vocabulary("timestamp stamp ts elapsed elapsedtime datetime unixtime unixtimestamp epoch epochtime"),
        vocabulary("zeit zeitstempel temps tiempo tempo tijd czas время 시간 時間 时间"),
        frozenset(SECONDS_IN) - {"h", "min", "us"},
        vocabulary("date"),
    ),
    "id": (
        vocabulary("trackid trackingid trackerid trajectoryid trackno tracknumber"),
        frozenset(thing + "id" for thing in _THINGS.split()),
        vocabulary("id"),
        vocabulary("track trajectory"),
        vocabulary(_THINGS),
        vocabulary("identifier uuid pid name"),
    ),
    "frame": (vocabulary("frame frames frameid frameno framenr framenum framenumber frameindex frameidx"),),
}


class Table(NamedTuple):
    """Each column has a cell for each row."""

    time: Column
    id: Column
    x: Column
    y: Column
    delimiter: str


def read_columns(source: Source) -> Table:
    records = _without_comments(source, _records(source))
    index = {role: _column_of(source, records, role) for role in _ROLES}
    records = _with_row_of_units(source, records, index["time"])
    if not records.rows:
        raise source.error(records.where, "no rows below the header")
    for row in records.rows:
        if row.fault:
            raise source.error(row.where, row.fault)
    _note_columns(source, records, index)

    wheres = [row.where for row in records.rows]
    columns = {
        role: Column(
            name=records.header[column],
            header_where=records.where,
            cells=[row.cells.get(column, "") for row in records.rows],
            wheres=wheres,
        )
        for role, column in index.items()
    }
    return Table(**columns, delimiter=records.delimiter)


def note_rows(source: Source, what: str, wheres: Sequence[Where]) -> None:
    """One note for all these rows, if there are any."""
    if wheres:
        source.note(f"{what}: {len(wheres):,}, the first at {named(wheres[0])}")


def _records(source: Source) -> Records:
    subject = Subject("sample", MAX_ROWS)
    kind = kind_of(source)
    members = unpack(source) if kind is Kind.ZIP else {}
    if is_workbook(members):
        sheets = read_sheets(source, members)
        fitting = [sheet for sheet in sheets if has_header(sheet.lines, _is_header)] or sheets[:1]
        fitting = [sheet for sheet in fitting if not sheet.is_hidden] or fitting
        if len(fitting) != 1:
            names = listed([quoted(sheet.name) for sheet in fitting]) or "none"
            raise source.error("", f"the tracks must be on one sheet, and are on {names}")
        sheet = fitting[0]
        if len(sheets) > 1:
            source.note(f"of {len(sheets)} sheets, read only {quoted(sheet.name)}")
        if sheet.doubt:
            source.note(sheet.doubt)
        return read_sheet(source, sheet.name, sheet.lines, _is_header, subject)
    if kind is not Kind.TEXT or is_json(source):
        raise source.error("", "is not a table; save the tracks as CSV with the columns time,id,x,y")

    _refuse_too_many_lines(source)
    header = table_header(source, _is_header)
    if _is_header(header.cells):
        return _without_comment_mark(read_table(source, _is_header, subject))
    records = read_without_header(source, list(_ROLES), _is_sample, subject)
    if not records:
        raise source.error(header.number, _why_no_header(header))
    source.note("no header, so the columns are taken as time,id,x,y, in seconds (not frames) and metres")
    return replace(records, where="")


def _refuse_too_many_lines(source: Source) -> None:
    """Counting lines is much faster than splitting them into cells."""
    most = MAX_ROWS + _SPARE_LINES
    if source.text.count("\n") <= most:
        return
    beyond = next(islice(_FILLED_LINE.finditer(source.text), most, None), None)
    if beyond:
        line = source.text.count("\n", 0, beyond.start()) + 1
        raise source.error(line, f"more than the limit of {MAX_ROWS:,} samples")


def _is_header(cells: Sequence[str]) -> bool:
    """Also a header that will be refused, so that the message can say what it lacks."""
    has_position = _has(cells, "x", "y") or _has(cells, "lat", "lon")
    return has_position and any(_matches(role, cells) for role in _NAMES)


def _is_sample(cells: Sequence[str]) -> bool:
    if len(cells) != len(_ROLES):
        return False
    time, _, *position = cells
    has_position = all(_STARTS_AS_NUMBER.match(cell) or is_blank(cell) for cell in position)
    return has_position and bool(_STARTS_AS_NUMBER.match(time))


def _why_no_header(first: Line) -> str:
    cells = listed([quoted(cell) for cell in first.cells])
    return f"no header that names the columns time, id, x and y, and no row of just those four; this line has {cells}"


def _without_comment_mark(records: Records) -> Records:
    """numpy writes its header as `# time id x y`, where the mark is no column."""
    is_wider = all(len(row.cells) < len(records.header) for row in records.rows if row.cells[0][:1] != "#")
    if records.delimiter == " " and records.header[0] == "#" and is_wider:
        return replace(records, header=records.header[1:])
    return records


def _without_comments(source: Source, records: Records) -> Records:
    """The table reader takes a comment with a delimiter in it for a row, since an id may be `#12`."""
    starts_with_id = _matches("id", records.header) == [0]
    rows: list[Row] = []
    comments: list[Where] = []
    marked_ids: list[Where] = []
    for row in records.rows:
        first = row.cells[0]
        if not first.startswith("#") or _SPREADSHEET_ERROR.fullmatch(first):
            rows.append(row)
        elif starts_with_id and first[1:].isalnum() and len(row.cells) >= len(_ROLES):
            rows.append(row)
            marked_ids.append(row.where)
        else:
            comments.append(row.where)
    note_rows(source, "comments that were passed over", comments)
    note_rows(source, "rows whose # was taken as part of the id, and not as a comment", marked_ids)
    return replace(records, rows=rows)


def _with_row_of_units(source: Source, records: Records, time_column: int) -> Records:
    """`time (ms)` for `time` above `ms`. The table reader knows no units of time."""
    if not records.rows:
        return records
    units = records.rows[0]
    has_digits = any(character.isdigit() for cell in units.cells.values() for character in cell)
    if has_digits or plain_name(units.cells.get(time_column, "")) not in SECONDS_IN:
        return records
    source.note(f"took {named(units.where)} as the units")
    header = list(records.header)
    for column, name in enumerate(records.header):
        if unit := plain_name(units.cells.get(column, "")):
            header[column] = f"{name} ({unit})"
    return replace(records, header=header, rows=records.rows[1:])


def _column_of(source: Source, records: Records, role: str) -> int:
    header = records.header
    matches = _matches(role, header)
    if len(matches) == 1:
        return matches[0]
    if matches:
        both = " and ".join(quoted(header[column]) for column in matches[:2])
        cause = f"both {both} could be the {role}; rename one"
    elif role == "time" and (frames := _matches("frame", header)):
        cause = f"{quoted(header[frames[0]])} is no time; add a column time, the frame divided by the frame rate"
    elif role in ("x", "y") and _has(header, "lat", "lon"):
        cause = "latitude and longitude are not read; give x and y, in metres in the site's frame"
    else:
        cause = f"no column for the {role}; the columns are {listed([quoted(name) for name in header if name])}"
    raise source.error(records.where, cause)


def _has(header: Sequence[str], *roles: str) -> bool:
    return all(_matches(role, header) for role in roles)


def _matches(role: str, header: Sequence[str]) -> list[int]:
    """The columns whose name fits the role best. More than one is an ambiguity."""
    if role not in _NAMES:
        names = dict(enumerate(header))
        return usual_columns(role, names) or likely_columns(role, names)
    bare_names = [_without_unit(name) if role == "time" else plain_name(name) for name in header]
    for group in _NAMES[role]:
        if matches := [column for column, name in enumerate(bare_names) if name in group]:
            return matches
    return []


def _without_unit(name: str) -> str:
    """`time` for `Time [s]`, `time_ms` and `time in seconds`."""
    parts = words(_BRACKETS_ONWARDS.sub("", name))
    return "".join(parts[:1] + [word for word in parts[1:] if word not in SECONDS_IN and word not in ("in", "utc")])


def _note_columns(source: Source, records: Records, index: dict[str, int]) -> None:
    header = records.header
    renamed = [
        f"{role} from {quoted(header[column])}" for role, column in index.items() if header[column].lower() != role
    ]
    if renamed:
        source.note(f"took {', '.join(renamed)}")
    unused = [
        quoted(name) if name else f"column {column + 1}"
        for column, name in enumerate(header)
        if column not in index.values()
    ]
    if unused:
        source.note(f"columns that were not used: {listed(unused)}")
    for column in _matches("frame", header):
        source.note(f"{quoted(header[column])} is no time; the times are those of {quoted(header[index['time']])}")
