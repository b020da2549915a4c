"""What the properties of a building or a wall say: how high it is, and whether it is an obstacle at all."""

import math
import re
from collections.abc import Sequence
from typing import Any

from anaconda_ros.importers.formats.geojson import Feature
from anaconda_ros.importers.formats.records import Exact
from anaconda_ros.importers.formats.source import Source, listed, quoted
from anaconda_ros.importers.numbers import Lengths, is_bare, is_blank
from anaconda_ros.importers.units import FOOT, METRES_IN, length_unit
from anaconda_ros.importers.words import words

LEVEL_HEIGHT = 3.0  # [m]

_HIGHEST = 850.0  # [m] no building is higher
_MOST_LEVELS = 170

# Names of properties, without case, punctuation and units; the best first. A shapefile cuts them to ten characters.
_HEIGHT = (
    *("height", "buildingheight", "buildingh", "bldgheight", "heightroof", "estheight"),
    *("hohe", "hoehe", "hauteur", "altura", "altezza", "hoogte"),
)
_LEVELS = ("buildinglevels", "buildingl", "levels", "floors", "numfloors", "storeys", "stories", "geschosse", "etages")
_RAISED = ("minheight", "buildingminlevel")
_PLACE = ("location", "parking", "underground", "tunnel", "layer", "level")
_OTHERS_READ = ("building", "id", "rooflevels", "buildinglevelsunderground")
_UNIT_WORDS = {"m", "metres", "meters", "cm", "mm", "ft", "feet", "in"}

_Properties = dict[str, tuple[str, str]]  # by plain name: the name as it is in the file, and the value as text


class Structures:
    """Reads the features of one file, and notes what it made of them."""

    def __init__(self, features: Sequence[Feature], height_unit: str | None) -> None:
        self.plan_unit = 1.0  # [m] of the file's coordinates
        self._height_unit = METRES_IN[height_unit] if height_unit else None
        self._taken: dict[str, None] = {}  # the names of the properties that gave a height
        self._has_bare_heights = False
        self._properties = {id(feature): _properties_of(feature) for feature in features}
        heights = (_first(own, _HEIGHT) for own in self._properties.values())
        self._lengths = Lengths((cell for _, cell in filter(None, heights)), delimiter="", stated_mark=None)
        self._underground: list[str] = []
        self._roofs: list[str] = []
        self._raised: list[str] = []
        self._doubtful: list[str] = []
        self._stated = self._by_levels = self._unknown = 0

    def is_obstacle(self, feature: Feature) -> bool:
        """Unless one can see over or under all of it."""
        own = self._properties[id(feature)]
        if _is_underground(own):
            self._underground.append(feature.name)
        elif self.building(feature) == "roof":
            self._roofs.append(feature.name)
        else:
            return True
        return False

    def building(self, feature: Feature) -> str:
        """OpenStreetMap's kind of building, or nothing."""
        return _text(self._properties[id(feature)], "building")

    def height(self, feature: Feature) -> float | None:
        """In metres, or None if it is not known. Ask once for each feature that is kept."""
        own = self._properties[id(feature)]
        if any(_number(_text(own, name)) for name in _RAISED):
            self._raised.append(feature.name)
        if (stated := self._stated_height(feature, own)) is not None:
            self._stated += 1
            return stated
        if (levels := self._levels(feature, own)) is not None:
            self._by_levels += 1
            return round(LEVEL_HEIGHT * levels, 3)
        self._unknown += 1
        return None

    def note(self, source: Source) -> None:
        """All that was left out or assumed."""
        for names, what in (
            (self._underground, "left out, since they are underground"),
            (self._roofs, "left out, since one can see under a building=roof"),
            (self._raised, "begin above the ground, but are taken to stand on it"),
            (self._doubtful, "heights that cannot be right were not used"),
        ):
            if names:
                source.note(f"{what}: {listed(names)}")
        counts = (
            ("with a height", self._stated),
            (f"with levels, taken as {LEVEL_HEIGHT:g} m a level", self._by_levels),
            ("with no height, which block all sight", self._unknown),
        )
        if any(count for _, count in counts):
            source.note("obstacles " + "; ".join(f"{what}: {count:,}" for what, count in counts if count))
        if self._taken:
            source.note(f"took heights from {listed([quoted(name) for name in self._taken])}")
        if self._has_bare_heights and math.isclose(self.plan_unit, FOOT, rel_tol=1e-4):
            source.note("bare heights were read as metres, though its plan is in feet; see --height-unit")
        read = {*_HEIGHT, *_LEVELS, *_RAISED, *_PLACE, *_OTHERS_READ}
        unused = {name: None for own in self._properties.values() for key, (name, _) in own.items() if key not in read}
        if unused:
            source.note(f"properties that were not used: {listed([quoted(name) for name in unused])}")

    def _stated_height(self, feature: Feature, own: _Properties) -> float | None:
        found = _first(own, _HEIGHT)
        if found is None:
            return None
        name, cell = found
        unit = length_unit(name) or self._height_unit
        self._taken[name] = None
        self._has_bare_heights |= unit is None and is_bare(cell)
        try:
            height = self._lengths.read(cell, unit or 1.0)
        except ValueError:
            height = 0.0
        if 0 < height <= _HIGHEST:  # 0 is how a table says that it does not know
            return round(height, 3)
        self._doubtful.append(f"{feature.name} ({name:.40} {quoted(cell)})")
        return None

    def _levels(self, feature: Feature, own: _Properties) -> float | None:
        found = _first(own, _LEVELS)
        if found is None:
            return None
        name, cell = found
        self._taken[name] = None
        counts = [_number(part) for part in cell.split(";")]  # parts of several heights
        if not all(count and 0 < count <= _MOST_LEVELS for count in counts):
            self._doubtful.append(f"{feature.name} ({name:.40} {quoted(cell)})")
            return None
        in_the_roof = min(max(_number(_text(own, "rooflevels")) or 0.0, 0.0), _MOST_LEVELS)
        return max(count or 0.0 for count in counts) + in_the_roof


