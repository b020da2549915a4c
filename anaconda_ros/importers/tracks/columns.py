"""Finding which columns of a tracks file hold the time, the id, x and y."""

import re
from collections.abc import Mapping, Sequence

from anaconda_ros.errors import InputError, listed
from anaconda_ros.importers.formats.table import MAX_COLUMNS, Records
from anaconda_ros.importers.input_file import InputFile, decoded, quoted
from anaconda_ros.importers.roles import likely_columns, usual_columns
from anaconda_ros.importers.tracks.times import SECONDS_IN
from anaconda_ros.importers.words import plain_name, vocabulary, words

ROLES = ("time", "id", "x", "y")  # in their order in a file with no header

Chosen = Mapping[str, str | int]  # the columns that the user gave, by role: a name, or an index from 0

_CHOICE = re.compile(r"\s*(?P<role>\w+)\s*=\s*(?P<column>.*\S)\s*")
_BEFORE_A_CHOICE = re.compile(r",(?=\s*\w+\s*=)")  # a column's name may have a comma too
_BRACKETS_ONWARDS = re.compile(r"(?<=.)[(\[].*")
_THINGS = "person pedestrian ped object obj agent target vehicle thing subject tag"
# For each role, groups of names: a column of an earlier group wins, and two of one group are ambiguous.
_NAMES = {
    "time": (
        vocabulary("time t"),
        vocabulary("timestamp stamp ts elapsed elapsedtime datetime unixtime unixtimestamp epoch epochtime"),
        vocabulary("zeit zeitstempel temps tiempo tempo tijd czas время 시간 時間 时间"),
        frozenset(SECONDS_IN) - {"h", "min", "us"},
        vocabulary("date"),
    ),
    "id": (
        vocabulary("trackid trackingid trackerid trajectoryid trackno tracknumber"),
        frozenset(thing + "id" for thing in _THINGS.split()),
        vocabulary("id"),
        vocabulary("track trajectory"),
        vocabulary(_THINGS),
        vocabulary("identifier uuid pid name"),
    ),
    "frame": (vocabulary("frame frames frameid frameno framenr framenum framenumber frameindex frameidx"),),
}
# With one of these words, a name such as `x_velocity` is not a position on the ground.
_NOT_A_POSITION = vocabulary(
    "v vel velocity speed a acc accel acceleration d delta size orientation px pixel pixels img image bb bbox box"
)


def parse_choices(text: str) -> Chosen:
    """Read a text such as `time=1,id=Person`, in which columns are named or counted from 1."""
    chosen: dict[str, str | int] = {}
    for part in _BEFORE_A_CHOICE.split(text) if text.strip() else []:
        choice = _CHOICE.fullmatch(part)
        role = choice["role"].lower() if choice else ""
        if not choice or role not in (*ROLES, "frame"):
            form = "ROLE=COLUMN, where the role is time, frame, id, x or y, as in x=3,y=5"
            raise InputError(f"--tracks-columns: {quoted(part)} is not {form}")
        if role in chosen or {role, *chosen} >= {"time", "frame"}:
            raise InputError(f"--tracks-columns: {quoted(part)}: give each role once, and either time or frame")
        column = choice["column"]
        is_number = re.fullmatch(r"-?[0-9]{1,9}", column)
        if is_number and not 1 <= int(column) <= MAX_COLUMNS:
            raise InputError(f"--tracks-columns: {quoted(part)}: columns are counted from 1, up to {MAX_COLUMNS}")
        chosen[role] = int(column) - 1 if is_number else column
    return chosen


def is_header(cells: Sequence[str], chosen: Chosen) -> bool:
    """Return whether these cells can be the header. It may lack a column, so that the message can say which."""
    names = {role: name for role, name in chosen.items() if isinstance(name, str)}  # any row has a third column
    if names and all(matches(role, cells, names) for role in names):
        return True

    def has(*roles: str) -> bool:
        return all(matches(role, cells, names) or matches(role, cells, {}) for role in roles)

    return (has("x", "y") or has("lat", "lon")) and any(map(has, _NAMES))


