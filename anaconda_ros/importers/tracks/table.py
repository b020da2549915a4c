"""Finding the rows of a tracks file, and which of its columns hold the time, the id, x and y."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from anaconda_ros.errors import listed
from anaconda_ros.importers.formats import FileFormat, detect_format, table
from anaconda_ros.importers.formats.archive import Members
from anaconda_ros.importers.formats.table import Line, Records, Row, RowLimit
from anaconda_ros.importers.formats.workbook import read_sheets
from anaconda_ros.importers.input_file import InputFile, Where, place_name, quoted
from anaconda_ros.importers.numbers import is_blank
from anaconda_ros.importers.roles import likely_columns, usual_columns
from anaconda_ros.importers.tracks.cells import TrackColumn, note_rows
from anaconda_ros.importers.tracks.times import SECONDS_IN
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


def read_columns(source: InputFile) -> tuple[list[TrackColumn], str]:
    """Return the columns of the time, the id, x and y, and the file's delimiter."""
    file_format, members = detect_format(source)
    if file_format not in (FileFormat.TABLE, FileFormat.WORKBOOK):
        raise source.error("", "is not a table; save the tracks as CSV with the columns time,id,x,y")
    records = _read_text(source) if file_format is FileFormat.TABLE else _read_workbook(source, members)
    records = _without_comments(source, records)
    column_of = {role: _column_of(source, records, role) for role in _ROLES}
    records = _with_row_of_units(source, records, column_of["time"])
    if not records.rows:
        raise source.error(records.where, "no rows below the header")
    for row in records.rows:
        if row.fault:
            raise source.error(row.where, row.fault)
    _note_columns(source, records.header, column_of)

    wheres = [row.where for row in records.rows]
    columns = []
    for column in column_of.values():
        cells = [row.cells.get(column, "") for row in records.rows]
        columns.append(TrackColumn(source, records.header[column], records.where, cells, wheres))
    return columns, records.delimiter


def _read_workbook(source: InputFile, members: Members) -> Records:
    sheets = read_sheets(source, members)
    suitable = [sheet for sheet in sheets if sheet.has_header(_is_header)] or sheets[:1]
    suitable = [sheet for sheet in suitable if not sheet.is_hidden] or suitable
    if len(suitable) != 1:
        names = listed([quoted(sheet.name) for sheet in suitable]) or "none"
        raise source.error("", f"the tracks must be on one sheet, and are on {names}")
    [sheet] = suitable
    if len(sheets) > 1:
        source.note(f"of {len(sheets)} sheets, read only {quoted(sheet.name)}")
    if sheet.caveat:
        source.note(sheet.caveat)
    return sheet.records(source, _is_header, RowLimit("sample", MAX_ROWS))


def _read_text(source: InputFile) -> Records:
    most_lines = MAX_ROWS + _SPARE_LINES
    # Counting lines is much faster than splitting them into cells.
    if beyond := next(islice(_FILLED_LINE.finditer(source.text), most_lines, None), None):
        line_number = source.text.count("\n", 0, beyond.start()) + 1
        raise source.error(line_number, f"more than the limit of {MAX_ROWS:,} samples")

    def read_rows(delimiter: str, header: Line) -> Records:
        lines = table.split_lines(source, delimiter)
        return table.read_rows(source, lines, header, RowLimit("sample", MAX_ROWS), delimiter=delimiter)

    delimiter, header = table.find_header(table.split_each_way(source), _is_header)
    if _is_header(header.cells):
        records = read_rows(delimiter, header)
        # numpy writes its header as `# time id x y`, where the mark is not a column.
        is_wider = all(len(row.cells) < len(records.header) for row in records.rows if row.cells[0][:1] != "#")
        has_mark = delimiter == " " and records.header[0] == "#" and is_wider
        return replace(records, header=records.header[1:]) if has_mark else records

    for delimiter, lines in table.split_each_way(source).items():
        first = next((line for line in lines if not line.cells[0].startswith(table.COMMENT_MARKS)), None)
        if first and _is_sample(first.cells):
            records = read_rows(delimiter, Line(0, list(_ROLES)))
            source.note("no header, so the columns are taken as time,id,x,y, in seconds (not frames) and metres")
            return replace(records, where="")
    cause = "no header that names the columns time, id, x and y, and no row of just those four"
    raise source.error(header.number, f"{cause}; this line has {listed([quoted(cell) for cell in header.cells])}")


