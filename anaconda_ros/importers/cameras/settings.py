"""The numbers that each row gives besides its position, and whether they are plausible."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from anaconda_ros.importers.cameras.directions import Direction, read_directions
from anaconda_ros.importers.cameras.optics import counts_downwards, read_lens_angle, read_tilt
from anaconda_ros.importers.cameras.remarks import Remarks
from anaconda_ros.importers.columns import Columns
from anaconda_ros.importers.formats.records import Row
from anaconda_ros.importers.formats.source import Source, quoted
from anaconda_ros.importers.numbers import Lengths, is_bare, is_blank, read_angle
from anaconda_ros.importers.options import LIMITS, ImportOptions, Interval
from anaconda_ros.importers.units import METRES_IN, angle_unit, length_unit
from anaconda_ros.site.fov import wrap

_USUAL_HEIGHTS = Interval(0.2, 40.0)  # [m] from a small robot to a tall mast
_HIGHEST_BELIEVED = 100.0  # [m] more is an altitude, an image's height or centimetres more often than a tower

_IN_METRES = re.compile(r"\d ?m(et\w+)?\s*$", re.IGNORECASE)
_GERMAN_POINT = re.compile(r"\b[NOS]{1,3}\b")

_Value = TypeVar("_Value")


@dataclass(kw_only=True)
class Settings:
    """What one row gives, in metres and degrees. None is what it does not."""

    headings: list[float] = field(default_factory=list)
    sector: float | None = None  # the width of a direction that was given as a range
    height: float | None = None
    tilt: float | None = None  # above the horizon
    lens_angle: float | None = None
    radius: float | None = None
    range: float | None = None
    neighbors: float | None = None


def read_settings(
    source: Source, rows: list[Row], columns: Columns, lengths: Lengths, options: ImportOptions, file_unit: float | None
) -> list[Settings]:
    """Each row's settings. A bad cell is refused, or passed over with a note if its column's role is a guess."""
    reader = _Reader(source, columns, lengths, options, file_unit or 1.0)
    settings = [reader.settings(row) for row in rows]
    for own, tilt in zip(settings, reader.tilts(rows), strict=True):
        own.tilt = tilt
    reader.remarks.write()
    _note_radians(source, columns, settings)
    return settings


class _Reader:
    def __init__(self, source: Source, columns: Columns, lengths: Lengths, options: ImportOptions, unit: float) -> None:
        self.remarks = Remarks(source, columns)
        self._source = source
        self._columns = columns
        self._lengths = lengths
        height_unit = METRES_IN[options.height_unit] if options.height_unit else unit
        self._unit_of_bare = {"height": height_unit, "radius": unit, "range": unit, "neighbors": 1.0}
        self._believes_any_height = "height" in options.columns

    def settings(self, row: Row) -> Settings:
        """All but the tilt."""
        settings = Settings(
            height=self._height(row),
            lens_angle=self._read(row, "hfov", read_lens_angle),
            radius=self._read(row, "radius", partial(self._length, "radius")),
            range=self._read(row, "range", partial(self._length, "range")),
            neighbors=self._read(row, "neighbors", partial(self._length, "neighbors")),
        )
        heading = self._read(row, "heading", _heading)
        if heading is None:
            self._add_directions(row, settings)
        else:
            settings.headings = [heading]
        return settings

    def tilts(self, rows: list[Row]) -> list[float | None]:
        """Degrees above the horizon. Which way a column counts shows only in the whole of it."""
        readings = [self._read(row, "tilt", read_tilt) for row in rows]
        bare = [tilt for tilt, says_which_way in filter(None, readings) if not says_which_way]
        sign = 1
        if bare and counts_downwards(self._columns.name("tilt"), bare):
            sign = -1
            self._source.note(f"took {quoted(self._columns.name('tilt'))} as degrees down; in a site, down is negative")

        tilts: list[float | None] = []
        for row, reading in zip(rows, readings, strict=True):
            if reading is None:
                tilts.append(None)
                continue
            tilt, says_which_way = reading
            tilt = tilt if says_which_way else sign * tilt
            if tilt > 0:
                self.remarks.add("these look above the horizon", row, self._columns.cell(row, "tilt"))
            tilts.append(round(tilt, 6) + 0.0)  # adding 0 turns -0 into 0
        return tilts

    def _add_directions(self, row: Row, settings: Settings) -> None:
        role = self._first_filled(row, "bearing", "other_bearing")
        directions = self._read(row, role, _directions)
        if directions is None:
            return
        cell = self._columns.cell(row, role)
        widths = {direction.width for direction in directions}
        if not directions:
            self.remarks.add("no direction was taken, since these name no one bearing", row, cell)
        elif max(widths) > 0:
            self.remarks.add("took the middle of a range of directions", row, cell)
            settings.sector = min(widths) or None
        # A compass turns clockwise from north, and a heading anticlockwise from east.
        settings.headings = [round(wrap(90 - direction.bearing), 6) for direction in directions]

    def _height(self, row: Row) -> float | None:
        role = self._first_filled(row, "height", "other_height")
        height = self._read(row, role, partial(self._length, "height"))
        if height is None or _USUAL_HEIGHTS.low <= height <= _USUAL_HEIGHTS.high:
            return height
        cell = self._columns.cell(row, role)
        column = quoted(self._columns.name(role))
        if height > _HIGHEST_BELIEVED and not self._believes_any_height:
            doubt = "like an altitude, an image's height or a number without its unit"
            remark = f"heights over {_HIGHEST_BELIEVED:g} m look {doubt}, and were not used"
            self.remarks.add(f"{remark} (--height-column {column} takes them)", row, cell)
            return None
        self.remarks.add(f"took an unusual height above the ground from {column}; check it and its unit", row, cell)
        return height

    def _first_filled(self, row: Row, role: str, fallback: str) -> str:
        return fallback if is_blank(self._columns.cell(row, role)) else role

    def _length(self, key: str, cell: str, column: str) -> float:
        unit = length_unit(column) or self._unit_of_bare[key]
        value = self._lengths.read(cell, unit)
        low, high = LIMITS[key]
        if key == "neighbors" and not (low <= value <= high and value.is_integer()):
            raise ValueError(f"must be a whole number from {low} to {high}")
        if not low <= value <= high:
            fits_as_metres = unit != 1 and low <= value / unit <= high  # so the column's name may be what is wrong
            raise (_Doubtful if fits_as_metres else ValueError)(f"must be from {low} to {high} m")
        return round(value, 6)

    def _read(self, row: Row, role: str, parse: Callable[[str, str], _Value]) -> _Value | None:
        """What `parse` makes of the cell and its column's name. None for a blank cell, or one that is passed over."""
        cell = self._columns.cell(row, role)
        if not cell or is_blank(cell):
            return None
        column = self._columns.name(role)
        try:
            return parse(cell, column)
        except ValueError as error:
            if role in self._columns.guessed or role in ("tilt", "hfov") or isinstance(error, _Doubtful):
                cause = str(error).replace("must be", "is not")
                self.remarks.add(f"{quoted(column)} was not used where it {cause}", row, cell)
                return None
            hint = f"--ignore-column {quoted(column)} leaves the column out"
            if role == "heading":
                hint += ", and --bearing-column reads it as a compass"
            raise self._source.error(row.where, f"{column:.60}: {quoted(cell)} {error}; {hint}") from None


