"""Reading results.json back."""

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from anaconda_ros.errors import InputError
from anaconda_ros.files import read_text
from anaconda_ros.ptz.motion.view_status import VIEW_STATUSES
from anaconda_ros.report.accounts import Accounts
from anaconda_ros.report.event_log import LogEntry
from anaconda_ros.report.following import Following, FollowingCurve
from anaconda_ros.report.result import VERSION, Plan, Result, Thinning
from anaconda_ros.report.waits.figures import Staleness, Wait, ZoneWait

_MAX_BYTES = 2**30

Check = Callable[[Any], bool]
Fields = dict[str, tuple[Check, str]]  # for each key, its check and what an error says that it must be


def _is(kind: type) -> Check:
    return lambda value: type(value) is kind


def _whole(low: int) -> Check:
    return lambda value: type(value) is int and value >= low


def _is_fraction(value: Any) -> bool:
    return type(value) in (int, float) and -1e-6 <= value <= 1 + 1e-6


def _is_amount(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < math.inf


def _is_coordinate(value: Any) -> bool:
    return type(value) in (int, float) and -math.inf < value < math.inf


def _list_of(check: Check) -> Check:
    return lambda value: isinstance(value, list) and all(map(check, value))


def _by_id(check: Check) -> Check:
    return lambda value: isinstance(value, dict) and all(map(check, value.values()))


def _pair(value: Any) -> bool:
    return _list_of(_whole(0))(value) and len(value) == 2


_COUNT = _whole(0), "a whole number, 0 or more"
_FRACTION = _is_fraction, "a number from 0 to 1"
_BOTH: Fields = {
    "seed": (_is(int), "a whole number"),
    "aims": (_by_id(_whole(-1)), "an action's index, or -1, for each camera"),
    "notes": (_list_of(_is(str)), "a list of texts"),
}
_PLAN: Fields = {**_BOTH, "coverage": _FRACTION, "upper_bound": _FRACTION, "parts": _COUNT}
_RESULT: Fields = {
    "policy": (_is(str), "text"),
    **_BOTH,
    "coverage": (_list_of(_is_fraction), "a list of numbers from 0 to 1"),
    "neighbors": (_by_id(_list_of(_is(str))), "a list of ids for each camera"),
    "moves": (_by_id(_whole(0)), "a count for each camera"),
    "trust": (_by_id(lambda value: value in VIEW_STATUSES), f"one of {', '.join(VIEW_STATUSES)} for each camera"),
    "history": (_by_id(_list_of(_whole(-1))), "a list of actions for each camera"),
    "event_log": (_list_of(_is(dict)), "a list of objects"),
}
_ACCOUNTS: Fields = {
    **dict.fromkeys(("evaluations", "messages", "actions_sent", "bytes_sent"), _COUNT),
    "paths": (_list_of(_list_of(_pair)), "a list of [evaluations, transmissions] for each round"),
}
_FLAG = _is(bool), "true or false"
_FOLLOWED: Fields = {"targets_followed": _FLAG}
_RATE = (lambda value: _is_amount(value) and value > 0), "a number above 0"
_FOLLOWING_CURVE: Fields = {
    "rate": _RATE,
    **dict.fromkeys(("seen", "present"), (_list_of(_whole(0)), "a list of counts")),
}
_THINNING: Fields = dict.fromkeys(Thinning._fields, (_whole(1), "a whole number, 1 or more"))
_AMOUNT = _is_amount, "a number, 0 or more"
_STALENESS: Fields = {
    **dict.fromkeys(("first_round", "longest_wait", "never_seen_targets"), _COUNT),
    **dict.fromkeys(("mean_age", "never_seen_area"), _AMOUNT),
    "rate": _RATE,
    "in_view": _FRACTION,
    **dict.fromkeys(("zones", "places"), (_list_of(_is(dict)), "a list of objects")),
    "zone_places": (_list_of(lambda value: value is None or type(value) is dict), "a list of objects or nulls"),
    "robots_move": _FLAG,
}
_WAIT: Fields = {
    **dict.fromkeys(("x", "y"), (_is_coordinate, "a number")),
    "area": _AMOUNT,
    **dict.fromkeys(("rounds", "last_round"), _COUNT),
    "never_seen": _FLAG,
}
_ZONE_WAIT: Fields = {"name": (_is(str), "text"), "max_wait": _AMOUNT, "longest_wait": _AMOUNT}
_LOG_ENTRY: Fields = {
    **dict.fromkeys(("time", "camera", "kind", "text"), (_is(str), "text")),
    "round": _COUNT,
    "duration": (lambda value: value is None or _is_amount(value), "a number, 0 or more, or null"),
}
_OPTIONAL = {
    *("event_log", "trust", "history", "bytes_sent"),
    *("places", "zone_places", "never_seen_area", "never_seen_targets", "robots_move"),
}


def load_results(path: str | Path) -> Result | Plan:
    """Read a results.json, given its path or its folder, as a `Result` or a `Plan`. The file holds no replay.

    Raises:
        InputError: The file is missing, is damaged, or is from a newer version.
    """
    path = Path(path) / "results.json" if Path(path).is_dir() else path
    content = _read_json(path)
    # A user's own policy may be called "plan" too, but a run has a coverage for each round.
    if content.get("policy") == "plan" and not isinstance(content.get("coverage"), list):
        return Plan(**_take(content, _PLAN, f"{path}: "))
    fields = _take(content, _RESULT, f"{path}: ")
    entries = enumerate(fields.get("event_log", ()))
    fields["event_log"] = [LogEntry(**_take(entry, _LOG_ENTRY, f"{path}: event_log[{n}].")) for n, entry in entries]
    if "following" in content:
        counts = dict.fromkeys(Following._fields, _COUNT)
        fields["following"] = Following(**_take_object(content["following"], counts, f"{path}: following"))
        # Files without this key are from a release in which only one policy took detections.
        was_follow = fields["policy"].partition(",")[0].strip().lower() == "follow"
        fields |= _take({"targets_followed": was_follow} | content, _FOLLOWED, f"{path}: ")
    if "following_curve" in content:
        fields["following_curve"] = _following_curve(content["following_curve"], f"{path}: following_curve")
    if "thinning" in content:
        fields["thinning"] = Thinning(**_take_object(content["thinning"], _THINNING, f"{path}: thinning"))
    if content.get("staleness") is not None:
        fields["staleness"] = _staleness(content["staleness"], f"{path}: staleness")
    if content.get("accounts") is not None:
        fields["accounts"] = _accounts(content["accounts"], f"{path}: accounts")
    return Result(**fields)


def _read_json(path: str | Path) -> dict[str, Any]:
    """Return the file's content, if it is of a version that we can read."""
    text = read_text(path, _MAX_BYTES)
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}: not JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: not a results file: it nests too deeply, or a number is too long") from None
    version = content.get("version") if isinstance(content, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{path}: not a results file: it has no version")
    if version > VERSION:
        raise InputError(
            f"{path}: version {version} is newer than this program reads ({VERSION}); upgrade anaconda_ros"
        )
    return content


def _accounts(content: Any, place: str) -> Accounts:
    fields = _take_object(content, _ACCOUNTS, place)
    fields["paths"] = [[tuple(part) for part in parts] for parts in fields["paths"]]
    return Accounts(**fields)


def _staleness(content: Any, place: str) -> Staleness:
    fields = _take_object(content, _STALENESS, place)
    zones = enumerate(fields.pop("zones"))
    waits = [ZoneWait(**_take(zone, _ZONE_WAIT, f"{place}.zones[{n}].")) for n, zone in zones]
    for key in ("places", "zone_places"):
        entries = enumerate(fields.get(key, ()))
        fields[key] = [_wait(entry, f"{place}.{key}[{n}]") for n, entry in entries]
    return Staleness(**fields, zones=waits)


def _wait(content: Any, place: str) -> Wait | None:
    return None if content is None else Wait(**_take_object(content, _WAIT, place))


def _following_curve(content: Any, place: str) -> FollowingCurve:
    curve = FollowingCurve(**_take_object(content, _FOLLOWING_CURVE, place))
    if len(curve.seen) != len(curve.present):
        raise InputError(f"{place}.seen must be as long as present")
    return curve


def _take_object(content: Any, fields: Fields, place: str) -> dict[str, Any]:
    if not isinstance(content, dict):
        raise InputError(f"{place} must be an object")
    return _take(content, fields, f"{place}.")


def _take(content: dict[str, Any], fields: Fields, where: str) -> dict[str, Any]:
    """Return the values of these fields, after checking them. `where` starts each error message."""
    for name, (check, expected) in fields.items():
        if name not in content and name not in _OPTIONAL:
            raise InputError(f"{where}{name} is missing")
        if name in content and not check(content[name]):
            raise InputError(f"{where}{name} must be {expected}")
    return {name: content[name] for name in fields if name in content}
