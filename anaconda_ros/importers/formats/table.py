"""CSV, TSV and the sheets of a workbook, as spreadsheets and people save them.

Neither the delimiter nor the header's line is known. Both are found at once: each delimiter is tried on the first
rows, in search of a row that names the columns of a position.
"""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from anaconda_ros.importers.formats.records import MAX_COLUMNS, MAX_ROWS, Exact, Records, Row
from anaconda_ros.importers.formats.source import Source, Where, is_undecoded, listed, quoted

MAX_TITLE_ROWS = 50

HeaderTest = Callable[[Sequence[str]], bool]  # whether these cells can be the header

_DELIMITERS = "\t;,| "  # in the order in which they are tried
# Excel's first line `sep=;`, also once a spreadsheet has quoted it and filled the row with empty cells.
_SEP_LINE = re.compile(r'\s*"?sep=(?P<delimiter>.)"?[,;\t]*\n', re.IGNORECASE)
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum(me)?:?", re.IGNORECASE)
_OTHER_UNITS = "mm|cm|dm|km|ft|feet|usft|in|inch|inches|yd|rad|radians|gon"  # than those that are assumed
_OTHER_UNIT = re.compile(rf"[(\[]?(?P<unit>{_OTHER_UNITS})[)\]]?", re.IGNORECASE)
# Bare or in brackets, or nothing.
_UNIT = re.compile(rf"[(\[]?({_OTHER_UNITS}|m|metres|meters|deg|degrees|°|-|)[)\]]?", re.IGNORECASE)
_NUMBER = re.compile(r"\s*-?\d+([.,]\d+)?\s*")
# Split at its semicolon, a row with `SRID=2056;POINT (1 2)` would seem to name a column "point".
_WKT_POINT = re.compile(r"point ?z?m? ?\( ?-?[\d.]+ ", re.IGNORECASE)
_DIGIT = re.compile(r"\d")


class Line(NamedTuple):
    number: int  # where the row starts; a quoted cell may go on over more lines
    cells: list[str]


class Subject(NamedTuple):
    """What each row is, in a table that is no camera list."""

    noun: str
    max_rows: int


class _Score(NamedTuple):
    """How much a row looks like the header. Scores compare field by field, so an earlier field counts for more."""

    names_a_position: bool
    above_numbers: bool  # a title may name a position too, but the next row, remarks aside, has no numbers
    width: int


_NO_SCORE = _Score(names_a_position=False, above_numbers=False, width=0)


def read_table(source: Source, is_header: HeaderTest, subject: Subject | None = None) -> Records:
    """The rows below the header, which is the first row that names a position."""
    delimiters, skip = _delimiters(source)
    delimiter, header = _find_header(source, delimiters, skip, is_header)
    return _records(source, _lines(source, delimiter, skip), header, subject, delimiter=delimiter)


def table_header(source: Source, is_header: HeaderTest) -> Line:
    """The row that `read_table` would take as the header. It may fail the test."""
    delimiters, skip = _delimiters(source)
    _, header = _find_header(source, delimiters, skip, is_header)
    return header


def read_without_header(source: Source, names: list[str], is_row: HeaderTest, subject: Subject) -> Records | None:
    """All rows under these `names`, if some delimiter makes the first, comments aside, pass `is_row`."""
    delimiters, skip = _delimiters(source)
    for delimiter in delimiters:
        top = islice(_lines(source, delimiter, skip, probing=True), MAX_TITLE_ROWS + 1)
        first = next((line for line in top if not line.cells[0].startswith(("#", "```"))), None)
        if first and is_row(first.cells):
            return _records(source, _lines(source, delimiter, skip), Line(0, names), subject, delimiter=delimiter)
    return None


def read_sheet(
    source: Source, name: str, lines: list[Line], is_header: HeaderTest, subject: Subject | None = None
) -> Records:
    """The same for a sheet, whose cells are apart already."""
    _, header = _best_line(lines[: MAX_TITLE_ROWS + 2], "", is_header, _NO_SCORE)
    assert header  # there is a first line
    unnamed = max(len(line.cells) for line in lines) - len(header.cells)  # columns of remarks beside the table
    records = _records(source, lines, header, subject, sheet=name)
    return replace(records, header=records.header + [""] * unnamed)


def has_header(lines: list[Line], is_header: HeaderTest) -> bool:
    return any(is_header(line.cells) for line in lines[: MAX_TITLE_ROWS + 1])


def refuse_undecoded_header(source: Source, records: Records) -> None:
    """For a table whose columns were not recognised: in an old code page, that may be the cause."""
    if any(map(is_undecoded, records.header)):
        columns = listed([quoted(name) for name in records.header if name])
        cause = f"no header with the columns of a position, and the file is not UTF-8; as Windows-1252 it has {columns}"
        encodings = "cp949 (Korean), cp932 (Japanese), gbk (Chinese), cp1251 (Cyrillic) or cp1250"
        hint = f"name the encoding, as in --encoding {encodings}, or the columns, as with --lat-column or --x-column"
        raise source.error(records.where, f"{cause}; {hint}")


