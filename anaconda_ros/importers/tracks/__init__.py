"""Reading tracks from a table of `time,id,x,y`.

`table` finds the rows, and `columns` what each column holds. `cells` reads their numbers, and `times` turns dates,
clock times and frame numbers into seconds.
"""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from anaconda_ros.arrays import Floats, Ints
from anaconda_ros.errors import InputError
from anaconda_ros.importers.crs import MAX_COORDINATE, local_grid, metres_per_unit
from anaconda_ros.importers.input_file import InputFile, Where, decoded, place_name, quoted
from anaconda_ros.importers.tracks.cells import NumberReader, TrackColumn
from anaconda_ros.importers.tracks.columns import parse_choices
from anaconda_ros.importers.tracks.table import read_columns
from anaconda_ros.importers.tracks.times import may_be_frames, read_times
from anaconda_ros.importers.units import angle_unit, length_unit
from anaconda_ros.ptz.text import number_or_nan
from anaconda_ros.site.tracks import LONGEST_GAP, ROUNDING, Tracks

_ENCODING_HINT = re.compile(r"(, or needs|; name its encoding with) --encoding$")
_NUMBER_PADDING = re.compile(r"^0+(?=\d)|[.,]0+$")
_SPREAD_OF_DEGREES = 0.05  # five kilometres as degrees, and no movement at all as metres
_MOSTLY = 0.9
_ENOUGH_STEPS = 10  # to judge a column by its values, and not by its name


class _TracksFile(InputFile):
    """A tracks file. Its errors must not advise --encoding, which only `import` has."""

    def error(self, where: Where, cause: str) -> InputError:
        return super().error(where, _ENCODING_HINT.sub("; save it as CSV in UTF-8", cause))


def load_tracks(path: str | Path, *, fps: float | None = None, columns: str = "", unit: str | float = "") -> Tracks:
    """Read the recorded paths of moving things, such as people, for `simulate` to replay.

    The file has a row for each sample, with the columns `time`, `id`, `x` and `y`. Times are in seconds, and positions
    in metres in the site's frame, unless a column's name states a unit, as in `t (ms)` or `x_ft`. Rows and columns may
    be in any order. A text file with no header has them in that order. A file with no ids is one track.

    ISO dates, frame numbers and seconds that are over a day from 0 are shifted to start at 0. Exact duplicates, and
    rows with no position, are dropped. A thing counts as absent during a gap of more than 5 s in its track.

    Args:
        path: A CSV or TSV file, or an .xlsx workbook with the tracks on one sheet. At most 32 MiB and 500,000 rows.
        fps: Frames per second, if the file has frame numbers for times. Errors call it `--tracks-fps`.
        columns: The columns of any of `time` or `frame`, `id`, `x` and `y`, by name or counted from 1, as in
            `"frame=1,x=3,y=5"`. Errors call it `--tracks-columns`.
        unit: The unit of x and y, as a name such as `"ft"` or as its length in metres. Errors call it `--tracks-unit`.

    Returns:
        The samples in the file's order. `times` is (samples,) in seconds, and `positions` is (samples, 2) in metres.
        `things` is (samples,), and numbers the ids from 0 as they first appear. `notes` says what was assumed or
        dropped, and should be shown to the user.

    Raises:
        InputError: The file cannot be read or is over a limit, a column is missing, a cell is not a number or a time,
            the frame rate is missing, or one id is in two places at one time. It is a `ValueError` whose message names
            the file and the line.
    """
    if fps is not None and not 0 < fps < math.inf:
        raise InputError(f"--tracks-fps: must be above 0, not {fps}")
    given_unit = _metres_in(str(unit)) if unit != "" else None
    source = _TracksFile(path, notes=[])
    column_of, delimiter = read_columns(source, parse_choices(columns), has_fps=fps is not None)
    time, x, y = column_of["time"], column_of["x"], column_of["y"]
    ids = column_of.get("id") or replace(time, name="id", cells=["1"] * len(time.cells))
    numbers = NumberReader([*time.cells, *x.cells, *y.cells], delimiter)
    time, ids, x, y = _rows_with_positions(source, [time, ids, x, y], numbers, given_unit)

    times = read_times(time, numbers, fps)  # (rows,)
    things = _number_ids(ids)  # (rows,)
    positions = np.column_stack([_read_metres(column, numbers, given_unit) for column in (x, y)])  # (rows, 2)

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
        places = f"two places at the time {when}: here and at {place_name(time.wheres[other])}"
        if "id" in column_of:
            raise ids.error(row, f"is in {places}")
        hint = "name it with --tracks-columns id=COLUMN"
        raise source.error(time.wheres[row], f"no column for the id, and one thing cannot be in {places}; {hint}")
    if "id" not in column_of:
        source.note("no column for the id, so all rows are taken as one track; --tracks-columns id=COLUMN names one")
    if len(times) >= _ENOUGH_STEPS and not len(steps):
        source.note("every id has only one row, so nothing moves; check the columns, which --tracks-columns sets")
    _check_steps(time, steps[steps > 0], numbers, fps)

    keep = np.ones(len(times), dtype=bool)
    keep[later[steps == 0]] = False
    time.note_rows("exact duplicates that were dropped", np.flatnonzero(~keep))
    gaps = f"gaps of over {LONGEST_GAP:g} s in a track, during which its thing is taken to be away"
    time.note_rows(gaps, later[steps > LONGEST_GAP + ROUNDING])
    time.note_rows("negative times, which are before a run starts", np.flatnonzero(keep & (times < 0)))
    spread = np.ptp(positions, axis=0).max()
    if 0 < spread < _SPREAD_OF_DEGREES and np.abs(positions).max() <= 180:
        source.note("x and y are taken as metres, but vary so little that they may be longitude and latitude")
    if spread == 0 and things.max() > 0:  # as in MOT files, which have -1 where the place on the ground is unknown
        source.note("every thing is at the same place in every row; check which columns are x and y")
    has_plain_names = time.header_where != "" and (x.name.lower(), y.name.lower()) == ("x", "y")
    if not (given_unit or length_unit(x.name) or has_plain_names):
        source.note("x and y name no unit, and are taken as metres; --tracks-unit gives another")
    names = [decoded(cell) for cell in dict.fromkeys(ids.cells)]
    return Tracks(times=times[keep], things=things[keep], positions=positions[keep], notes=source.notes, ids=names)


