"""Excel's .xlsx, with a table on each sheet."""

import datetime
import re
import warnings
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from anaconda_ros.errors import InputError
from anaconda_ros.files import marked_encoding
from anaconda_ros.importers.formats.containers.archive import Members, repacked
from anaconda_ros.importers.formats.containers.xml_tree import read_xml
from anaconda_ros.importers.formats.geojson import FeatureCollection
from anaconda_ros.importers.formats.gis.layers import Purpose, choose, pick
from anaconda_ros.importers.formats.records import MAX_COLUMNS, Exact, Records
from anaconda_ros.importers.formats.source import MAX_BYTES, Source, listed, quoted
from anaconda_ros.importers.formats.table import HeaderTest, Line, has_header, read_sheet, trimmed
from anaconda_ros.importers.formats.wkt import has_only_shapes, mentions_shapes, names_geometry, wkt_layer
from anaconda_ros.xml_tree import XmlElement

MAX_CELLS = 5_000_000  # of all sheets, each from A1 to its last value

_CELL_NAME = re.compile(r"(?P<column>[A-Z]{1,4})\d+", re.IGNORECASE)
_UNIT_IN_FORMAT = re.compile(r'"\s*(?P<unit>mm|cm|km|m|ft|feet|in|yd|rad)\.?\s*"')  # as in 0.0 "ft"
_TRUE = ("1", "true")


@dataclass
class _Layout:
    """What openpyxl does not tell of a sheet, unless it is let to make a cell for each place in a merged range."""

    rows: int = 0  # up to the last value
    columns: int = 0
    hidden_rows: list[str] = field(default_factory=list)
    merged: list[str] = field(default_factory=list)
    never_computed: list[str] = field(default_factory=list)


class Sheet(NamedTuple):
    name: str
    lines: list[Line]
    is_hidden: bool
    doubt: str  # for a note, if the sheet is taken


def is_workbook(members: Members) -> bool:
    return "[Content_Types].xml" in members and any(name.startswith("xl/") for name in members)


def workbook_records(source: Source, members: Members, is_header: HeaderTest, wanted: str | None) -> Records:
    """The cameras of the sheet that has the columns of a position, or that --records has `wanted`."""
    sheets = read_sheets(source, members)
    if not sheets:
        raise source.error("", "the workbook is empty")
    fitting = [n for n, sheet in enumerate(sheets) if _lists_positions(sheet, is_header)]
    visible = [n for n in fitting if not sheets[n].is_hidden]
    # If none fits, the columns of the first make the best message.
    chosen = choose(source, [sheet.name for sheet in sheets], visible or fitting or [0], "cameras", wanted)
    if len(chosen) > 1:
        names = listed([quoted(sheets[n].name) for n in chosen])
        raise source.error("", f"the cameras must be on one sheet; say which of {names} with --records")
    sheet = sheets[chosen[0]]
    if sheet.doubt:
        source.note(sheet.doubt)
    records = read_sheet(source, sheet.name, sheet.lines, is_header)
    if not is_header(records.header) and not records.rows:
        raise source.error(records.where, "no header with the columns of a position, and no rows")
    return records


def workbook_features(source: Source, members: Members, purpose: Purpose) -> FeatureCollection:
    layers = []
    for sheet in read_sheets(source, members):
        if any(mentions_shapes(cell) for line in sheet.lines for cell in line.cells):
            layer = wkt_layer(source, sheet.name, read_sheet(source, sheet.name, sheet.lines, names_geometry))
            layers.append(layer._replace(doubt=sheet.doubt))
    if not layers:
        raise source.error("", f"no sheet has a column of WKT lines or polygons to take as the {purpose}")
    return pick(source, layers, purpose)


def _lists_positions(sheet: Sheet, is_header: HeaderTest) -> bool:
    """A column of WKT gives no position if it holds only outlines."""
    if has_only_shapes([cell for line in sheet.lines for cell in line.cells]):
        return has_header(sheet.lines, lambda cells: is_header([cell for cell in cells if not names_geometry([cell])]))
    return has_header(sheet.lines, is_header)