def trimmed(cells: list[str]) -> list[str]:
    """The cells without the spaces around them, and without the empty ones at the end."""
    cells = [cell if isinstance(cell, Exact) else cell.replace("\N{ZERO WIDTH SPACE}", "").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _delimiters(source: Source) -> tuple[str, int]:
    """The delimiters to try, and how many lines at the top only name one."""
    sep_line = _SEP_LINE.match(source.text)
    if sep_line:
        return sep_line["delimiter"], sep_line.group().count("\n")
    return _DELIMITERS, 0


def _records(
    source: Source,
    lines: Iterable[Line],
    header: Line,
    subject: Subject | None,
    *,
    delimiter: str = "",
    sheet: str = "",
) -> Records:
    """The rows of a text with this `delimiter`, or of the `sheet` of this name."""

    def place(line: Line) -> Where:
        return line.number if delimiter else f"{quoted(sheet)} row {line.number}"

    noun, max_rows = subject or Subject("camera", MAX_ROWS)
    rows: list[Row] = []
    passed_over: list[str] = []
    names = header.cells
    for line in lines:
        if line.number == header.number:
            continue
        if delimiter:
            _refuse_open_quote(source, line, delimiter, len(header.cells))
        is_title = line.number < header.number
        is_remark = _is_remark(line.cells)
        if not is_title and is_remark and any(map(_OTHER_UNIT.fullmatch, line.cells)):
            if rows or names is not header.cells:
                raise source.error(place(line), "a row of units must come once, right below the header")
            names = _with_units(header.cells, line.cells)
            continue
        if is_title or line.cells == header.cells or is_remark:
            passed_over.append(str(line.number))
            continue
        rows.append(Row(place(line), dict(enumerate(line.cells)), _fault(line.cells, header.cells, delimiter, noun)))
        if len(rows) > max_rows:
            raise source.error(place(line), f"more than the limit of {max_rows:,} {noun}s")
    if passed_over:
        unit = "line" if delimiter else f"{quoted(sheet)} row"
        source.note(f"passed over as a title, a comment, units or a repeated header: {unit} {listed(passed_over)}")
    return Records(header=names, rows=rows, where=place(header), delimiter=delimiter)


def _with_units(names: list[str], units: list[str]) -> list[str]:
    """`x (ft)` for `x` above `ft`."""
    found = [_OTHER_UNIT.fullmatch(cell) for cell in units] + [None] * len(names)
    return [f"{name} ({unit['unit']})" if unit else name for name, unit in zip(names, found, strict=False)]


def _find_header(source: Source, delimiters: str, skip: int, is_header: HeaderTest) -> tuple[str, Line]:
    """The delimiter and the header. If no row names a position, the first row of several cells, for the message."""
    best_score = _NO_SCORE
    best = delimiters[0], Line(1, [""])
    for delimiter in delimiters:
        lines = list(islice(_lines(source, delimiter, skip, probing=True), MAX_TITLE_ROWS + 2))
        best_score, line = _best_line(lines, delimiter, is_header, best_score)
        if line:
            best = delimiter, line
        if best_score.above_numbers and best_score.width > 1:
            break
    return best


def _best_line(
    lines: list[Line], delimiter: str, is_header: HeaderTest, score_to_beat: _Score
) -> tuple[_Score, Line | None]:
    """The best score so far, and its line if that is one of these."""
    best_score = score_to_beat
    best = None
    for n, line in enumerate(lines[: MAX_TITLE_ROWS + 1]):
        below = next((later.cells for later in lines[n + 1 :] if not _is_remark(later.cells)), [])
        score = _score(line.cells, below, delimiter, is_header)
        eligible = score.names_a_position or n == 0 or best_score.width < 2
        if eligible and score > best_score:
            best_score = score
            best = line
        if score.above_numbers:
            break
    return best_score, best


def _score(cells: list[str], below: list[str], delimiter: str, is_header: HeaderTest) -> _Score:
    names_a_position = is_header(cells) and not any(map(_WKT_POINT.match, cells))
    above_numbers = names_a_position and any(_DIGIT.search(cell) for cell in below)
    width = 1 if delimiter == " " else len(cells)  # spaces split any sentence, so many cells prove nothing
    return _Score(names_a_position, above_numbers, width)


def _lines(source: Source, delimiter: str, skip: int, probing: bool = False) -> Iterator[Line]:
    """Each row that is not blank, trimmed. When `probing` a delimiter, an error just ends the rows."""
    text_lines = islice(io.StringIO(source.text), skip, None)
    reader = csv.reader(text_lines, delimiter=delimiter, skipinitialspace=True)
    number = skip + 1
    try:
        for cells in map(trimmed, reader):
            if len(cells) > MAX_COLUMNS:
                raise csv.Error(f"more than the limit of {MAX_COLUMNS} columns")
            if cells:
                yield Line(number, cells)
            number = skip + reader.line_num + 1
    except csv.Error as error:
        if not probing:
            raise source.error(number, f"not a table: {error}") from None


def _is_remark(cells: list[str]) -> bool:
    """A comment, a Markdown fence, or a row of units."""
    if len(cells) == 1 and cells[0].startswith(("#", "```")):
        return True
    return all(_UNIT.fullmatch(cell) for cell in cells)


def _fault(cells: list[str], header: list[str], delimiter: str, noun: str) -> str:
    """Why this row cannot be what the `noun` says, or nothing."""
    if delimiter and len(cells) > len(header):
        return f"{len(cells)} cells under {len(header)} column names; put quotes around cells with {delimiter!r}"
    first_filled = next((cell for cell in cells if cell), "")
    if _TOTAL.fullmatch(first_filled):
        return f"looks like a row of totals, not a {noun}"
    return ""


def _refuse_open_quote(source: Source, line: Line, delimiter: str, width: int) -> None:
    """A quote that is never closed takes the rows below it into its cell, and their cameras would be lost."""
    for cell in line.cells:
        if "\n" not in cell:
            continue
        for inner_line in cell.split("\n"):
            parts = inner_line.split(delimiter)
            numbers = [part for part in parts if _NUMBER.fullmatch(part)]
            looks_like_a_row = len(parts) >= width - 1 and len(numbers) >= 2
            if looks_like_a_row:
                raise source.error(line.number, "a quote opens here and is not closed before the next row")