def _is_header(cells: Sequence[str]) -> bool:
    """Accept even a header that lacks a column, so that the message can say which."""
    has_position = _has(cells, "x", "y") or _has(cells, "lat", "lon")
    return has_position and any(_matches(role, cells) for role in _NAMES)


def _is_sample(cells: Sequence[str]) -> bool:
    if len(cells) != len(_ROLES):
        return False
    time, _, *position = cells
    has_position = all(_STARTS_AS_NUMBER.match(cell) or is_blank(cell) for cell in position)
    return has_position and bool(_STARTS_AS_NUMBER.match(time))


def _without_comments(source: InputFile, records: Records) -> Records:
    """Drop the comments that have a delimiter in them. The table reader keeps those, since an id may be `#12`."""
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


def _with_row_of_units(source: InputFile, records: Records, time_column: int) -> Records:
    """Turn `time` above `ms` into `time (ms)`. The table reader knows no units of time."""
    if not records.rows:
        return records
    units = records.rows[0]
    has_digits = any(character.isdigit() for cell in units.cells.values() for character in cell)
    if has_digits or plain_name(units.cells.get(time_column, "")) not in SECONDS_IN:
        return records
    source.note(f"took {place_name(units.where)} as the units")
    header = list(records.header)
    for column, name in enumerate(records.header):
        if unit := plain_name(units.cells.get(column, "")):
            header[column] = f"{name} ({unit})"
    return replace(records, header=header, rows=records.rows[1:])


def _column_of(source: InputFile, records: Records, role: str) -> int:
    header = records.header
    matches = _matches(role, header)
    if len(matches) == 1:
        return matches[0]
    if matches:
        both = " and ".join(quoted(header[column]) for column in matches[:2])
        cause = f"both {both} could be the {role}; rename one"
    elif role == "time" and (frames := _matches("frame", header)):
        cause = f"{quoted(header[frames[0]])} is not a time; add a column time, the frame divided by the frame rate"
    elif role in ("x", "y") and _has(header, "lat", "lon"):
        cause = "latitude and longitude are not read; give x and y, in metres in the site's frame"
    else:
        cause = f"no column for the {role}; the columns are {listed([quoted(name) for name in header if name])}"
    raise source.error(records.where, cause)


def _has(header: Sequence[str], *roles: str) -> bool:
    return all(_matches(role, header) for role in roles)


def _matches(role: str, header: Sequence[str]) -> list[int]:
    """Return the columns whose name fits the role best. More than one is ambiguous."""
    if role not in _NAMES:
        names = dict(enumerate(header))
        return usual_columns(role, names) or likely_columns(role, names)
    bare_names = [_without_unit(name) if role == "time" else plain_name(name) for name in header]
    for group in _NAMES[role]:
        if matches := [column for column, name in enumerate(bare_names) if name in group]:
            return matches
    return []


def _without_unit(name: str) -> str:
    """Return `time` for `Time [s]`, `time_ms` and `time in seconds`."""
    parts = words(_BRACKETS_ONWARDS.sub("", name))
    return "".join(parts[:1] + [word for word in parts[1:] if word not in SECONDS_IN and word not in ("in", "utc")])


def _note_columns(source: InputFile, header: list[str], column_of: dict[str, int]) -> None:
    names = {role: header[column] for role, column in column_of.items()}
    renamed = [f"{role} from {quoted(name)}" for role, name in names.items() if name.lower() != role]
    if renamed:
        source.note(f"took {', '.join(renamed)}")
    for column, name in enumerate(header):
        if column not in column_of.values():
            source.note_item("columns that were not used", quoted(name) if name else f"column {column + 1}")
    for column in _matches("frame", header):
        source.note(f"{quoted(header[column])} is not a time; the times are those of {quoted(names['time'])}")