def read_sheets(source: Source, members: Members) -> list[Sheet]:
    """The sheets that hold anything."""
    openpyxl = source.library("openpyxl", package="openpyxl", purpose="a workbook")
    if "xl/workbook.bin" in members:
        raise source.error("", "is a binary .xlsb workbook; save it as .xlsx or CSV")
    parts = {name: content for name, content in members.items() if _is_xml(name, content)}
    layouts = _checked_parts(source, parts)
    sheets = []
    where = ""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not used
            book = openpyxl.load_workbook(repacked(parts), read_only=True, data_only=True, keep_links=False)
            room = MAX_CELLS
            budget = _TextBudget(source)
            for sheet in book.worksheets:
                where = quoted(sheet.title)
                layout = layouts[sheet._worksheet_path]
                room -= layout.rows * layout.columns
                if layout.columns > MAX_COLUMNS or room < 0:
                    raise source.error(where, f"more than the limit of {MAX_COLUMNS} columns or {MAX_CELLS:,} cells")
                is_hidden = sheet.sheet_state != "visible"
                doubt = _doubt(sheet.title, layout, is_hidden)
                sheets.append(
                    Sheet(name=sheet.title, lines=_lines(sheet, layout, budget), is_hidden=is_hidden, doubt=doubt)
                )
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever a bad part causes
        cause = " ".join(str(error.__cause__ or error).split())
        raise source.error(where, f"a damaged workbook: {cause:.150}") from None
    return [sheet for sheet in sheets if sheet.lines]


def _is_xml(name: str, content: bytes) -> bool:
    """By content, since a part can have any name. The drawings of comments are often broken, and are not needed."""
    start = content[:200].decode(marked_encoding(content) or "utf-8", "replace")
    return start.lstrip().startswith("<") and not name.endswith(".vml")


def _checked_parts(source: Source, parts: Members) -> dict[str, _Layout]:
    """Holds each part to the limits of XML before openpyxl sees it, and gives the sheets' layouts by their paths."""
    layouts = {}
    links = []
    for name, content in parts.items():
        part = source.member(name, content)
        part.encoding = None  # a workbook is Unicode, whatever --encoding says
        root = read_xml(part)
        if root.tag == "worksheet":
            layouts[name] = _layout(part, root)
        if name.startswith("xl/externalLinks/"):
            links += [quoted(link.get("Target", "")) for link in root.children("Relationship")]
    if links:
        source.note(f"links to other workbooks were not followed, and their saved values count: {listed(links)}")
    return layouts


def _layout(part: Source, sheet: XmlElement) -> _Layout:
    layout = _Layout(merged=[merge.get("ref", "")[:30] for merge in sheet.outermost("mergeCell")])
    number = 0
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
            if cell.children("f") and not cell.findtext("v", "") and not is_empty_text:
                layout.never_computed.append(name[:30])
            if len(cell):
                layout.rows = number
                layout.columns = max(layout.columns, column)
        if row.get("hidden") in _TRUE and layout.rows == number:
            layout.hidden_rows.append(str(number))
    return layout


def _column_number(cell_name: str) -> int:
    """1 for "A7", 27 for "AA7", and 0 for what names no cell."""
    match = _CELL_NAME.fullmatch(cell_name)
    number = 0
    for letter in match["column"].upper() if match else "":
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _doubt(name: str, layout: _Layout, is_hidden: bool) -> str:
    doubts = ["it is hidden, and was read"] if is_hidden else []
    for places, what in (
        (layout.hidden_rows, "hidden rows were read too"),
        (layout.merged, "merged cells have their value in their first cell only"),
        (layout.never_computed, "formulas with no saved value are empty (open the workbook and save it)"),
    ):
        if places:
            doubts.append(f"{what}: {listed(places)}")
    return f"sheet {quoted(name)}: {'; '.join(doubts)}" if doubts else ""


class _TextBudget:
    """A workbook stores a text once, however many cells show it. So its size is measured in the cells."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._left = MAX_BYTES

    def spend(self, text: str) -> str:
        self._left -= len(text)
        if self._left < 0:
            raise self._source.error("", f"its cells hold more than the limit of {MAX_BYTES / 2**20:g} MiB of text")
        return text


def _lines(sheet: Any, layout: _Layout, budget: _TextBudget) -> list[Line]:
    if not layout.rows:
        return []
    rows = sheet.iter_rows(min_row=1, min_col=1, max_row=layout.rows, max_col=layout.columns)
    lines = (Line(number, trimmed([budget.spend(_shown(cell)) for cell in row])) for number, row in enumerate(rows, 1))
    return [line for line in lines if line.cells]


def _shown(cell: Any) -> str:
    """Its value, with any unit that its format shows."""
    text = _text(cell.value)
    unit = _UNIT_IN_FORMAT.search(cell.number_format or "") if isinstance(text, Exact) else None
    return Exact(f"{text} {unit['unit']}") if unit else text


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float):
        return Exact(f"{value:.15g}")  # the digits that Excel shows, without the noise of a formula's rounding
    if isinstance(value, int):
        return Exact(value)
    return str(value)
