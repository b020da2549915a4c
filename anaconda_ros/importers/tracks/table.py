"""Finding the header and the rows of a tracks file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, takewhile

from anaconda_ros.errors import listed
from anaconda_ros.importers.formats import FileFormat, detect_format, table
from anaconda_ros.importers.formats.archive import Members
from anaconda_ros.importers.formats.table import Line, Records, Row, RowLimit
from anaconda_ros.importers.formats.workbook import read_sheets
from anaconda_ros.importers.input_file import InputFile, Where, place_name, quoted
from anaconda_ros.importers.numbers import is_blank
from anaconda_ros.importers.tracks.cells import TrackColumn, note_rows
from anaconda_ros.importers.tracks.columns import ROLES, Chosen, find_columns, is_header, matches, note_columns
from anaconda_ros.importers.tracks.times import SECONDS_IN
from anaconda_ros.importers.words import plain_name

MAX_ROWS = 500_000

_FEWEST_COLUMNS = 3  # the time, x and y
_ENOUGH_FOR_AN_INDEX = 10  # rows; a few things may well be numbered in order
_SPARE_LINES = 1000  # for the header, titles and comments
_FILLED_LINE = re.compile(r"^[^\S\n]*\S", re.MULTILINE)
_STARTS_AS_NUMBER = re.compile(r"\W{0,3}\d")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!)")


def read_columns(source: InputFile, chosen: Chosen, has_fps: bool) -> tuple[dict[str, TrackColumn], str]:
    """Return the columns by role, and the file's delimiter. Frame numbers are under "time"; "id" may be missing."""
    file_format, members = detect_format(source)
    if file_format is FileFormat.TABLE:
        records = _read_text(source, chosen)
    elif file_format is FileFormat.WORKBOOK:
        records = _read_workbook(source, members, chosen)
    else:
        raise source.error("", "is not a table; save the tracks as CSV with the columns time,id,x,y")
    records = _without_comments(source, records, chosen)
    column_of = find_columns(source, records, chosen, has_fps)
    if "time" in column_of:
        records = _with_row_of_units(source, records, column_of["time"])
    if not records.rows:
        raise source.error(records.where, "no rows below the header")
    for row in records.rows:
        if row.fault:
            raise source.error(row.where, row.fault)
    if "id" not in chosen and _id_is_a_row_index(records.rows, column_of):
        source.note(f"{quoted(records.header[column_of.pop('id')])} only counts the rows, so it is not the id")
    note_columns(source, records.header, column_of)

    wheres = [row.where for row in records.rows]
    columns = {}
    for role, column in column_of.items():
        cells = [row.cells.get(column, "") for row in records.rows]
        name = records.header[column] or f"column {column + 1}"
        columns["time" if role == "frame" else role] = TrackColumn(source, name, records.where, cells, wheres)
    return columns, records.delimiter


def _id_is_a_row_index(rows: list[Row], column_of: dict[str, int]) -> bool:
    """Return whether the ids count the rows from 0 or 1, and no time repeats, so that the rows can be one track."""
    if "id" not in column_of or len(rows) < _ENOUGH_FOR_AN_INDEX:
        return False
    ids = [row.cells.get(column_of["id"]) for row in rows]
    counts_rows = any(all(cell == str(n) for n, cell in enumerate(ids, first)) for first in (0, 1))
    time_column = column_of["time" if "time" in column_of else "frame"]
    return counts_rows and len({row.cells.get(time_column) for row in rows}) == len(rows)


def _read_workbook(source: InputFile, members: Members, chosen: Chosen) -> Records:
    header_test = partial(is_header, chosen=chosen)
    sheets = read_sheets(source, members)
    suitable = [sheet for sheet in sheets if sheet.has_header(header_test)] or sheets[:1]
    suitable = [sheet for sheet in suitable if not sheet.is_hidden] or suitable
    if len(suitable) != 1:
        names = listed([quoted(sheet.name) for sheet in suitable]) or "none"
        raise source.error("", f"the tracks must be on one sheet, and are on {names}")
    [sheet] = suitable
    if len(sheets) > 1:
        source.note(f"of {len(sheets)} sheets, read only {quoted(sheet.name)}")
    if sheet.caveat:
        source.note(sheet.caveat)
    records = sheet.records(source, header_test, RowLimit("sample", MAX_ROWS))
    if _is_sample(records.header, chosen):  # it would be lost as the header
        raise source.error(records.where, "a sheet needs a header above its rows, such as time, id, x, y")
    return records


