"""Reading the properties of a building or a wall: how high it is, and whether it is an obstacle at all."""

import re
from functools import lru_cache
from typing import Any

from anaconda_ros.errors import listed
from anaconda_ros.importers.crs import metres_per_unit
from anaconda_ros.importers.formats.features import Feature
from anaconda_ros.importers.input_file import InputFile, quoted
from anaconda_ros.importers.numbers import LengthReader, TypedCell, is_bare, is_blank
from anaconda_ros.importers.units import METRES_IN, is_foot, length_unit
from anaconda_ros.importers.words import words

LEVEL_HEIGHT = 3.0  # [m]

_HIGHEST = 850.0  # [m] no building is higher
_MOST_LEVELS = 170

# The keys of properties: their names without case, punctuation and units. A shapefile cuts a name to ten characters.
_HEIGHT = (
    *("height", "buildingheight", "buildingh", "bldgheight", "heightroof", "estheight"),
    *("hohe", "hoehe", "hauteur", "altura", "altezza", "hoogte"),
)
_LEVELS = ("buildinglevels", "buildingl", "levels", "floors", "numfloors", "storeys", "stories", "geschosse", "etages")
_RAISED = ("minheight", "buildingminlevel")
_PLACE = ("location", "parking", "underground", "tunnel", "layer", "level")
_ALL_READ = (*_HEIGHT, *_LEVELS, *_RAISED, *_PLACE, "building", "id", "rooflevels", "buildinglevelsunderground")
_UNIT_WORDS = {"m", "metres", "meters", "cm", "mm", "ft", "feet", "in"}

# Where a height came from, as a note words it.
_FROM_HEIGHT = "with a height"
_FROM_LEVELS = f"with levels, taken as {LEVEL_HEIGHT:g} m a level"


class Building:
    """The properties of one building or wall, by their keys."""

    def __init__(self, feature: Feature) -> None:
        given: dict[str, Any] = dict(feature.properties)
        if isinstance(given.get("tags"), dict):  # as some exports of OpenStreetMap have them
            given |= given.pop("tags")
        self.properties: dict[str, tuple[str, str]] = {}  # the name as it is in the file, and the value as text
        for name, value in given.items():
            cell = TypedCell(value) if isinstance(value, int | float) else str(value)[:200]
            if not is_blank(cell):
                self.properties.setdefault(_key(name), (name, cell))

    def first(self, *keys: str) -> tuple[str, str]:
        """Return the name and the value of the first of these properties that it has, or two empty strings."""
        return next((self.properties[key] for key in keys if key in self.properties), ("", ""))

    def text(self, *keys: str) -> str:
        _, cell = self.first(*keys)
        return cell.strip().lower()

    def number(self, *keys: str) -> float:
        return _leading_number(self.text(*keys)) or 0.0


def blocks_sight(source: InputFile, feature: Feature) -> bool:
    """Return whether the feature is an obstacle. If one can see over or under all of it, a note says so."""
    building = Building(feature)
    if _is_underground(building):
        source.note_item("left out, since they are underground", feature.name)
        return False
    if building.text("building") == "roof":
        source.note_item("left out, since one can see under a building=roof", feature.name)
        return False
    return True


def read_heights(
    source: InputFile, obstacles: list[Feature], all_features: list[Feature], height_unit: str | None, system: str
) -> list[float | None]:
    """Return each obstacle's height in metres, or None. All the file's features show its decimal mark."""
    buildings = [Building(feature) for feature in all_features]
    lengths = LengthReader(building.first(*_HEIGHT)[1] for building in buildings)
    default_unit = METRES_IN[height_unit] if height_unit else None
    heights = []
    counts = {_FROM_HEIGHT: 0, _FROM_LEVELS: 0}
    used_names = []
    has_bare_heights = False
    for feature in obstacles:
        building = Building(feature)
        if any(building.number(key) for key in _RAISED):
            source.note_item("begin above the ground, but are taken to stand on it", feature.name)
        height = None
        for origin, keys in ((_FROM_HEIGHT, _HEIGHT), (_FROM_LEVELS, _LEVELS)):
            name, cell = building.first(*keys)
            if not name:
                continue
            used_names.append(name)
            if origin == _FROM_HEIGHT:
                unit = length_unit(name) or default_unit
                has_bare_heights |= unit is None and is_bare(cell)
                height = _stated_height(lengths, cell, unit or 1.0)
            else:
                height = _height_of_levels(cell, building.number("rooflevels"))
            if height is not None:
                counts[origin] += 1
                break
            which = f"{feature.name} ({name:.40} {quoted(cell)})"
            source.note_item("heights that cannot be right were not used", which)
        heights.append(height)

    counts["with no height, which block all sight"] = heights.count(None)
    if heights:
        source.note("obstacles " + "; ".join(f"{what}: {count:,}" for what, count in counts.items() if count))
    if used_names:
        source.note(f"took heights from {listed([quoted(name) for name in dict.fromkeys(used_names)])}")
    if has_bare_heights and is_foot(metres_per_unit(system)):
        source.note("bare heights were read as metres, though its plan is in feet; see --height-unit")
    unused = [name for each in buildings for key, (name, _) in each.properties.items() if key not in _ALL_READ]
    source.note_list("properties that were not used", [quoted(name) for name in dict.fromkeys(unused)])
    return heights


def _stated_height(lengths: LengthReader, cell: str, unit: float) -> float | None:
    try:
        height = lengths.read(cell, unit)
    except ValueError:
        return None
    return round(height, 3) if 0 < height <= _HIGHEST else None  # 0 is how a table says that it does not know


def _height_of_levels(cell: str, roof_levels: float) -> float | None:
    counts = [_leading_number(part) or 0.0 for part in cell.split(";")]  # its parts may differ in height
    if not all(0 < count <= _MOST_LEVELS for count in counts):
        return None
    return round(LEVEL_HEIGHT * (max(counts) + min(max(roof_levels, 0.0), _MOST_LEVELS)), 3)


def _is_underground(building: Building) -> bool:
    kind = building.text("building")
    if "underground" in (kind, building.text("location")):
        return True
    if building.text("underground") in ("yes", "true", "1") or building.text("tunnel") in ("yes", "culvert"):
        return True
    # A low layer may only mean that a bridge passes over it, so a height or a level above the ground counts for more.
    stands_above = building.number(*_HEIGHT) > 0 or building.number(*_LEVELS) > 0
    if building.text("parking") == "underground":  # or it is a house with such a garage, and the levels are the house's
        return kind in ("", "parking", "garage", "garages") or (kind == "yes" and not stands_above)
    levels = [_leading_number(level) or 0.0 for level in building.text("level").split(";")]
    is_low = building.number("layer") < 0 or max(levels) < 0
    has_no_levels = _leading_number(building.text("buildinglevels")) == 0
    has_only_cellars = has_no_levels and "buildinglevelsunderground" in building.properties
    return (is_low or has_only_cellars) and not stands_above


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return "".join(word for word in words(name) if word not in _UNIT_WORDS)


def _leading_number(text: str) -> float | None:
    match = re.match(r"\s*-?\d{1,6}([.,]\d{1,6})?", text)
    return float(match[0].replace(",", ".")) if match else None