def _properties_of(feature: Feature) -> _Properties:
    """Those that have a value. Exports of OpenStreetMap may keep them under `tags`."""
    given: dict[str, Any] = dict(feature.properties)
    if isinstance(given.get("tags"), dict):
        given |= given.pop("tags")
    properties: _Properties = {}
    for name, value in given.items():
        cell = Exact(value) if isinstance(value, int | float) else str(value)[:200]
        if not is_blank(cell):
            key = "".join(word for word in words(name) if word not in _UNIT_WORDS)
            properties.setdefault(key, (name, cell))
    return properties


def _first(own: _Properties, names: Sequence[str]) -> tuple[str, str] | None:
    return next((own[name] for name in names if name in own), None)


def _text(own: _Properties, name: str) -> str:
    _, cell = own.get(name, ("", ""))
    return cell.strip().lower()


def _number(text: str) -> float | None:
    """That with which the text starts."""
    match = re.match(r"\s*-?\d{1,6}([.,]\d{1,6})?", text)
    return float(match[0].replace(",", ".")) if match else None


def _is_underground(own: _Properties) -> bool:
    if "underground" in (_text(own, "location"), _text(own, "building")):
        return True
    if _text(own, "underground") in ("yes", "true", "1") or _text(own, "tunnel") in ("yes", "culvert"):
        return True
    # A low layer may only mean that a bridge passes over it, so a height or a level above the ground counts for more.
    sizes = [found[1] for found in (_first(own, _HEIGHT), _first(own, _LEVELS)) if found]
    stands_above = any((_number(size) or 0) > 0 for size in sizes)
    levels = [_number(level) for level in _text(own, "level").split(";")]
    is_low = (_number(_text(own, "layer")) or 0) < 0 or all(level is not None and level < 0 for level in levels)
    has_only_cellars = _number(_text(own, "buildinglevels")) == 0 and "buildinglevelsunderground" in own
    if _text(own, "parking") == "underground":  # or it is a house with such a garage, and the levels are the house's
        kind = _text(own, "building")
        return kind in ("", "parking", "garage", "garages") or (kind == "yes" and not stands_above)
    return (is_low or has_only_cellars) and not stands_above
