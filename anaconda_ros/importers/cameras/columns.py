"""Finding the column of each role in a camera list.

A column that an option names, or that has a usual name, has its role for certain: a second such column, or a bad cell,
is an error. A column with only a likely name is a guess, which must never make the import fail: the first whose cells
fit is taken, and a bad cell is skipped with a note.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from anaconda_ros.errors import listed
from anaconda_ros.importers.formats.table import GEOMETRY_X, GEOMETRY_Y, Records, Row
from anaconda_ros.importers.input_file import InputFile, decoded, place_name, quoted, without_password
from anaconda_ros.importers.numbers import LengthReader, is_blank
from anaconda_ros.importers.options import ImportOptions
from anaconda_ros.importers.roles import ALL_ROLES, FOLDER, likely_columns, usual_columns
from anaconda_ros.importers.words import plain_name, vocabulary, words
from anaconda_ros.site.fov import Disc

CellTest = Callable[[str], bool]  # whether a cell can have a certain role

# The ways to give a position, the preferred one first.
_POSITION_FORMS: Sequence[tuple[str, ...]] = (("lon", "lat"), ("x", "y"), ("position",))
_POSITION_ROLES = {role for form in _POSITION_FORMS for role in form}
_NUMERIC_ROLES = ("lat", "lon", "x", "y", "heading", "bearing", "height", "range", "radius", "neighbors")
_EXCLUDED_BY = {"heading": "bearing", "bearing": "heading", "other_bearing": "heading"}  # a list gives one or the other
# A column of these is taken even if no cell fits, so that notes name each row, unless its name is vague.
_NOTED_ROW_BY_ROW = ("status", "url")
_VAGUE_WORDS = vocabulary(f"state condition device {FOLDER}")
# What a note calls the roles whose name alone could mislead.
_MEANINGS = {
    "heading": "heading (from east towards north; for a compass, give --bearing-column)",
    "bearing": "compass bearing",
    "range": "range (how far it hears other cameras)",
    "hfov": "lens angle",
    "steerable": "whether it is steerable",
    "fixed": "whether it is fixed",
    "url": "device",
    "device": "whether it is a camera",
    "working": "whether it works",
    "removed": "removal",
    "other_bearing": "missing bearings",
    "other_height": "missing heights",
}
_OSM_TAG = re.compile(r"man_made|osm_?id|@id|surveillance|(camera|surveillance):\w+", re.IGNORECASE)
_ARCGIS_PREFIX = "attributes."  # ArcGIS JSON nests its fields, so an option may name a column with this in front


@dataclass(frozen=True)
class CameraList:
    """A camera list whose columns have been found, with the options for reading it."""

    source: InputFile
    records: Records
    options: ImportOptions
    column_of: dict[str, int]  # by role; of the ways to give a position, it has one
    guessed: frozenset[str]  # the roles whose column has only a likely name

    def has(self, role: str) -> bool:
        return role in self.column_of

    def name(self, role: str) -> str:
        """Return what the file calls the role's column."""
        return decoded(self.records.header[self.column_of[role]])

    def cell(self, row: Row, role: str) -> str:
        """Return the row's cell for the role. It is empty if the row is too short, or no column has the role."""
        return row.cells.get(self.column_of[role], "") if role in self.column_of else ""

    def note_row(self, text: str, row: Row, cell: str = "", most: int = 12) -> None:
        """Add a row to the note `text: gate ('cell'), yard ('cell')`."""
        name = decoded(without_password(self.cell(row, "id")))[:60] or place_name(row.where)
        self.source.note_item(text, f"{name} ({quoted(cell)})" if cell else name, most)

    @cached_property
    def is_osm(self) -> bool:
        """Whether it has OpenStreetMap's tags as columns, whichever format it was exported to."""
        return any(_OSM_TAG.fullmatch(name.split(".")[-1]) for name in self.records.header)

    @cached_property
    def lengths(self) -> LengthReader:
        """The reader of this file's lengths."""
        # Only what is surely a single number may prove the decimal mark: not guesses, or lists such as "0, 90".
        roles = [role for role in _NUMERIC_ROLES if role in ("x", "y") or role not in self.guessed]
        cells = (self.cell(row, role) for row in self.records.rows for role in roles)
        single_numbers = (cell for cell in cells if cell and ", " not in cell and ";" not in cell)
        return LengthReader(single_numbers, self.records.delimiter, self.options.decimal)


def count_cameras(count: int) -> str:
    return "1 camera" if count == 1 else f"{count:,} cameras"


def has_position(header: Sequence[str], options: ImportOptions) -> bool:
    """Return whether these names can be the header of a camera list."""
    return bool(_position_forms(header, options))


