"""Which column holds what. What a column is for is its role: "lat", "id", "height" and so on.

A column that the options name, or that has a usual name, has its role for certain: a rival or a bad cell is refused.
One with only a likely name is a guess, which must never cost the user the import: the first whose cells fit is taken,
and a bad cell is passed over with a note.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from anaconda_ros.importers.formats.records import GEOMETRY_X, GEOMETRY_Y, Records, Row
from anaconda_ros.importers.formats.source import Source, listed, printable, quoted
from anaconda_ros.importers.numbers import is_blank
from anaconda_ros.importers.options import ImportOptions
from anaconda_ros.importers.roles import ALL_ROLES, FOLDER, likely_columns, usual_columns
from anaconda_ros.importers.words import plain_name
from anaconda_ros.site.fov import Disc

CellTest = Callable[[str], bool]  # whether a cell can have a certain role

# The ways to give a position, the preferred one first.
_POSITION_FORMS: Sequence[tuple[str, ...]] = (("lon", "lat"), ("x", "y"), ("position",))
_POSITION_ROLES = {role for form in _POSITION_FORMS for role in form}
_RIVAL_OF = {"heading": "bearing", "bearing": "heading", "other_bearing": "heading"}  # a list gives one or the other
_MAX_LISTED = 100  # columns in a note
# For the roles whose name alone could mislead the reader of the note.
_MEANINGS = {
    "heading": "heading (from east towards north; for a compass, give --bearing-column)",
    "bearing": "compass bearing",
    "range": "range (how far it hears other cameras)",
    "hfov": "lens angle",
    "steerable": "whether it is steerable",
    "fixed": "whether it is fixed",
    "device": "whether it is a camera",
    "working": "whether it works",
    "removed": "removal",
    "other_bearing": "missing bearings",
    "other_height": "missing heights",
}

_ARCGIS_PREFIX = "attributes."  # ArcGIS JSON nests its fields, so an option may name a column with this in front


@dataclass(frozen=True)
class Columns:
    """The column of each role that a camera list has. Of the ways to give a position, it holds one."""

    header: Sequence[str]
    index: dict[str, int]  # by role
    guessed: frozenset[str] = frozenset()  # the roles whose column has only a likely name

    def __contains__(self, role: str) -> bool:
        return role in self.index

    def name(self, role: str) -> str:
        """What the file calls the role's column."""
        return printable(self.header[self.index[role]])

    def cell(self, row: Row, role: str) -> str:
        """The row's cell for the role. It is empty if the row is too short, or no column has the role."""
        if role not in self.index:
            return ""
        return row.cells.get(self.index[role], "")


def has_position(header: Sequence[str], options: ImportOptions) -> bool:
    """Whether these names can be the header of a camera list."""
    return bool(_position_forms_in(header, options))


def find_columns(
    source: Source, records: Records, options: ImportOptions, prefer_xy: bool, tests: Mapping[str, CellTest]
) -> Columns:
    """The column of each role. A role in `tests` is guessed only for a column with a cell that passes."""
    if records.has_geometry and not _POSITION_ROLES & set(options.columns):
        options = replace(options, columns={**options.columns, "x": GEOMETRY_X, "y": GEOMETRY_Y})
    header = records.header
    for role, name in options.columns.items():
        if not _matches(role, header, options):
            raise source.error(records.where, f"--{role}-column: there is no column {name!r}; {_described(header)}")
    position_form = _choose_position_form(source, records, options, prefer_xy)

    index: dict[str, int] = {}
    roles = [role for role in ALL_ROLES if role in position_form or role not in _POSITION_ROLES]
    for role in roles:
        matches = _matches(role, header, options)
        if len(matches) > 1:
            both = " and ".join(repr(printable(header[column])) for column in matches[:2])
            cause = f"both {both} could be the {role}; choose with --{role}-column, or rename one"
            raise source.error(records.where, cause)
        if matches:
            index[role] = matches[0]

    if "heading" in index and "bearing" in index:
        not_chosen = [role for role in ("heading", "bearing") if role not in options.columns]
        if len(not_chosen) != 1:
            cause = "there is a heading and a bearing; choose --heading-column or --bearing-column"
            raise source.error(records.where, cause)
        del index[not_chosen[0]]
    if "radius" in index and not isinstance(options.fov, Disc):
        source.note(f"the column {header[index['radius']]!r} is not used: only the disc has a radius")
        del index["radius"]

    certain = set(index)
    for role in roles:
        rival = _RIVAL_OF.get(role)
        if role in certain or rival in index:
            continue
        for column in likely_columns(role, _free_columns(role, header, options)):
            is_free = column not in index.values() or header[column] == FOLDER
            if is_free and _fits(records, column, tests.get(role)):
                index[role] = column
                break
    in_order = {role: index[role] for role in roles if role in index}
    return Columns(header, in_order, guessed=frozenset(index.keys() - certain))


