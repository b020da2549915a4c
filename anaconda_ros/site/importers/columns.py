"""Which column holds what. What a column is for is its role: "lat", "id", "height" and so on."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from anaconda_ros.site.fov import Disc
from anaconda_ros.site.importers.formats.records import GEOMETRY_X, GEOMETRY_Y, Records, Row
from anaconda_ros.site.importers.formats.source import Source, listed, printable, quoted
from anaconda_ros.site.importers.options import ImportOptions

# For each role, groups of names: a column of an earlier group wins, and two of one group are ambiguous.
_NAMES = {
    "lat": ("lat latitude", "latitud latitudine breite breitengrad latdd"),
    "lon": ("lon lng long longitude", "longitud longitudine lange langengrad laengengrad londd longdd"),
    "x": ("x", "easting eastings east rechtswert"),
    "y": ("y", "northing northings north hochwert"),
    "position": ("wkt geometry geom thegeom", "position pos coordinates coords xy point", "latlon latlng latlong"),
    "id": ("cameraid camid", "id", "identifier ref reference", "camera cam kamera", "number no nr num", "name"),
    "label": ("label", "name"),
    "heading": ("heading yaw",),
    "bearing": ("bearing azimuth", "cameradirection", "direction"),
    "height": ("mountingheight mountheight", "height"),
    "range": ("radiorange commrange communicationrange", "range"),
    "radius": ("radius",),
    "neighbors": ("neighbors neighbours",),
}
ROLES = tuple(_NAMES)

_POSITION_FORMS = (("lon", "lat"), ("x", "y"), ("position",))  # the ways to give a position, the preferred one first
_POSITION_ROLES = {role for form in _POSITION_FORMS for role in form}
_UNITS = {"m", "metre", "metres", "meter", "meters", "ft", "feet", "deg", "degree", "degrees", "dd", "wgs84"}
_FILLERS = {"camera", "cam", "cctv", "gps", "geo", "pos", "position", "location", "coord", "coordinate", "decimal"}
# For the roles whose name alone could mislead the reader of the note.
_MEANINGS = {
    "heading": "heading (from east towards north; for a compass, give --bearing-column)",
    "bearing": "compass bearing",
    "range": "range (how far it hears other cameras)",
}

_MAX_NAME = 200  # characters of a name that are looked at
_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+")  # letters and digits, of any script
_BRACKETS_ONWARDS = re.compile(r"[(\[].*")


@dataclass(frozen=True)
class Columns:
    """The column of each role that a camera list has. Of the ways to give a position, it holds one."""

    header: Sequence[str]
    index: dict[str, int]  # by role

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


class _Readings(NamedTuple):
    """Three ways to read a column's name, from the strictest to the loosest."""

    without_unit: str  # "Camera ID" is "cameraid", and "Height (ft)" is "height"
    without_fillers: str  # "GPS Latitude" is "latitude"
    last_key: str  # "mount.height" is "height"; empty unless the name is nested


def without_accents(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text)
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def words(name: str) -> list[str]:
    """A column's name as words, without case, accents and punctuation."""
    spaced = _CAMEL_CASE_JOINT.sub(" ", printable(name[:_MAX_NAME]))
    return _WORD.findall(without_accents(spaced).casefold())


def plain_name(name: str) -> str:
    """A column's name in the form in which names are compared."""
    return "".join(words(name))


def has_position(header: Sequence[str], options: ImportOptions) -> bool:
    """Whether these names can be the header of a camera list."""
    return bool(_position_forms_in(header, options))


def find_columns(source: Source, records: Records, options: ImportOptions, prefer_xy: bool) -> Columns:
    """The columns that the options name, and for the other roles those with a usual name. A note lists them."""
    if records.has_geometry and not _POSITION_ROLES & set(options.columns):
        options = replace(options, columns={**options.columns, "x": GEOMETRY_X, "y": GEOMETRY_Y})
    header = records.header
    for role, name in options.columns.items():
        if not _matches(role, header, options):
            raise source.error(records.where, f"--{role}-column: there is no column {name!r}; {_described(header)}")
    position_form = _choose_position_form(source, records, options, prefer_xy)

    index: dict[str, int] = {}
    for role in ROLES:
        if role in _POSITION_ROLES and role not in position_form:
            continue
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
    columns = Columns(header, index)
    _note_columns(source, columns)
    return columns


def _note_columns(source: Source, columns: Columns) -> None:
    taken = [
        f"{_MEANINGS.get(role, role)} from {quoted(columns.name(role))}"
        for role in columns.index
        if columns.name(role) not in (GEOMETRY_X, GEOMETRY_Y)
    ]
    if taken:
        source.note(f"took {', '.join(taken)}")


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
    return [form for form in forms if all(_matches(role, header, options) for role in form)]


def _matches(role: str, header: Sequence[str], options: ImportOptions) -> list[int]:
    """The columns that fit the role best. More than one is an ambiguity."""
    name = options.columns.get(role)
    if name:
        return _columns_called(name, header)

    # A column that the options give to another role is not free, except that one may be both the id and the label.
    taken = {plain_name(name) for other, name in options.columns.items() if {role, other} != {"id", "label"}}
    taken |= {plain_name(name) for name in options.ignore_columns}
    free = {column: _readings(name) for column, name in enumerate(header) if plain_name(name) not in taken}
    for group in _NAMES[role]:
        usual_names = group.split()
        for reading in _Readings._fields:
            matches = [column for column, readings in free.items() if getattr(readings, reading) in usual_names]
            if matches:
                return matches
    return []


def _columns_called(wanted: str, header: Sequence[str]) -> list[int]:
    """The columns with exactly this name, or else with this name but for case, accents and punctuation."""
    exact = [column for column, name in enumerate(header) if printable(name) == wanted]
    if exact or not plain_name(wanted):
        return exact
    return [column for column, name in enumerate(header) if plain_name(name) == plain_name(wanted)]


def _readings(name: str) -> _Readings:
    before_brackets = _BRACKETS_ONWARDS.sub("", name[:_MAX_NAME])
    without_unit = [word for word in words(before_brackets) if word not in _UNITS]
    without_fillers = [word for word in without_unit if word not in _FILLERS]
    last_key = plain_name(name.split(".")[-1]) if "." in name else ""
    return _Readings("".join(without_unit), "".join(without_fillers), last_key)