def _metres_in(unit: str) -> float:
    """Return the length of a unit that is given by its name, or as a number of metres."""
    grid = local_grid(unit)
    metres = metres_per_unit(grid) if grid else number_or_nan(unit)
    if not 0 < metres < math.inf:
        raise InputError(f"--tracks-unit: must be a unit such as ft or cm, or its length in metres, not {quoted(unit)}")
    return metres


def _check_steps(time: TrackColumn, steps: Floats, numbers: NumberReader, fps: float | None) -> None:
    """Reject times that must have been misread, since nothing would move. `steps` are the seconds between samples."""
    has_header = time.header_where != ""
    may_lack_fps = not fps and may_be_frames(time, numbers)
    are_gaps = steps > LONGEST_GAP + ROUNDING
    if len(steps) < (_ENOUGH_STEPS if has_header else 1) or are_gaps.mean() < _MOSTLY:
        if may_lack_fps and not has_header:
            time.source.note("the times are taken as seconds; if they are frame numbers, give --tracks-fps")
        return

    cause = f"a track's samples are {np.median(steps):g} s apart, and nothing moves in a gap of over {LONGEST_GAP:g} s"
    if fps:
        raise time.source.error("", f"at {fps:g} frames a second, {cause}; check --tracks-fps")
    if may_lack_fps:
        hint = "if the times are frame numbers, give the frame rate with --tracks-fps (1000 for milliseconds)"
        raise time.source.error("", f"read as seconds, {cause}; {hint}")
    time.source.note(f"the score will mean little: {cause}")


def _rows_with_positions(
    source: InputFile, columns: list[TrackColumn], numbers: NumberReader, unit: float | None
) -> list[TrackColumn]:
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
        _read_metres(x.only(no_y & ~no_x), numbers, unit)
        _read_metres(y.only(no_x & ~no_y), numbers, unit)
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


def _read_metres(column: TrackColumn, numbers: NumberReader, given_unit: float | None) -> Floats:
    name, named_unit = quoted(column.name), length_unit(column.name)
    if given_unit and named_unit and not math.isclose(given_unit, named_unit, rel_tol=1e-4):
        raise column.source.error(column.header_where, f"{name} has another unit than --tracks-unit")
    unit = given_unit or named_unit
    if not unit and (column.bracketed or angle_unit(column.name)):
        hint = "give metres, or the unit's length in metres with --tracks-unit"
        raise column.source.error(column.header_where, f"{name} is not in a unit of length; {hint}")
    metres = column.read(lambda cell: numbers.read(cell, unit or 1.0))
    too_far = np.abs(metres) > MAX_COORDINATE
    if too_far.any():
        raise column.error(int(too_far.argmax()), f"is beyond the limit of {MAX_COORDINATE:,.0f} m")
    return metres