class _Doubtful(ValueError):
    """A cell that cannot be used, but is no reason to refuse the file."""


def _directions(cell: str, column: str) -> list[Direction]:
    if "richtung" in column.lower():  # O is east in German, and west in French
        cell = _GERMAN_POINT.sub(lambda point: point.group().replace("O", "E"), cell)
    return read_directions(cell, angle_unit(column) or 1.0)


def _heading(cell: str, column: str) -> float:
    heading = read_angle(cell, unit=angle_unit(column) or 1.0)
    low, high = LIMITS["heading"]
    if not low <= heading <= high:
        raise ValueError(f"must be from {low} to {high}")
    return round(heading, 6)


def note_bare_lengths(
    source: Source, rows: list[Row], columns: Columns, options: ImportOptions, plan_in_feet: bool
) -> None:
    """Say so where lengths with no unit were read as metres, though the file hints at another."""
    for role in ("height", "radius", "range"):
        if role not in columns or length_unit(columns.name(role)) or (role == "height" and options.height_unit):
            continue
        name = columns.name(role)
        cells = [cell for row in rows if (cell := columns.cell(row, role)) and not is_blank(cell)]
        hints = {
            "the positions are in feet": plan_in_feet,
            "others have another unit": any(not is_bare(cell) and not _IN_METRES.search(cell) for cell in cells),
            "its name may hold a unit": "(" in name or "[" in name,
        }
        doubts = [doubt for doubt, holds in hints.items() if holds]
        if doubts and any(map(is_bare, cells)):
            option = "give --height-unit" if role == "height" else f"name it {quoted(f'{role} (ft)')} or the like"
            source.note(
                f"bare numbers under {quoted(name)} were read as metres, though {doubts[0]}; if wrong, {option}"
            )


def _note_radians(source: Source, columns: Columns, settings: list[Settings]) -> None:
    """Say so if a column of angles names no unit, and all of them could be radians."""
    headings = [heading for own in settings for heading in own.headings]
    angles_of = {
        "heading": headings,
        "bearing": [90 - heading for heading in headings],
        "tilt": [own.tilt for own in settings if own.tilt is not None],
    }
    for role, angles in angles_of.items():
        if role not in columns or angle_unit(columns.name(role)):
            continue
        are_small = all(abs(angle) <= math.tau + 0.01 for angle in angles)
        if are_small and any(angle % 1 for angle in angles):
            name = columns.name(role)
            source.note(f"{quoted(name)} was read as degrees; if it is in radians, name it {quoted(name + ' (rad)')}")
