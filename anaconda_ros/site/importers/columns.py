"""Which column holds what."""

import re
import unicodedata
from collections.abc import Sequence

from anaconda_ros.site.importers.options import ImportOptions
from anaconda_ros.site.importers.source import Source, Where, listed, western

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
_POSITIONS = (("lon", "lat"), ("x", "y"), ("position",))
_UNITS = {"m", "metre", "metres", "meter", "meters", "ft", "feet", "deg", "degree", "degrees", "dd", "wgs84"}
_FILLERS = {"camera", "cam", "cctv", "gps", "geo", "pos", "position", "location", "coord", "coordinate", "decimal"}


def words(name: str) -> list[str]:
    """A column's name without case, accents and punctuation."""
    plain = unicodedata.normalize("NFKD", re.sub(r"([a-z])([A-Z])", r"\1 \2", western(name[:200]))).casefold()
    return re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))


def has_position(header: Sequence[str], options: ImportOptions) -> bool:
    """Whether these names can be the header of a camera list."""
    return any(all(_matches(role, header, options) for role in roles) for roles in _wanted(options))


def find_columns(
    source: Source, where: Where, header: Sequence[str], options: ImportOptions, prefer_metres: bool
) -> dict[str, int]:
    """The index of each role's column. Of the ways to give a position, it holds one."""
    names = f"the columns are {listed([repr(western(name)[:40]) for name in header if name], 20)}"
    for role, name in options.columns.items():
        if not _matches(role, header, options):
            raise source.error(where, f"--{role}-column: there is no column {name!r}; {names}")
    ways = [roles for roles in _wanted(options) if all(_matches(role, header, options) for role in roles)]
    if not ways:
        hint = "name them with --lat-column and --lon-column, --x-column and --y-column, or --position-column"
        raise source.error(where, f"no header with the columns of a position; {names}; {hint}")
    way = ("x", "y") if prefer_metres and ("x", "y") in ways else ways[0]
    unused = {role for roles in _POSITIONS if roles != way for role in roles}
    found: dict[str, int] = {}
    for role in (role for role in ROLES if role not in unused):
        matches = _matches(role, header, options)
        if len(matches) > 1:
            both = " and ".join(repr(western(header[k])) for k in matches[:2])
            raise source.error(where, f"both {both} could be the {role}; choose with --{role}-column, or rename one")
        if matches:
            found[role] = matches[0]
    if "heading" in found and "bearing" in found:
        if ("heading" in options.columns) == ("bearing" in options.columns):
            raise source.error(where, "there is a heading and a bearing; choose --heading-column or --bearing-column")
        del found["bearing" if "heading" in options.columns else "heading"]
    return found


def _wanted(options: ImportOptions) -> list[tuple[str, ...]]:
    return [roles for roles in _POSITIONS if any(role in options.columns for role in roles)] or list(_POSITIONS)


def _matches(role: str, header: Sequence[str], options: ImportOptions) -> list[int]:
    if name := options.columns.get(role):
        exact = [k for k, column in enumerate(header) if western(column) == name]
        return exact or [k for k, column in enumerate(header) if _key(column) == _key(name) != ""]
    taken = {_key(name) for other, name in options.columns.items() if {role, other} != {"id", "label"}}
    taken |= {_key(name) for name in options.ignore_columns}
    forms = {k: _forms(column) for k, column in enumerate(header) if _key(column) not in taken}
    for group in _NAMES[role]:
        for looseness in range(3):
            if found := [k for k, form in forms.items() if form[looseness] in group.split()]:
                return found
    return []


def _key(name: str) -> str:
    return "".join(words(name))


def _forms(name: str) -> tuple[str, str, str]:
    """The name without its unit; also without words such as "camera"; and its last part, if it is nested."""
    bare = [word for word in words(re.sub(r"[(\[].*", "", name[:200])) if word not in _UNITS]
    last = _key(name.rpartition(".")[2]) if "." in name else ""
    return "".join(bare), "".join(word for word in bare if word not in _FILLERS), last