def _read_text(source: InputFile, chosen: Chosen) -> Records:
    most_lines = MAX_ROWS + _SPARE_LINES
    # Counting lines is much faster than splitting them into cells.
    if beyond := next(islice(_FILLED_LINE.finditer(source.text), most_lines, None), None):
        line_number = source.text.count("\n", 0, beyond.start()) + 1
        raise source.error(line_number, f"more than the limit of {MAX_ROWS:,} samples")

    delimiter, header = table.find_header(table.split_each_way(source), partial(is_header, chosen=chosen))
    if is_header(header.cells, chosen):
        return _rows_below(source, header, delimiter)
    if not any(isinstance(column, str) for column in chosen.values()) and (records := _read_by_place(source, chosen)):
        return records

    cause = "no header that names the columns time, id, x and y"
    if chosen:
        cause = "no header or row has the columns of --tracks-columns"
    hint = "give their names or numbers, as in --tracks-columns time=1,id=2,x=3,y=5"
    cells = listed([quoted(cell) for cell in header.cells])
    raise source.error(header.number, f"{cause}; this line has {cells}; {hint}")


def _read_by_place(source: InputFile, chosen: Chosen) -> Records | None:
    """Read a text whose columns are known only by their places. Return None if its first rows do not fit those."""
    places = _places(chosen)
    for delimiter, all_lines in table.split_each_way(source).items():
        lines = [line for line in all_lines if not line.cells[0].startswith(table.COMMENT_MARKS)]
        titles = list(takewhile(lambda line: len(line.cells) < _FEWEST_COLUMNS, lines)) if chosen else []
        first, second, *_ = *lines[len(titles) :], Line(0, []), Line(0, [])
        if _is_sample(first.cells, chosen):
            role_at = {column: role for role, column in places.items()}
            names = [role_at.get(column, "") for column in range(len(first.cells))]
            # These names stand in for the last title, so that the rows start below it.
            records = _rows_below(source, Line(titles[-1].number if titles else 0, names), delimiter)
            start = f"; the rows start at line {first.number}" if titles else ""
            source.note(f"no header, so the columns are taken as {','.join(name or '-' for name in names)}{start}")
            return replace(records, where="")
        has_only_names = not any(map(_STARTS_AS_NUMBER.match, first.cells))
        if chosen and has_only_names and _is_sample(second.cells, chosen):  # a header whose names are not known
            return _rows_below(source, first, delimiter)
    return None


def _places(chosen: Chosen) -> dict[str, int]:
    """Return each role's column in a file with no header. A role keeps its usual place unless that is taken."""
    given = {role: column for role, column in chosen.items() if isinstance(column, int)}
    usual = {role: column for column, role in enumerate(ROLES) if column not in given.values()}
    if "frame" in given:
        usual.pop("time", None)
    return usual | given


def _is_sample(cells: Sequence[str], chosen: Chosen) -> bool:
    places = _places(chosen)
    has_the_width = len(cells) > max(places.values()) if chosen else len(cells) == len(ROLES)
    if not has_the_width:
        return False
    times = [cells[places[role]] for role in ("time", "frame") if role in places]
    position = [cells[places[role]] for role in ("x", "y") if role in places]
    has_position = all(_STARTS_AS_NUMBER.match(cell) or is_blank(cell) for cell in position)
    return has_position and all(map(_STARTS_AS_NUMBER.match, times))


def _rows_below(source: InputFile, header: Line, delimiter: str) -> Records:
    lines = table.split_lines(source, delimiter)
    records = table.read_rows(source, lines, header, RowLimit("sample", MAX_ROWS), delimiter=delimiter)
    # numpy writes its header as `# time id x y`, where the mark is not a column.
    is_wider = all(len(row.cells) < len(records.header) for row in records.rows if row.cells[0][:1] != "#")
    has_mark = delimiter == " " and records.header[0] == "#" and is_wider
    return replace(records, header=records.header[1:]) if has_mark else records


def _without_comments(source: InputFile, records: Records, chosen: Chosen) -> Records:
    """Drop the comments that have a delimiter in them. The table reader keeps those, since an id may be `#12`."""
    starts_with_id = matches("id", records.header, chosen) == [0]
    rows: list[Row] = []
    comments: list[Where] = []
    marked_ids: list[Where] = []
    for row in records.rows:
        first = row.cells[0]
        if not first.startswith("#") or _SPREADSHEET_ERROR.fullmatch(first):
            rows.append(row)
        elif starts_with_id and first[1:].isalnum() and len(row.cells) >= len(ROLES):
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
