"""Reading a column of times as seconds. Times whose zero is far away or arbitrary are shifted to start at 0."""

import re
from datetime import UTC, datetime

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.importers.input_file import place_name, quoted
from anaconda_ros.importers.numbers import is_bare, tidy
from anaconda_ros.importers.tracks.cells import NumberReader, TrackColumn
from anaconda_ros.importers.words import by_spelling, plain_name, words

MAX_SECONDS = 1e7  # from 0, after any shift: 115 days

_SPELLINGS_OF_SECONDS = {
    1.0: "s sec secs second seconds sek sekunden",
    1e-3: "ms msec millis millisecond milliseconds",
    1e-6: "us µs usec micros microsecond microseconds",
    1e-9: "ns nsec nanos nanosec nanosecond nanoseconds",
    60.0: "min mins minute minutes",
    3600.0: "h hr hrs hour hours",
}
SECONDS_IN = by_spelling(_SPELLINGS_OF_SECONDS)

_UNIX_TIMES = (5e8, 5e9)  # [s] from 1985 to 2128; so narrow that a time's size shows its unit
_UNIX_UNITS = ("seconds", "milliseconds", "microseconds", "nanoseconds")
_NO_UNITS = {"", "utc", "unix", "epoch", "iso", "iso8601", "hhmmss"}  # in the brackets of a column's name
_DATE = re.compile(r"\d{4}([-/]\d\d[-/]\d\d|\d{4}T)")
_CLOCK = re.compile(r"(?P<hours>\d{1,4}):(?P<minutes>[0-5]\d):(?P<seconds>[0-5]\d([.,]\d+)?)")
_NUMBER_AND_UNIT = re.compile(r"(?P<number>.*\d) ?(?P<unit>[^\W\d_]+)")
_OTHER_DATE = re.compile(r"\d+[-/.]\d+[-/.](\d\d|\d{4})\b|.*\d:\d\d")
_SPREADSHEET_DAYS = (30_000, 70_000)  # since 1900: from 1982 to 2091
_STEP_OF_DAYS = 5e-4  # 43 s as days, and faster than any tracker as seconds
_HOUR = 3600  # [s]
_DAY = 24 * _HOUR


def read_times(column: TrackColumn, numbers: NumberReader, fps: float | None) -> Floats:
    """Return each row's time in seconds. Without `fps`, the first cell decides what kind of time they all are."""
    if fps:
        seconds = _from_frames(column, numbers, fps)
    elif _DATE.match(column.cells[0]):
        seconds = _from_dates(column)
    elif _CLOCK.fullmatch(column.cells[0]):
        seconds = _from_clock(column)
    else:
        seconds = _from_numbers(column, numbers)
    too_far = np.abs(seconds) > MAX_SECONDS
    if too_far.any():
        hint = "are all times of one kind? If they are not seconds, name the unit, as in time_ns"
        cause = f"is more than the limit of {MAX_SECONDS:,.0f} s from the start; {hint}"
        raise column.error(int(too_far.argmax()), cause)
    return seconds


def may_be_frames(column: TrackColumn, numbers: NumberReader) -> bool:
    """Return whether the column has only whole numbers, and a name that states no unit."""
    values = (numbers.plain(cell) for cell in set(column.cells))
    return all(value is not None and value.is_integer() for value in values) and not _stated_unit(column)


def _from_frames(column: TrackColumn, numbers: NumberReader, fps: float) -> Floats:
    advice = "--tracks-fps is only for a column of frame numbers"
    if not SECONDS_IN.keys().isdisjoint(words(column.name)):
        raise column.source.error(column.header_where, f"{quoted(column.name)} has a unit of time; {advice}")

    def read(cell: str) -> float:
        frame = numbers.plain(cell)
        if frame is None or not frame.is_integer():
            raise ValueError(f"is not a whole number; {advice}")
        return frame

    frames = column.read(read)
    first = frames.min()
    column.source.note(f"the times are frame numbers, at {fps:g} a second, and frame {first:.0f} is at 0 s")
    return np.asarray((frames - first) / fps)


