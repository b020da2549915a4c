"""Reading the numbers that each row gives besides its position, and checking that they are plausible."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from anaconda_ros.importers.cameras import angles
from anaconda_ros.importers.cameras.columns import CameraList
from anaconda_ros.importers.cameras.positions import Positions, unit_of_positions
from anaconda_ros.importers.crs import metres_per_unit
from anaconda_ros.importers.formats.table import Row
from anaconda_ros.importers.input_file import quoted
from anaconda_ros.importers.numbers import is_bare, is_blank
from anaconda_ros.importers.options import LIMITS
from anaconda_ros.importers.units import METRES_IN, angle_unit, is_foot, length_unit
from anaconda_ros.site.fov import wrap

_LOWEST_USUAL = 0.2  # [m] a small robot
_HIGHEST_USUAL = 40.0  # [m] a tall mast
_HIGHEST_PLAUSIBLE = 100.0  # [m] a larger number is probably an altitude, an image's height or centimetres
_IN_METRES = re.compile(r"\d ?m(et\w+)?\s*$", re.IGNORECASE)

_Value = TypeVar("_Value")


@dataclass(kw_only=True)
class RowValues:
    """The numbers of one row, in metres and degrees. Those that it does not give are None."""

    height: float | None
    lens_angle: float | None
    radius: float | None
    range: float | None
    neighbors: float | None
    headings: list[float] = field(default_factory=list)
    sector: float | None = None  # the width of a direction that was given as a range
    tilt: float | None = None  # above the horizon


class _UnusableCell(ValueError):
    """A cell that cannot be used, but is no reason to reject the file."""


def read_values(table: CameraList, positions: Positions) -> list[RowValues]:
    """Read each row's numbers. A bad cell is an error, or is skipped with a note if its column's role is a guess."""
    values = []
    for row in positions.rows:
        own = RowValues(
            height=_read_height(table, row),
            lens_angle=_read(table, row, "hfov", angles.read_lens_angle),
            radius=_read_length(table, row, "radius"),
            range=_read_length(table, row, "range"),
            neighbors=_read_length(table, row, "neighbors"),
        )
        _add_headings(table, row, own)
        values.append(own)
    _add_tilts(table, positions.rows, values)
    _note_radians(table, values)
    if not table.records.unit:
        _note_bare_lengths(table, positions)
    return values


def _read(table: CameraList, row: Row, role: str, parse: Callable[[str, str], _Value]) -> _Value | None:
    """Return what `parse` makes of the cell and its column's name, or None for a blank or skipped cell."""
    cell = table.cell(row, role)
    if is_blank(cell):
        return None
    column = table.name(role)
    try:
        return parse(cell, column)
    except ValueError as error:
        if role in table.guessed or role in ("tilt", "hfov") or isinstance(error, _UnusableCell):
            cause = str(error).replace("must be", "is not")
            table.note_row(f"{quoted(column)} was not used where it {cause}", row, cell)
            return None
        hint = f"--ignore-column {quoted(column)} leaves the column out"
        if role == "heading":
            hint += ", and --bearing-column reads it as a compass"
        raise table.source.error(row.where, f"{column:.60}: {quoted(cell)} {error}; {hint}") from None


def _read_length(table: CameraList, row: Row, role: str) -> float | None:
    """Read a length, or the number of neighbours, within the site file's limits."""
    key = role.removeprefix("other_")
    low, high = LIMITS[key]
    default_unit = metres_per_unit(table.records.unit) if table.records.unit and key != "neighbors" else 1.0
    if key == "height" and table.options.height_unit:
        default_unit = METRES_IN[table.options.height_unit]

    def parse(cell: str, column: str) -> float:
        unit = length_unit(column) or default_unit
        value = table.lengths.read(cell, unit)
        if key == "neighbors" and not (low <= value <= high and value.is_integer()):
            raise ValueError(f"must be a whole number from {low} to {high}")
        if not low <= value <= high:
            fits_as_metres = unit != 1 and low <= value / unit <= high  # so the column's name may be what is wrong
            raise (_UnusableCell if fits_as_metres else ValueError)(f"must be from {low} to {high} m")
        return round(value, 6)

    return _read(table, row, role, parse)


