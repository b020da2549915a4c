"""VAPIX's replies: plain text, in lines of `key=value`."""

import re

from anaconda_ros.ptz.driver import Range, Refused
from anaconda_ros.ptz.text import number_or_nan, short_line


def parse_fields(body: str) -> dict[str, str]:
    """Return the `key=value` lines of a reply as a dictionary."""
    fields = {}
    for line in body.split("\n"):
        key, equals, value = line.partition("=")
        if equals:
            fields[key.strip()] = value.strip()
    return fields


def parse_number(fields: dict[str, str], key: str, largest: float) -> float:
    """Return a required numeric field, or raise Refused."""
    value = number_or_nan(fields.get(key, ""))
    if not abs(value) <= largest:
        raise Refused(f"its {key} is missing, or is not a plausible number")
    return value


def parse_range(fields: dict[str, str], axis: str, largest: float) -> Range | None:
    """Return an axis's limits from the answer to `query=limits`, or None if it has none."""
    if f"Min{axis}" not in fields and f"Max{axis}" not in fields:
        return None
    low = parse_number(fields, f"Min{axis}", largest)
    high = parse_number(fields, f"Max{axis}", largest)
    if low > high:
        raise Refused(f"its Min{axis} is above its Max{axis}")
    return low, high


def parse_presets(fields: dict[str, str]) -> dict[str, str]:
    """Return preset numbers by name, from the answer to `query=presetposcam`. If a name repeats, the first counts."""
    numbers: dict[str, str] = {}
    for key, name in fields.items():
        match = re.fullmatch(r"presetposno(?P<number>[0-9]{1,9})", key)
        if match:
            numbers.setdefault(short_line(name) or match["number"], match["number"])
    return numbers


def parse_channel_names(parameters: dict[str, str]) -> dict[int, str]:
    """Return channel names by the number that `camera=` takes, which is the parameter's index plus one."""
    names = {}
    for key, name in parameters.items():
        match = re.fullmatch(r"root\.ImageSource\.I(?P<index>[0-9]{1,3})\.Name", key)
        if match:
            names[int(match["index"]) + 1] = short_line(name)
    return names


def built_in_behavior_notes(parameters: dict[str, str], camera: str) -> list[str]:
    """Return a note for each park action or guard tour that is turned on for this camera."""
    notes = []
    idle_seconds = parameters.get(f"root.PTZ.Various.V{camera}.ReturnToOverview", "0")
    if re.fullmatch(r"[1-9][0-9]{0,5}", idle_seconds):
        notes.append(f"its park action takes it home after {idle_seconds} idle seconds; turn that off in the camera")
    for key, value in parameters.items():
        tour, _, setting = key.rpartition(".")
        is_running = tour.startswith("root.GuardTour.") and (setting, value) == ("Running", "yes")
        if is_running and parameters.get(f"{tour}.CamNbr", "1") == camera:
            name = short_line(parameters.get(f"{tour}.Name", ""))
            notes.append(f"its guard tour {name!r} is on, and will move it; turn that off in the camera")
    return notes