def _from_dates(column: TrackColumn) -> Floats:
    zoned: set[bool] = set()

    def read(cell: str) -> float:
        try:
            moment = datetime.fromisoformat(cell.upper().replace("/", "-").replace(" UTC", "Z"))
        except ValueError:
            raise ValueError("is not a date such as 2024-05-17T14:30:00") from None
        zoned.add(moment.tzinfo is not None)
        if len(zoned) > 1:
            raise ValueError("cannot be compared with the times above: only some have a time zone")
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()

    seconds = column.read(read)
    kind = "dates" if True in zoned else "dates with no time zone, taken to have no change of the clocks"
    return _shifted(column, seconds, kind)


def _from_clock(column: TrackColumn) -> Floats:
    def read(cell: str) -> float:
        match = _CLOCK.fullmatch(cell)
        if not match:
            raise ValueError("is not hours:minutes:seconds, as the times above are")
        return 3600 * int(match["hours"]) + 60 * int(match["minutes"]) + float(match["seconds"].replace(",", "."))

    seconds = column.read(read)
    if np.diff(np.sort(seconds)).max(initial=0) > _DAY / 2:
        cause = "may be before a midnight that the other times are after; give dates too, as in 2024-05-17T23:59:00"
        raise column.error(int(seconds.argmax()), cause)
    start = seconds.min()
    column.source.note(f"the times are taken as hours:minutes:seconds, and not shifted; they start at {start:g} s")
    return seconds


def _from_numbers(column: TrackColumn, numbers: NumberReader) -> Floats:
    stated_unit = _stated_unit(column)
    unit = stated_unit or 1.0

    def read(cell: str) -> float:
        if (value := numbers.plain(cell)) is not None:
            return unit * value
        if _OTHER_DATE.match(cell):
            raise ValueError("is not a number of seconds; write all times so, or all as in 2024-05-17T14:30:00")
        match = _NUMBER_AND_UNIT.fullmatch(tidy(cell))
        if match and plain_name(match["unit"]) in SECONDS_IN:
            return numbers.read(match["number"], SECONDS_IN[plain_name(match["unit"])])
        if not is_bare(tidy(cell).removesuffix(".")):  # it could pass as a length
            raise ValueError("is not a number of seconds")
        return numbers.read(cell, unit)

    values = column.read(read)
    earliest, latest = _UNIX_TIMES
    for name in _UNIX_UNITS[:1] if stated_unit else _UNIX_UNITS:
        seconds = values * SECONDS_IN[name]
        if earliest <= seconds.min() <= latest:
            return _shifted(column, seconds, "Unix times" if stated_unit else f"Unix times in {name}")
    first_day, last_day = _SPREADSHEET_DAYS
    steps = np.diff(np.unique(values))
    if not stated_unit and first_day < values.min() < last_day and len(steps) and np.median(steps) < _STEP_OF_DAYS:
        raise column.error(0, "looks like a spreadsheet's date, in days; give seconds, or ISO dates")
    if np.abs(values).min() > _DAY:  # such as the time since a computer started
        return _shifted(column, values, "seconds on a clock whose zero is over a day away")
    if values.min() > _HOUR:
        column.source.note(f"the times are not shifted, so nothing appears for the first {values.min():,.0f} s")
    return values


def _stated_unit(column: TrackColumn) -> float | None:
    """Return the size in seconds of the unit that the column's name states, or None."""
    stated = [word for word in words(column.name) if word in SECONDS_IN]
    if stated:
        return SECONDS_IN[stated[-1]]
    if plain_name(column.bracketed) not in _NO_UNITS:
        hint = "give seconds, or for frames their rate with --tracks-fps"
        cause = f"{quoted(column.bracketed)} in {quoted(column.name)} is not a unit of time; {hint}"
        raise column.source.error(column.header_where, cause)
    return None


def _shifted(column: TrackColumn, seconds: Floats, kind: str) -> Floats:
    first = int(seconds.argmin())
    start = f"{quoted(column.cells[first])} at {place_name(column.wheres[first])}"
    column.source.note(f"the times are {kind}, and were shifted so that {start} is 0")
    return np.round(seconds - seconds[first], 6)  # a float holds a Unix time to a quarter of a microsecond
