"""CSV and TSV, as spreadsheets and people save them."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from anaconda_ros.site.importers.columns import has_position
from anaconda_ros.site.importers.options import ImportOptions
from anaconda_ros.site.importers.records import MAX_COLUMNS, MAX_ROWS, Records, Row
from anaconda_ros.site.importers.source import Source, listed

MAX_TITLE_ROWS = 50

_DELIMITERS = "\t;,| "
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum(me)?:?", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]?(m|metres|meters|deg|degrees|°|-|)[)\]]?", re.IGNORECASE)
_NUMBER = re.compile(r"\s*-?\d+([.,]\d+)?\s*")


def read_table(source: Source, options: ImportOptions) -> Records:
    """The rows below the header, which is the first row that names a position."""
    declared = re.match(r'\s*"?sep=(.)"?[,;\t]*\n', source.text, re.IGNORECASE)
    start = declared[0].count("\n") if declared else 0
    delimiter, first, header = _header(source, declared[1] if declared else _DELIMITERS, start, options)
    rows: list[Row] = []
    passed: list[str] = []
    for line, cells in _lines(source, delimiter, start):
        if line == first:
            continue
        _check_quotes(source, line, cells, delimiter, len(header))
        if line < first or cells == header or _is_remark(cells):
            passed.append(str(line))
            continue
        fault = ""
        if len(cells) > len(header):
            fault = f"{len(cells)} cells under {len(header)} column names; put quotes around cells with {delimiter!r}"
        elif _TOTAL.fullmatch(next(filter(None, cells), "")):
            fault = "looks like a row of totals, not a camera"
        rows.append(Row(line, dict(enumerate(cells)), fault))
        if len(rows) > MAX_ROWS:
            raise source.error(line, f"more than the limit of {MAX_ROWS:,} cameras")
    if passed:
        source.note(f"passed over as a title, a comment, units or a repeated header: line {listed(passed)}")
    return Records(header, rows, first, delimiter)


def _is_remark(cells: list[str]) -> bool:
    """A comment, a Markdown fence, or a row of the units that are assumed anyway."""
    return (len(cells) == 1 and cells[0].startswith(("#", "```"))) or all(map(_UNIT.fullmatch, cells))


def _header(source: Source, delimiters: str, start: int, options: ImportOptions) -> tuple[str, int, list[str]]:
    """The delimiter, and the header's line and names. Failing that, the widest row, for the message to show."""
    best: tuple[bool, bool, int] = (False, False, 0)
    choice = (delimiters[0], 1, [""])
    for delimiter in delimiters:
        rows = list(islice(_lines(source, delimiter, start, probing=True), MAX_TITLE_ROWS + 2))
        for n, (line, cells) in enumerate(rows[: MAX_TITLE_ROWS + 1]):
            found = has_position(cells, options)
            # A title may name a position too, but no numbers stand right below it.
            below = n + 1 < len(rows) and any(re.search(r"\d", cell) for cell in rows[n + 1][1])
            score = (found, found and below, len(cells) if delimiter != " " else 1)
            if score > best and (found or n == 0 or best[2] < 2):
                best, choice = score, (delimiter, line, cells)
            if found and below:
                break
        if best[1] and best[2] > 1:
            break
    return choice


def _lines(source: Source, delimiter: str, start: int, probing: bool = False) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank, trimmed, with the line that it starts on."""
    lines = islice(io.StringIO(source.text), start, None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = start + 1
    try:
        for row in reader:
            while row and not row[-1].strip():
                row.pop()
            if len(row) > MAX_COLUMNS:
                raise csv.Error(f"more than the limit of {MAX_COLUMNS} columns")
            if row:
                yield line, [cell.replace("\u200b", "").strip() for cell in row]
            line = start + reader.line_num + 1
    except csv.Error as error:
        if not probing:
            raise source.error(line, f"not a table: {error}") from None


def _check_quotes(source: Source, line: int, cells: list[str], delimiter: str, width: int) -> None:
    """Refuse a cell that has swallowed the rows below it."""
    for cell in (cell for cell in cells if "\n" in cell):
        for parts in (inner.split(delimiter) for inner in cell.split("\n")):
            if len(parts) >= width - 1 and sum(bool(_NUMBER.fullmatch(part)) for part in parts) >= 2:
                raise source.error(line, "a quote opens here and is not closed before the next row")
