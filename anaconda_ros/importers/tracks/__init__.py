"""Reading tracks from a table of `time,id,x,y`.

`table` finds the rows and columns, `cells` reads their numbers, and `times` turns dates and clock times into seconds.
"""

import re
from pathlib import Path

import numpy as np

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.errors import InputError
from anaconda_ros.importers.crs import MAX_COORDINATE
from anaconda_ros.importers.input_file import InputFile, Where, decoded, place_name, quoted
from anaconda_ros.importers.tracks.cells import NumberReader, TrackColumn
from anaconda_ros.importers.tracks.table import read_columns
from anaconda_ros.importers.tracks.times import read_times
from anaconda_ros.importers.units import angle_unit, length_unit
from anaconda_ros.site.tracks import LONGEST_GAP, ROUNDING, Tracks

_ENCODING_HINT = re.compile(r"(, or needs|; name its encoding with) --encoding$")
_NUMBER_PADDING = re.compile(r"^0+(?=\d)|[.,]0+$")
_SPREAD_OF_DEGREES = 0.05  # five kilometres as degrees, and no movement at all as metres


class _TracksFile(InputFile):
    """A tracks file. Its errors must not advise --encoding, which only `import` has."""

    def error(self, where: Where, cause: str) -> InputError:
        return super().error(where, _ENCODING_HINT.sub("; save it as CSV in UTF-8", cause))


def load_tracks(path: str | Path) -> Tracks:
    """Read the recorded paths of moving things, such as people, for `simulate` to replay.

    The file has a row for each sample, with the columns `time`, `id`, `x` and `y`. Times are in seconds, and positions
    in metres in the site's frame, unless a column's name states a unit, as in `t (ms)` or `x_ft`. Rows and columns may
    be in any order. A text file with no header must have just those four columns, in that order.

    ISO dates and Unix times are shifted to start at 0. Exact duplicates, and rows with no position, are dropped.
    A thing counts as absent during a gap of more than 5 s in its track.

    Args:
        path: A CSV or TSV file, or an .xlsx workbook with the tracks on one sheet. At most 32 MiB and 500,000 rows.

    Returns:
        The samples in the file's order. `times` is (samples,) in seconds, and `positions` is (samples, 2) in metres.
        `things` is (samples,), and numbers the ids from 0 as they first appear. `notes` says what was assumed or
        dropped, and should be shown to the user.

    Raises:
        InputError: The file cannot be read or is over a limit, a column is missing, a cell is not a number or a time,
            or one id is in two places at one time. It is a `ValueError` whose message names the file and the line.
    """
    source = _TracksFile(path, notes=[])
    columns, delimiter = read_columns(source)
    time, ids, x, y = columns
    numbers = NumberReader([*time.cells, *x.cells, *y.cells], delimiter)
    time, ids, x, y = _rows_with_positions(source, columns, numbers)

    times = read_times(time, numbers)  # (rows,)
    things = _number_ids(ids)  # (rows,)
    positions = np.column_stack([_read_metres(x, numbers), _read_metres(y, numbers)])  # (rows, 2)

    # Pairs of rows that follow each other in one track. The sort is stable, so a duplicate comes after its original.
    order = np.lexsort((times, things))
    same_thing = np.diff(things[order]) == 0
    earlier, later = order[:-1][same_thing], order[1:][same_thing]  # (pairs,)
    steps = times[later] - times[earlier]
    moved = (positions[later] != positions[earlier]).any(axis=1)
    jumps = (steps == 0) & moved
    if jumps.any():
        row, other = min(zip(later[jumps], earlier[jumps], strict=True))
        when = quoted(time.cells[row])
        raise ids.error(row, f"is in two places at the time {when}: here and at {place_name(time.wheres[other])}")

    keep = np.ones(len(times), dtype=bool)
    keep[later[steps == 0]] = False
    time.note_rows("exact duplicates that were dropped", np.flatnonzero(~keep))
    gaps = f"gaps of over {LONGEST_GAP:g} s in a track, during which its thing is taken to be away"
    time.note_rows(gaps, later[steps > LONGEST_GAP + ROUNDING])
    time.note_rows("negative times, which are before a run starts", np.flatnonzero(keep & (times < 0)))
    if 0 < np.ptp(positions, axis=0).max() < _SPREAD_OF_DEGREES and np.abs(positions).max() <= 180:
        source.note("x and y are taken as metres, but vary so little that they may be longitude and latitude")
    return Tracks(times=times[keep], things=things[keep], positions=positions[keep], notes=source.notes)


def _rows_with_positions(source: InputFile, columns: list[TrackColumn], numbers: NumberReader) -> list[TrackColumn]:
    """Drop the rows that have no position. Each of the others must have a time and an id."""
    time, ids, x, y = columns
    no_x, no_y = x.blanks(), y.blanks()
    dropped = no_x | no_y
    if dropped.all():
        raise source.error(x.wheres[0], "no row has both x and y")
    for column in (time, ids):
        missing = column.blanks() & ~dropped
        if missing.any():
            raise source.error(column.wheres[missing.argmax()], f"a position with no value under {quoted(column.name)}")

    # A row that another delimiter keeps in one cell has no position either, and must not pass as merely empty.
    for row in np.flatnonzero(dropped).tolist():
        if any(len(re.findall(r"[,;|\t]", cell)) >= 3 for cell in (time.cells[row], ids.cells[row])):
            raise source.error(x.wheres[row], "this row has another delimiter than the header")
    if dropped.any():  # a lone coordinate must still be a number
        _read_metres(x.only(no_y & ~no_x), numbers)
        _read_metres(y.only(no_x & ~no_y), numbers)
    x.note_rows("rows dropped for an empty or NaN position", np.flatnonzero(dropped))
    return [column.only(~dropped) for column in columns]


def _number_ids(column: TrackColumn) -> Ints:
    """Number the ids as they first appear. They are only compared, so their bytes need no decoding."""
    numbering: dict[str, int] = {}
    things = np.array([numbering.setdefault(cell, len(numbering)) for cell in column.cells], dtype=np.int64)

    _, first_rows = np.unique(things, return_index=True)
    seen: set[str] = set()
    look_alikes = []
    unprintable = []
    for name, row in zip(numbering, first_rows.tolist(), strict=True):
        loose_name = _NUMBER_PADDING.sub("", decoded(name).casefold())
        if loose_name in seen:
            look_alikes.append(row)
        seen.add(loose_name)
        if not name.isprintable():
            unprintable.append(row)
    column.note_rows("ids with control characters or bytes that are not UTF-8, compared as they are", unprintable)
    column.note_rows("ids that differ from another only in case or zeros, taken as other things", look_alikes)
    return things


def _read_metres(column: TrackColumn, numbers: NumberReader) -> Floats:
    unit = length_unit(column.name)
    if not unit and (column.bracketed or angle_unit(column.name)):
        raise column.source.error(column.header_where, f"{quoted(column.name)} is not in a unit of length; give metres")
    metres = column.read(lambda cell: numbers.read(cell, unit or 1.0))
    too_far = np.abs(metres) > MAX_COORDINATE
    if too_far.any():
        raise column.error(int(too_far.argmax()), f"is beyond the limit of {MAX_COORDINATE:,.0f} m")
    return metres