def _read_height(table: CameraList, row: Row) -> float | None:
    role = "other_height" if is_blank(table.cell(row, "height")) else "height"
    height = _read_length(table, row, role)
    if height is None or _LOWEST_USUAL <= height <= _HIGHEST_USUAL:
        return height
    column, cell = quoted(table.name(role)), table.cell(row, role)
    if height > _HIGHEST_PLAUSIBLE and "height" not in table.options.columns:
        doubt = "like an altitude, an image's height or a number without its unit"
        remark = f"heights over {_HIGHEST_PLAUSIBLE:g} m look {doubt}, and were not used"
        table.note_row(f"{remark} (--height-column {column} takes them)", row, cell)
        return None
    table.note_row(f"took an unusual height above the ground from {column}; check it and its unit", row, cell)
    return height


def _add_headings(table: CameraList, row: Row, own: RowValues) -> None:
    if (heading := _read(table, row, "heading", angles.read_heading)) is not None:
        own.headings = [heading]
        return
    role = "other_bearing" if is_blank(table.cell(row, "bearing")) else "bearing"
    directions = _read(table, row, role, partial(angles.read_directions, is_osm=table.is_osm))
    if directions is None:
        return
    widths = {direction.width for direction in directions}
    if not directions:
        table.note_row("no direction was taken, since these name no one bearing", row, table.cell(row, role))
    elif max(widths) > 0:
        table.note_row("took the middle of a range of directions", row, table.cell(row, role))
        own.sector = min(widths) or None
    # A compass turns clockwise from north, and a heading anticlockwise from east.
    own.headings = [round(wrap(90 - direction.bearing), 6) for direction in directions]


def _add_tilts(table: CameraList, rows: list[Row], values: list[RowValues]) -> None:
    """Read all the tilts at once, since only the whole column shows whether it counts upwards or downwards."""
    readings = [_read(table, row, "tilt", angles.read_tilt) for row in rows]
    bare = [tilt for tilt, says_which_way in filter(None, readings) if not says_which_way]
    sign = 1
    if bare and angles.counts_downwards(table.name("tilt"), bare):
        sign = -1
        table.source.note(f"took {quoted(table.name('tilt'))} as degrees down; in a site, down is negative")
    for row, own, reading in zip(rows, values, readings, strict=True):
        if reading is None:
            continue
        tilt, says_which_way = reading
        tilt = tilt if says_which_way else sign * tilt
        if tilt > 0:
            table.note_row("these look above the horizon", row, table.cell(row, "tilt"))
        own.tilt = round(tilt, 6) + 0.0  # adding 0 turns -0 into 0


def _note_radians(table: CameraList, values: list[RowValues]) -> None:
    """Note each column of angles that names no unit, and whose angles could all be radians."""
    headings = [heading for own in values for heading in own.headings]
    angles_of = {
        "heading": headings,
        "bearing": [90 - heading for heading in headings],
        "tilt": [own.tilt for own in values if own.tilt is not None],
    }
    for role in filter(table.has, angles_of):
        name = table.name(role)
        are_small = all(abs(angle) <= math.tau + 0.01 for angle in angles_of[role])
        if not angle_unit(name) and are_small and any(angle % 1 for angle in angles_of[role]):
            hint = f"if it is in radians, name it {quoted(name + ' (rad)')}"
            table.source.note(f"{quoted(name)} was read as degrees; {hint}")


def _note_bare_lengths(table: CameraList, positions: Positions) -> None:
    """Note each column whose lengths have no unit and were read as metres, though the file hints at another."""
    for role in filter(table.has, ("height", "radius", "range")):
        name = table.name(role)
        cells = [cell for row in positions.rows if not is_blank(cell := table.cell(row, role))]
        if length_unit(name) or (role == "height" and table.options.height_unit) or not any(map(is_bare, cells)):
            continue
        if is_foot(unit_of_positions(table)) or is_foot(metres_per_unit(positions.system)):
            doubt = "the positions are in feet"
        elif any(not is_bare(cell) and not _IN_METRES.search(cell) for cell in cells):
            doubt = "others have another unit"
        elif "(" in name or "[" in name:
            doubt = "its name may hold a unit"
        else:
            continue
        hint = "give --height-unit" if role == "height" else f"name it '{role} (ft)' or the like"
        table.source.note(f"bare numbers under {quoted(name)} were read as metres, though {doubt}; if wrong, {hint}")
