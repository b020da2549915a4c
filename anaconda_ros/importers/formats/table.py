"""Tables as spreadsheets and people save them: CSV, TSV and the sheets of a workbook.

Neither the delimiter nor the header's line is known. Both are found at once: each delimiter is tried on the first
rows, in search of a row that names the columns of a position.
"""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from anaconda_ros.errors import listed
from anaconda_ros.importers.input_file import InputFile, Where, quoted
from anaconda_ros.importers.numbers import TypedCell

MAX_ROWS = 100_000
MAX_COLUMNS = 1000
MAX_TITLE_ROWS = 50

# The columns that hold the coordinates, where a format has geometries and not columns for them.
GEOMETRY_X = "geometry.x"
GEOMETRY_Y = "geometry.y"
COMMENT_MARKS = ("#", "```")

HeaderTest = Callable[[Sequence[str]], bool]  # whether these cells can be the header

_DELIMITERS = "\t;,| "  # in the order in which they are tried
# Excel's first line `sep=;`, also once a spreadsheet has quoted it and filled the row with empty cells.
_SEP_LINE = re.compile(r'\s*"?sep=(?P<delimiter>.)"?[,;\t]*\n', re.IGNORECASE)
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum(me)?:?", re.IGNORECASE)
_OTHER_UNITS = "mm|cm|dm|km|ft|feet|usft|in|inch|inches|yd|rad|radians|gon"  # than metres and degrees
_OTHER_UNIT = re.compile(rf"[(\[]?(?P<unit>{_OTHER_UNITS})[)\]]?", re.IGNORECASE)
_UNIT_OR_EMPTY = re.compile(rf"[(\[]?({_OTHER_UNITS}|m|metres|meters|deg|degrees|°|-|)[)\]]?", re.IGNORECASE)
_NUMBER = re.compile(r"\s*-?\d+([.,]\d+)?\s*")
_DECIMAL_NUMBER = re.compile(r"\d\.\d\d")
_OTHER_DELIMITER = re.compile(r"[\t;,|]\S")
# Split at its semicolon, a row with `SRID=2056;POINT (1 2)` would seem to name a column "point".
_WKT_POINT = re.compile(r"point ?z?m? ?\( ?-?[\d.]+ ", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    """One row below the header."""

    where: Where
    cells: dict[int, str]  # by the column's index
    fault: str = ""  # why it has no usable position, if the reader knows


@dataclass(frozen=True, kw_only=True)
class Records:
    """A header and rows of text, whichever format they came in."""

    header: list[str]
    rows: list[Row]
    where: Where = ""  # of the header
    delimiter: str = ""  # of a text table; empty for other formats
    has_geometry: bool = False  # whether the first two columns are GEOMETRY_X and GEOMETRY_Y
    crs: str | None = None  # as the file names it
    unit: str | None = None  # that the file declares for all its lengths, as a local grid


class Line(NamedTuple):
    """A row of the file that is not blank. It may turn out to be a title, the header or a comment."""

    number: int  # where it starts; a quoted cell may go on over more lines
    cells: list[str]


class RowLimit(NamedTuple):
    """The most rows that a table may have, and what a message calls one."""

    noun: str
    most: int


class _HeaderScore(NamedTuple):
    """A measure of how much a row looks like the header. An earlier field counts for more."""

    names_a_position: bool
    above_numbers: bool  # a title may name a position too, but the next row, comments aside, has no numbers
    width: int


def read_table(source: InputFile, is_header: HeaderTest) -> Records:
    """Read a text table of cameras or shapes."""
    delimiter, header = find_header(split_each_way(source), is_header)
    return read_rows(source, split_lines(source, delimiter), header, delimiter=delimiter)


def split_each_way(source: InputFile) -> dict[str, Iterator[Line]]:
    """Return the first lines of the text for each delimiter that it may have."""
    sep_line = _SEP_LINE.match(source.text)
    delimiters = sep_line["delimiter"] if sep_line else _DELIMITERS
    return {each: islice(split_lines(source, each, is_trial=True), MAX_TITLE_ROWS + 2) for each in delimiters}


def split_lines(source: InputFile, delimiter: str, is_trial: bool = False) -> Iterator[Line]:
    """Yield each row that is not blank. In the trial of a delimiter, an error just ends the rows."""
    sep_line = _SEP_LINE.match(source.text)
    skipped = sep_line.group().count("\n") if sep_line else 0
    reader = csv.reader(islice(io.StringIO(source.text), skipped, None), delimiter=delimiter, skipinitialspace=True)
    number = skipped + 1
    try:
        for cells in map(trimmed, reader):
            if len(cells) > MAX_COLUMNS:
                raise csv.Error(f"more than the limit of {MAX_COLUMNS} columns")
            if cells:
                yield Line(number, cells)
            number = skipped + reader.line_num + 1
    except csv.Error as error:
        if not is_trial:
            raise source.error(number, f"not a table: {error}") from None


def trimmed(cells: list[str]) -> list[str]:
    """Drop the spaces around each cell, and the empty cells at the end."""
    cells = [cell if isinstance(cell, TypedCell) else cell.replace("\u200b", "").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_header(lines_by_delimiter: Mapping[str, Iterable[Line]], is_header: HeaderTest) -> tuple[str, Line]:
    """Return the delimiter and the header. If no row passes the test, return the first row of several cells."""
    best_score = _HeaderScore(names_a_position=False, above_numbers=False, width=0)
    best = next(iter(lines_by_delimiter)), Line(1, [""])
    for delimiter, all_lines in lines_by_delimiter.items():
        lines = list(islice(all_lines, MAX_TITLE_ROWS + 2))
        for n, line in enumerate(lines[: MAX_TITLE_ROWS + 1]):
            below = next((later.cells for later in lines[n + 1 :] if not _is_comment_or_units(later.cells)), [])
            names_a_position = is_header(line.cells) and _can_be_names(line.cells, delimiter)
            above_numbers = names_a_position and any(re.search(r"\d", cell) for cell in below)
            width = 1 if delimiter == " " else len(line.cells)  # spaces split any sentence into many cells
            score = _HeaderScore(names_a_position, above_numbers, width)
            is_eligible = names_a_position or n == 0 or best_score.width < 2
            if is_eligible and score > best_score:
                best_score = score
                best = delimiter, line
            if above_numbers:
                break
        if best_score.above_numbers and best_score.width > 1:
            break
    return best


def read_rows(
    source: InputFile,
    lines: Iterable[Line],
    header: Line,
    limit: RowLimit | None = None,
    *,
    delimiter: str = "",
    sheet: str = "",
) -> Records:
    """Collect the rows below the header, of a text with this `delimiter` or of the `sheet` of this name."""
    noun, max_rows = limit or RowLimit("camera", MAX_ROWS)
    line_word = "line" if delimiter else f"{quoted(sheet)} row"

    def place(line: Line) -> Where:
        return line.number if delimiter else f"{line_word} {line.number}"

    rows: list[Row] = []
    skipped: list[str] = []
    names = header.cells
    for line in lines:
        if line.number == header.number:
            continue
        if delimiter and _has_unclosed_quote(line, delimiter, len(header.cells)):
            raise source.error(line.number, "a quote opens here and is not closed before the next row")
        is_title = line.number < header.number
        is_comment_or_units = _is_comment_or_units(line.cells)
        if not is_title and is_comment_or_units and any(map(_OTHER_UNIT.fullmatch, line.cells)):
            if rows or names is not header.cells:
                raise source.error(place(line), "a row of units must come once, right below the header")
            units = [_OTHER_UNIT.fullmatch(cell) for cell in line.cells] + [None] * len(names)
            names = [f"{name} ({unit['unit']})" if unit else name for name, unit in zip(names, units, strict=False)]
        elif is_title or is_comment_or_units or line.cells == header.cells:
            skipped.append(str(line.number))
        else:
            rows.append(Row(place(line), dict(enumerate(line.cells)), _fault(line, header, delimiter, noun)))
            if len(rows) > max_rows:
                raise source.error(place(line), f"more than the limit of {max_rows:,} {noun}s")
    if skipped:
        source.note(f"passed over as a title, a comment, units or a repeated header: {line_word} {listed(skipped)}")
    return Records(header=names, rows=rows, where=place(header), delimiter=delimiter)


def _can_be_names(cells: list[str], delimiter: str) -> bool:
    """Return False for a row of values, or one that is split wrongly. Either may have a word such as "Point"."""
    if delimiter == " " and any(_OTHER_DELIMITER.search(cell) for cell in cells):
        return False
    has_coordinates = len(_DECIMAL_NUMBER.findall(" ".join(cells))) >= 2
    return not has_coordinates and not any(map(_WKT_POINT.match, cells))


def _is_comment_or_units(cells: list[str]) -> bool:
    if len(cells) == 1 and cells[0].startswith(COMMENT_MARKS):
        return True
    return all(_UNIT_OR_EMPTY.fullmatch(cell) for cell in cells)


def _fault(line: Line, header: Line, delimiter: str, noun: str) -> str:
    """Return why the line is not a usable row, or an empty string."""
    if delimiter and len(line.cells) > len(header.cells):
        counts = f"{len(line.cells)} cells under {len(header.cells)} column names"
        return f"{counts}; put quotes around cells with {delimiter!r}"
    first_filled = next((cell for cell in line.cells if cell), "")
    return f"looks like a row of totals, not a {noun}" if _TOTAL.fullmatch(first_filled) else ""


def _has_unclosed_quote(line: Line, delimiter: str, width: int) -> bool:
    """Return whether a cell holds what looks like another row, which would otherwise be lost."""
    for cell in line.cells:
        if "\n" not in cell:
            continue
        for inner_line in cell.split("\n"):
            parts = inner_line.split(delimiter)
            numbers = [part for part in parts if _NUMBER.fullmatch(part)]
            if len(parts) >= width - 1 and len(numbers) >= 2:
                return True
    return False
