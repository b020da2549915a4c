"""Tracks from a table of `time,id,x,y`. What is assumed or dropped goes into a note, and what is unsafe is refused."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from anaconda_ros.arrays import Bools, Floats, Ints
from anaconda_ros.errors import InputError
from anaconda_ros.importers.crs import MAX_COORDINATE
from anaconda_ros.importers.formats.source import Source, Where, named, printable, quoted
from anaconda_ros.importers.numbers import is_blank
from anaconda_ros.importers.tracking.cells import Column, Numbers
from anaconda_ros.importers.tracking.table import Table, note_rows, read_columns
from anaconda_ros.importers.tracking.times import read_times
from anaconda_ros.importers.units import angle_unit, length_unit
from anaconda_ros.site.tracks import LONGEST_GAP, ROUNDING, Tracks

_ENCODING_HINT = re.compile(r"(, or needs|; name its encoding with) --encoding$")
_NUMBER_PADDING = re.compile(r"^0+(?=\d)|[.,]0+$")
_SPREAD_OF_DEGREES = 0.05  # five kilometres as degrees, and no movement at all as metres


class _TracksSource(Source):
    def error(self, where: Where, cause: str) -> InputError:
        """A tracks file has no --encoding."""
        return super().error(where, _ENCODING_HINT.sub("; save it as CSV in UTF-8", cause))


def load_tracks(path: str | Path) -> Tracks:
    """The samples in the file's order, with the things numbered as they first appear. Raises InputError."""
    notes: list[str] = []
    source = _TracksSource(path, notes)
    table = read_columns(source)
    numbers = Numbers([*table.time.cells, *table.x.cells, *table.y.cells], table.delimiter)
    table = _with_positions(source, table, numbers)
    wheres = table.time.wheres

    times = read_times(source, table.time, numbers)  # (rows,)
    things = _things(source, table.id)  # (rows,)
    positions = np.column_stack([_metres(source, column, numbers) for column in (table.x, table.y)])  # (rows, 2)

    # Pairs of rows that follow each other in one track. The sort is stable, so a duplicate comes after its original.
    order = np.lexsort((times, things))
    same_thing = np.diff(things[order]) == 0
    earlier, later = order[:-1][same_thing], order[1:][same_thing]  # (pairs,)
    steps = times[later] - times[earlier]
    moved = (positions[later] != positions[earlier]).any(axis=1)
    jumps = (steps == 0) & moved
    if jumps.any():
        row, other = min(zip(later[jumps], earlier[jumps], strict=True))
        when = quoted(table.time.cells[row])
        raise table.id.error(source, row, f"is in two places at the time {when}: here and at {named(wheres[other])}")

    keep = np.ones(len(times), dtype=bool)
    keep[later[steps == 0]] = False
    gaps = f"gaps of over {LONGEST_GAP:g} s in a track, during which its thing is taken to be away"
    note_rows(source, "exact duplicates that were dropped", _at(wheres, np.flatnonzero(~keep)))
    note_rows(source, gaps, _at(wheres, later[steps > LONGEST_GAP + ROUNDING]))
    note_rows(source, "negative times, which are before a run starts", _at(wheres, np.flatnonzero(keep & (times < 0))))
    if _look_like_degrees(positions):
        source.note("x and y are taken as metres, but vary so little that they may be longitude and latitude")
    return Tracks(times=times[keep], things=things[keep], positions=positions[keep], notes=notes)


def _at(wheres: Sequence[Where], rows: Ints) -> list[Where]:
    return [wheres[row] for row in np.sort(rows).tolist()]


def _blanks(column: Column) -> Bools:
    """(rows,). C writes a NaN as `-nan` too."""
    blank = {cell for cell in set(column.cells) if not cell[-1:].isdigit() and is_blank(cell.removeprefix("-"))}
    return np.array([cell in blank for cell in column.cells], dtype=bool)


def _with_positions(source: Source, table: Table, numbers: Numbers) -> Table:
    """The rows that have a position. Each must have a time and an id."""
    no_x, no_y = _blanks(table.x), _blanks(table.y)
    lost = no_x | no_y
    if lost.all():
        raise source.error(table.x.wheres[0], "no row has both x and y")
    for column in (table.time, table.id):
        missing = _blanks(column) & ~lost
        if missing.any():
            raise source.error(column.wheres[missing.argmax()], f"a position with no value under {quoted(column.name)}")
    if not lost.any():
        return table

    # A row that another delimiter keeps in one cell has no position either, and must not pass as merely empty.
    for row in np.flatnonzero(lost).tolist():
        cells = (table.time.cells[row], table.id.cells[row])
        if any(len(re.findall(r"[,;|\t]", cell)) >= 3 for cell in cells):
            raise source.error(table.x.wheres[row], "this row has another delimiter than the header")
    _metres(source, table.x.only(no_y & ~no_x), numbers)
    _metres(source, table.y.only(no_x & ~no_y), numbers)
    note_rows(source, "rows dropped for an empty or NaN position", _at(table.x.wheres, np.flatnonzero(lost)))
    return table._replace(
        time=table.time.only(~lost), id=table.id.only(~lost), x=table.x.only(~lost), y=table.y.only(~lost)
    )


def _things(source: Source, column: Column) -> Ints:
    """(rows,). Ids are only compared, so their bytes need no decoding."""
    numbering: dict[str, int] = {}
    things = np.array([numbering.setdefault(cell, len(numbering)) for cell in column.cells], dtype=np.int64)

    _, first_rows = np.unique(things, return_index=True)
    seen: set[str] = set()
    look_alikes: list[Where] = []
    odd: list[Where] = []
    for name, row in zip(numbering, first_rows.tolist(), strict=True):
        loosely = _NUMBER_PADDING.sub("", printable(name).casefold())
        if loosely in seen:
            look_alikes.append(column.wheres[row])
        seen.add(loosely)
        if not name.isprintable():
            odd.append(column.wheres[row])
    note_rows(source, "ids with control characters or bytes that are not UTF-8, compared as they are", odd)
    note_rows(source, "ids that differ from another only in case or zeros, taken as other things", look_alikes)
    return things


def _metres(source: Source, column: Column, numbers: Numbers) -> Floats:
    """(rows,)."""
    stated_unit = length_unit(column.name)
    if not stated_unit and (column.bracketed or angle_unit(column.name)):
        raise source.error(column.header_where, f"{quoted(column.name)} is in no unit of length; give metres")
    unit = stated_unit or 1.0
    metres = column.read(source, lambda cell: numbers.read(cell, unit))
    too_far = np.abs(metres) > MAX_COORDINATE
    if too_far.any():
        raise column.error(source, int(too_far.argmax()), f"is beyond the limit of {MAX_COORDINATE:,.0f} m")
    return metres


def _look_like_degrees(positions: Floats) -> bool:
    spread = np.ptp(positions, axis=0).max()
    return bool(0 < spread < _SPREAD_OF_DEGREES and np.abs(positions).max() <= 180)
