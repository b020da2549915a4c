"""Reading a device's clock from its replies. Each function returns a Unix time, or None if there is no valid date."""

import re
from datetime import datetime, timedelta, timezone
from email.utils import parsedate_to_datetime
from xml.etree.ElementTree import Element

from anaconda_ros.ptz.onvif.markup import text

_PARTS = ("Date/Year", "Date/Month", "Date/Day", "Time/Hour", "Time/Minute", "Time/Second")
# A POSIX time zone, such as CST-8 or <+0530>-5:30. The offset is positive to the west of Greenwich.
_TIME_ZONE = re.compile(r"(?:<[^>]*>|[A-Za-z ]+)(?P<sign>[+-]?)(?P<hours>[0-9]{1,2})(?::(?P<minutes>[0-9]{2}))?")


def parse_time(response: Element) -> float | None:
    """Read the UTC time in a GetSystemDateAndTimeResponse."""
    return _parse_date(response, "UTCDateTime")


def parse_local_time(response: Element) -> float | None:
    """Read the local time in a GetSystemDateAndTimeResponse. Old devices give no other."""
    seconds = _parse_date(response, "LocalDateTime")
    zone = _TIME_ZONE.match(text(response, ".//TimeZone/TZ"))
    if seconds is None or zone is None:
        return seconds
    offset = 3600 * int(zone["hours"]) + 60 * int(zone["minutes"] or 0)
    west = -offset if zone["sign"] == "-" else offset
    daylight_saving = 3600 if text(response, ".//DaylightSavings") in ("true", "1") else 0
    return seconds + west - daylight_saving


def parse_date_header(header: str) -> float | None:
    """Read the Date header of an HTTP reply."""
    try:
        date = parsedate_to_datetime(header)
        return date.replace(tzinfo=date.tzinfo or timezone.utc).timestamp()
    except (ValueError, OverflowError):
        return None


def _parse_date(response: Element, name: str) -> float | None:
    try:
        year, month, day, hour, minute, second = (int(text(response, f".//{name}/{part}")) for part in _PARTS)
        midnight = datetime(year, month, day, tzinfo=timezone.utc)
        # Added as a duration, since some devices let a field overflow, as in 00:61:16.
        return (midnight + timedelta(hours=hour, minutes=minute, seconds=second)).timestamp()
    except (ValueError, OverflowError):
        return None
