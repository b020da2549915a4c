"""Excel's .xlsx workbooks, with a table on each sheet."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from anaconda_ros.errors import InputError, listed
from anaconda_ros.files import marked_encoding
from anaconda_ros.importers.formats import table
from anaconda_ros.importers.formats.archive import Members
from anaconda_ros.importers.formats.features import Layer, Purpose
from anaconda_ros.importers.formats.layers import choose_layers, merge_layers_for
from anaconda_ros.importers.formats.table import MAX_COLUMNS, MAX_TITLE_ROWS, HeaderTest, Line, Records, RowLimit
from anaconda_ros.importers.formats.wkt import MENTION_OF_SHAPE, has_only_shapes, names_geometry, wkt_layer
from anaconda_ros.importers.input_file import MAX_BYTES, SIZE_LIMIT, InputFile, quoted
from anaconda_ros.importers.numbers import TypedCell
from anaconda_ros.xml_tree import XmlElement

MAX_CELLS = 5_000_000  # of all sheets, each from A1 to its last value

_CELL_NAME = re.compile(r"(?P<column>[A-Z]{1,4})\d+", re.IGNORECASE)
_UNIT_IN_FORMAT = re.compile(r'"\s*(?P<unit>mm|cm|km|m|ft|feet|in|yd|rad)\.?\s*"')  # as in 0.0 "ft"


class Sheet(NamedTuple):
    """A sheet that is not empty."""

    name: str
    lines: list[Line]
    is_hidden: bool
    caveat: str  # a note to write if the sheet is used

    def has_header(self, is_header: HeaderTest) -> bool:
        return any(is_header(line.cells) for line in self.lines[: MAX_TITLE_ROWS + 1])

    def records(self, source: InputFile, is_header: HeaderTest, limit: RowLimit | None = None) -> Records:
        _, header = table.find_header({"": self.lines}, is_header)
        records = table.read_rows(source, self.lines, header, limit, sheet=self.name)
        unnamed = max(len(line.cells) for line in self.lines) - len(header.cells)  # columns of remarks beside the table
        return replace(records, header=records.header + [""] * unnamed)


class _SheetSurvey(NamedTuple):
    """The facts about a sheet that openpyxl gives only after it has made every cell, without any limit."""

    rows: int  # up to the last value
    columns: int
    caveats: list[str]


def workbook_records(source: InputFile, members: Members, is_header: HeaderTest, wanted: str | None) -> Records:
    """Read the sheet that has the columns of a position, or that --records names in `wanted`."""
    sheets = read_sheets(source, members)
    if not sheets:
        raise source.error("", "the workbook is empty")

    def is_header_without_wkt(cells: Sequence[str]) -> bool:
        return is_header([cell for cell in cells if not names_geometry([cell])])

    suitable = []
    for n, sheet in enumerate(sheets):
        # A column of WKT gives no position if it holds only outlines.
        only_outlines = has_only_shapes([cell for line in sheet.lines for cell in line.cells])
        if sheet.has_header(is_header_without_wkt if only_outlines else is_header):
            suitable.append(n)
    visible = [n for n in suitable if not sheets[n].is_hidden]
    # If none is suitable, the columns of the first make the best message.
    chosen = choose_layers(source, [sheet.name for sheet in sheets], visible or suitable or [0], "cameras", wanted)
    if len(chosen) > 1:
        names = listed([quoted(sheets[n].name) for n in chosen])
        raise source.error("", f"the cameras must be on one sheet; say which of {names} with --records")
    sheet = sheets[chosen[0]]
    if sheet.caveat:
        source.note(sheet.caveat)
    records = sheet.records(source, is_header)
    if not is_header(records.header) and not records.rows:
        raise source.error(records.where, "no header with the columns of a position, and no rows")
    return records


def workbook_layer(source: InputFile, members: Members, purpose: Purpose) -> Layer:
    """Read the obstacles or the area from the sheets that have a column of WKT."""
    layers = []
    for sheet in read_sheets(source, members):
        if any(MENTION_OF_SHAPE.search(cell) for line in sheet.lines for cell in line.cells):
            layer = wkt_layer(source, sheet.records(source, names_geometry))
            layers.append(layer._replace(name=sheet.name, caveat=sheet.caveat))
    if not layers:
        raise source.error("", f"no sheet has a column of WKT lines or polygons to take as the {purpose}")
    return merge_layers_for(source, layers, purpose)


def read_sheets(source: InputFile, members: Members) -> list[Sheet]:
    """Read all the sheets that are not empty."""
    openpyxl = source.library("openpyxl", package="openpyxl", purpose="a workbook")
    if "xl/workbook.bin" in members:
        raise source.error("", "is a binary .xlsb workbook; save it as .xlsx or CSV")
    archive, surveys = _checked_archive(source, members)
    sheets = []
    where = ""
    cells_left = MAX_CELLS
    text_left = MAX_BYTES  # a workbook stores a text once, however many cells show it
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not used
            reader = openpyxl.reader.excel.ExcelReader(archive, read_only=True, data_only=True, keep_links=False)
            reader.read()
            in_order = [surveys[link.target] for _, link in reader.parser.find_sheets() if link.target in surveys]
            for sheet, survey in zip(reader.wb.worksheets, in_order, strict=True):
                where = quoted(sheet.title)
                cells_left -= survey.rows * survey.columns
                if survey.columns > MAX_COLUMNS or cells_left < 0:
                    raise source.error(where, f"more than the limit of {MAX_COLUMNS} columns or {MAX_CELLS:,} cells")
                lines = []
                for number, cells in enumerate(_rows_as_text(sheet, survey), start=1):
                    text_left -= sum(map(len, cells))
                    if text_left < 0:
                        raise source.error("", f"its cells hold more than the limit of {SIZE_LIMIT} of text")
                    if cells := table.trimmed(cells):
                        lines.append(Line(number, cells))
                is_hidden = sheet.sheet_state != "visible"
                caveats = ["it is hidden, and was read", *survey.caveats] if is_hidden else survey.caveats
                caveat = f"sheet {where}: {'; '.join(caveats)}" if caveats else ""
                sheets.append(Sheet(sheet.title, lines, is_hidden, caveat))
    except InputError:
        raise
    except Exception as error:  # a bad part can make openpyxl raise anything
        cause = " ".join(str(error.__cause__ or error).split())
        raise source.error(where, f"a damaged workbook: {cause:.150}") from None
    return [sheet for sheet in sheets if sheet.lines]


def _checked_archive(source: InputFile, members: Members) -> tuple[io.BytesIO, dict[str, _SheetSurvey]]:
    """Pack the parts that are XML within our limits for openpyxl, and survey the sheets by their paths.

    openpyxl must not get the original, in which a part can inflate far beyond its stated size in one read.
    """
    buffer = io.BytesIO()
    surveys = {}
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            start = content[:200].decode(marked_encoding(content) or "utf-8", "replace")
            # A part can have any name. The .vml drawings of comments are often broken, and are not needed.
            if not start.lstrip().startswith("<") or name.endswith(".vml"):
                continue
            part = source.member(name, content, encoding=None)  # a workbook is Unicode, whatever --encoding says
            root = part.xml()
            archive.writestr(name, content)
            if root.tag == "worksheet":
                surveys[name] = _survey(part, root)
            if name.startswith("xl/externalLinks/"):
                for link in root.children("Relationship"):
                    text = "links to other workbooks were not followed, and their saved values count"
                    source.note_item(text, quoted(link.get("Target", "")))
    return buffer, surveys


def _survey(part: InputFile, sheet: XmlElement) -> _SheetSurvey:
    rows = columns = number = 0
    hidden_rows = []
    never_computed = []
    for row in sheet.outermost("row"):
        stated = row.get("r", "")[:12]
        previous, number = number, int(stated) if stated.isdecimal() else number + 1
        if number <= previous:  # openpyxl would drop it
            raise part.error(row.line, f"a damaged workbook: row {number} comes after row {previous}")
        column = 0
        for cell in row.children("c"):
            name = cell.get("r", "")
            column = _column_number(name) or column + 1
            is_empty_text = cell.get("t") == "str"
            if cell.children("f") and not cell.findtext("v") and not is_empty_text:
                never_computed.append(name[:30])
            if len(cell):
                rows = number
                columns = max(columns, column)
        if row.get("hidden") in ("1", "true") and rows == number:
            hidden_rows.append(str(number))
    merged = [merge.get("ref", "")[:30] for merge in sheet.outermost("mergeCell")]
    places_of = {
        "hidden rows were read too": hidden_rows,
        "merged cells have their value in their first cell only": merged,
        "formulas with no saved value are empty (open the workbook and save it)": never_computed,
    }
    return _SheetSurvey(rows, columns, [f"{text}: {listed(places)}" for text, places in places_of.items() if places])


def _column_number(cell_name: str) -> int:
    """Return 1 for "A7", 27 for "AA7", and 0 for what names no cell."""
    match = _CELL_NAME.fullmatch(cell_name)
    number = 0
    for letter in match["column"].upper() if match else "":
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _rows_as_text(sheet: Any, survey: _SheetSurvey) -> Iterator[list[str]]:
    if survey.rows:  # openpyxl takes a max_row of 0 for no limit
        for row in sheet.iter_rows(min_row=1, min_col=1, max_row=survey.rows, max_col=survey.columns):
            yield [_cell_text(cell) for cell in row]


def _cell_text(cell: Any) -> str:
    """Return the cell's value, with any unit that its number format shows."""
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if not isinstance(value, int | float):
        return "" if value is None else str(value)
    # Excel shows 15 digits, which hides the noise of a formula's rounding.
    number = f"{value:.15g}" if isinstance(value, float) else value
    unit = _UNIT_IN_FORMAT.search(cell.number_format or "")
    return TypedCell(f"{number} {unit['unit']}" if unit else number)