def find_columns(source: InputFile, records: Records, chosen: Chosen, has_fps: bool) -> dict[str, int]:
    """Return the columns of the time or the frame, of x and y, and of the id if there is one."""
    header = records.header
    all_names = listed([quoted(name) for name in header if name], 20)
    for role, column in chosen.items():
        if not matches(role, header, chosen):
            wanted = quoted(column) if isinstance(column, str) else column + 1
            raise source.error(records.where, f"there is no column {wanted} for the {role}, only {all_names}")

    has_time, has_frame = (bool(matches(role, header, chosen)) for role in ("time", "frame"))
    uses_frames = "frame" in chosen or ("time" not in chosen and has_frame and (has_fps or not has_time))
    column_of: dict[str, int] = {}
    for role in ("frame" if uses_frames else "time", "id", "x", "y"):
        found = matches(role, header, chosen)
        hint = f"name it with --tracks-columns {role}=COLUMN"
        if role in ("x", "y") and role not in chosen and _is_in_degrees(header, role):
            cause = "latitude and longitude are not read; give x and y, in metres in the site's frame"
            raise source.error(records.where, f"{cause}; if a column has the {role}, {hint}" if found else cause)
        if len(found) > 1:
            both = " and ".join(quoted(header[column]) for column in found[:2])
            raise source.error(records.where, f"both {both} could be the {role}; {hint}")
        if found and found[0] in column_of.values():
            raise source.error(records.where, f"{quoted(header[found[0]])} cannot be the {role} too; {hint}")
        if found:
            column_of[role] = found[0]
        elif role != "id":
            raise source.error(records.where, f"no column for the {role} among {all_names}; {hint}")
    if uses_frames and not has_fps:
        frames = quoted(header[column_of["frame"]])
        raise source.error(records.where, f"{frames} is not a time; give the frame rate with --tracks-fps")
    return column_of


def note_columns(source: InputFile, header: list[str], column_of: dict[str, int]) -> None:
    """Note which columns were taken for what, and which were not used."""
    names = {role: header[column] for role, column in column_of.items()}
    renamed = [f"{role} from {quoted(name)}" for role, name in names.items() if name.lower() != role]
    if renamed:
        source.note(f"took {', '.join(renamed)}")
    unused = [column for column in range(len(header)) if column not in column_of.values()]
    for column in unused:
        name = header[column]
        source.note_item("columns that were not used", quoted(name) if name else f"column {column + 1}")
    for column in matches("frame", header, {}):
        if column in unused and "time" in names:
            source.note(f"{quoted(header[column])} is not a time; the times are those of {quoted(names['time'])}")


def matches(role: str, header: Sequence[str], chosen: Chosen) -> list[int]:
    """Return the columns that fit the role best. More than one is ambiguous."""
    if role in chosen:
        return _columns_called(chosen[role], header)
    taken = {column for choice in chosen.values() for column in _columns_called(choice, header)}
    names = {column: name for column, name in enumerate(header) if column not in taken}
    by_whole_name = _by_whole_name(role, names)
    return by_whole_name or [column for column, name in names.items() if _has_role_as_a_word(role, name)]


def _is_in_degrees(header: Sequence[str], role: str) -> bool:
    """Return whether there are latitude and longitude, and no plain x or y. Beside them, `sigma_x` is no position."""
    has_degrees = matches("lat", header, {}) and matches("lon", header, {})
    return bool(has_degrees) and not _by_whole_name(role, dict(enumerate(header)))


def _columns_called(choice: str | int, header: Sequence[str]) -> list[int]:
    if isinstance(choice, int):
        return [choice] if choice < len(header) else []
    exact = [column for column, name in enumerate(header) if decoded(name) == choice]
    return exact or [column for column, name in enumerate(header) if name and plain_name(name) == plain_name(choice)]


def _by_whole_name(role: str, names: dict[int, str]) -> list[int]:
    if role not in _NAMES:
        return usual_columns(role, names) or likely_columns(role, names)
    bare_names = {column: plain_name(name) for column, name in names.items()}
    if role == "time":
        bare_names = {column: "".join(_words_without_unit(name)) for column, name in names.items()}
    for group in _NAMES[role]:
        if found := [column for column, name in bare_names.items() if name in group]:
            return found
    return []


def _has_role_as_a_word(role: str, name: str) -> bool:
    """Return whether the name is the role with other words, as `xCenter`, `car_id` and `Global_Time` are."""
    parts = _words_without_unit(name)
    if role in ("x", "y"):
        spellings = {role, f"{role}center", f"{role}centre"}  # XCENTER is one word, where xCenter is two
        return not spellings.isdisjoint(parts) and _NOT_A_POSITION.isdisjoint(parts)
    if role == "id" and "frame" in parts:
        return False
    endings = ("time", "timestamp") if role == "time" else (role,)
    return bool(parts) and parts[-1] in endings  # `time_headway` is not a time


def _words_without_unit(name: str) -> list[str]:
    """Return `["time"]` for `Time [s]`, `time_ms` and `time in seconds`."""
    parts = words(_BRACKETS_ONWARDS.sub("", name))
    return parts[:1] + [word for word in parts[1:] if word not in SECONDS_IN and word not in ("in", "utc")]