def find_columns(
    source: InputFile, records: Records, options: ImportOptions, prefer_xy: bool, tests: Mapping[str, CellTest]
) -> CameraList:
    """Find the column of each role. A role in `tests` is guessed only for a column with a cell that passes."""
    if records.has_geometry and not _POSITION_ROLES & set(options.columns):
        options = replace(options, columns={**options.columns, "x": GEOMETRY_X, "y": GEOMETRY_Y})
    header = records.header
    all_names = f"the columns are {listed([repr(decoded(without_password(name))[:40]) for name in header if name], 20)}"
    for role, name in options.columns.items():
        if not _certain_columns(role, header, options):
            raise source.error(records.where, f"--{role}-column: there is no column {name!r}; {all_names}")
    forms = _position_forms(header, options)
    if not forms:
        hint = "name them with --lat-column and --lon-column, --x-column and --y-column, or --position-column"
        raise source.error(records.where, f"no header with the columns of a position; {all_names}; {hint}")
    form = ("x", "y") if prefer_xy and ("x", "y") in forms else forms[0]
    roles = [role for role in ALL_ROLES if role in form or role not in _POSITION_ROLES]

    certain = _find_certain(source, records, options, roles)
    found = dict(certain)
    for role in roles:
        if role in certain or _EXCLUDED_BY.get(role) in found:
            continue
        likely = likely_columns(role, _free_columns(role, header, options))
        free = [column for column in likely if column not in found.values() or header[column] == FOLDER]
        fitting = [column for column in free if role not in tests or _has_cell(records, column, tests[role])]
        if role in _NOTED_ROW_BY_ROW:
            fitting += [column for column in free if _VAGUE_WORDS.isdisjoint(words(header[column]))]
        if fitting:
            found[role] = fitting[0]
    in_order = {role: found[role] for role in roles if role in found}
    return CameraList(source, records, options, in_order, guessed=frozenset(found.keys() - certain))


def note_columns(table: CameraList, also_used: Collection[int]) -> None:
    """Note which columns were taken for what, and which were not used."""
    roles = [role for role in table.column_of if table.name(role) not in (GEOMETRY_X, GEOMETRY_Y)]
    if roles:
        taken = [f"{_MEANINGS.get(role, role)} from {quoted(table.name(role))}" for role in roles]
        table.source.note(f"took {', '.join(taken)}")
    used = {*table.column_of.values(), *also_used}
    unused = [
        quoted(name) if name else f"column {column + 1}"
        for column, name in enumerate(table.records.header)
        if column not in used and (name or any(row.cells.get(column) for row in table.records.rows))
    ]
    table.source.note_list("columns that were not used", unused, most=100)


def _has_cell(records: Records, column: int, test: CellTest) -> bool:
    cells = {row.cells.get(column, "") for row in records.rows}
    return any(test(cell) for cell in cells if not is_blank(cell))


def _find_certain(source: InputFile, records: Records, options: ImportOptions, roles: list[str]) -> dict[str, int]:
    """Return the column of each role that an option names or that has a usual name."""
    found = {}
    for role in roles:
        matches = _certain_columns(role, records.header, options)
        if len(matches) > 1:
            both = " and ".join(repr(decoded(records.header[column])) for column in matches[:2])
            cause = f"both {both} could be the {role}; choose with --{role}-column, or rename one"
            raise source.error(records.where, cause)
        if matches:
            found[role] = matches[0]
    if "heading" in found and "bearing" in found:
        not_chosen = [role for role in ("heading", "bearing") if role not in options.columns]
        if len(not_chosen) != 1:
            cause = "there is a heading and a bearing; choose --heading-column or --bearing-column"
            raise source.error(records.where, cause)
        del found[not_chosen[0]]
    if "radius" in found and not isinstance(options.fov, Disc):
        source.note(f"the column {records.header[found['radius']]!r} is not used: only the disc has a radius")
        del found["radius"]
    return found


def _position_forms(header: Sequence[str], options: ImportOptions) -> list[tuple[str, ...]]:
    """Return the ways to give a position whose columns are all there. An option for such a column decides the way."""

    def is_certain(role: str) -> bool:
        return bool(_certain_columns(role, header, options))

    def is_found(role: str) -> bool:
        return is_certain(role) or bool(likely_columns(role, _free_columns(role, header, options)))

    forms = [form for form in _POSITION_FORMS if any(role in options.columns for role in form)] or _POSITION_FORMS
    certain_forms = [form for form in forms if all(map(is_certain, form))]
    return certain_forms or [form for form in forms if all(map(is_found, form))]


def _certain_columns(role: str, header: Sequence[str], options: ImportOptions) -> list[int]:
    if name := options.columns.get(role):
        return _columns_called(name, header)
    return usual_columns(role, _free_columns(role, header, options))


def _free_columns(role: str, header: Sequence[str], options: ImportOptions) -> dict[int, str]:
    """Return the columns that the options neither ignore nor give to another role. One may be both id and label."""
    taken = {plain_name(name) for other, name in options.columns.items() if {role, other} != {"id", "label"}}
    for name in options.ignore_columns:
        taken |= {plain_name(name), plain_name(name.removeprefix(_ARCGIS_PREFIX))}
    return {column: name for column, name in enumerate(header) if not taken or plain_name(name) not in taken}


def _columns_called(wanted: str, header: Sequence[str]) -> list[int]:
    """Return the columns with exactly this name, or else with this name but for case, accents and punctuation."""
    exact = [column for column, name in enumerate(header) if decoded(name) == wanted]
    if exact or not plain_name(wanted):
        return exact
    alike = [column for column, name in enumerate(header) if plain_name(name) == plain_name(wanted)]
    if not alike and wanted.startswith(_ARCGIS_PREFIX):
        return _columns_called(wanted.removeprefix(_ARCGIS_PREFIX), header)
    return alike