def note_columns(source: Source, records: Records, columns: Columns, also_used: Collection[int]) -> None:
    """Say which columns were taken for what, and which were not used."""
    geometry = (GEOMETRY_X, GEOMETRY_Y)
    taken = [
        f"{_MEANINGS.get(role, role)} from {quoted(columns.name(role))}"
        for role in columns.index
        if columns.name(role) not in geometry
    ]
    if taken:
        source.note(f"took {', '.join(taken)}")

    used = {*columns.index.values(), *also_used}
    unused = [
        quoted(name) if name else f"column {column + 1}"
        for column, name in enumerate(columns.header)
        if column not in used and (name or any(row.cells.get(column) for row in records.rows))
    ]
    if unused:
        source.note(f"columns that were not used: {listed(unused, _MAX_LISTED)}")


def _fits(records: Records, column: int, test: CellTest | None) -> bool:
    if test is None:
        return True
    cells = {row.cells.get(column, "") for row in records.rows}
    return any(test(cell) for cell in cells if not is_blank(cell))


def _described(header: Sequence[str]) -> str:
    names = [repr(printable(name)[:40]) for name in header if name]
    return f"the columns are {listed(names, 20)}"


def _choose_position_form(source: Source, records: Records, options: ImportOptions, prefer_xy: bool) -> tuple[str, ...]:
    forms = _position_forms_in(records.header, options)
    if not forms:
        cause = f"no header with the columns of a position; {_described(records.header)}"
        hint = "name them with --lat-column and --lon-column, --x-column and --y-column, or --position-column"
        raise source.error(records.where, f"{cause}; {hint}")
    if prefer_xy and ("x", "y") in forms:
        return ("x", "y")
    return forms[0]


def _position_forms_in(header: Sequence[str], options: ImportOptions) -> list[tuple[str, ...]]:
    """The ways to give a position whose columns are all there. If the options name such a column, only its way."""
    named_forms = [form for form in _POSITION_FORMS if any(role in options.columns for role in form)]
    forms = named_forms or _POSITION_FORMS
    certain = [form for form in forms if all(_matches(role, header, options) for role in form)]

    def is_found(role: str) -> bool:
        return bool(_matches(role, header, options) or likely_columns(role, _free_columns(role, header, options)))

    return certain or [form for form in forms if all(is_found(role) for role in form)]


def _matches(role: str, header: Sequence[str], options: ImportOptions) -> list[int]:
    """The columns that have the role for certain. More than one is an ambiguity."""
    name = options.columns.get(role)
    if name:
        return _columns_called(name, header)
    return usual_columns(role, _free_columns(role, header, options))


def _free_columns(role: str, header: Sequence[str], options: ImportOptions) -> dict[int, str]:
    """The names of those that the options neither ignore nor give to another role. One may be both id and label."""
    taken = {plain_name(name) for other, name in options.columns.items() if {role, other} != {"id", "label"}}
    for name in options.ignore_columns:
        taken |= {plain_name(name), plain_name(name.removeprefix(_ARCGIS_PREFIX))}
    return {column: name for column, name in enumerate(header) if not taken or plain_name(name) not in taken}


def _columns_called(wanted: str, header: Sequence[str]) -> list[int]:
    """The columns with exactly this name, or else with this name but for case, accents and punctuation."""
    exact = [column for column, name in enumerate(header) if printable(name) == wanted]
    if exact or not plain_name(wanted):
        return exact
    alike = [column for column, name in enumerate(header) if plain_name(name) == plain_name(wanted)]
    if not alike and wanted.startswith(_ARCGIS_PREFIX):
        return _columns_called(wanted.removeprefix(_ARCGIS_PREFIX), header)
    return alike
