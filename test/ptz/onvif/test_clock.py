import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anaconda_ros.ptz.onvif.clock import parse_local_time, parse_time
from anaconda_ros.ptz.onvif.markup import parse_xml

from support.devices.onvif_xml import tags
from support.drivers import quick

DAY = 86400


def date(year, month, day, hour, minute, second):
    return tags(Date=tags(Year=year, Month=month, Day=day), Time=tags(Hour=hour, Minute=minute, Second=second))


def response(**children):
    return parse_xml(f"<a>{tags(**children)}</a>".encode())


@quick
@given(st.lists(st.one_of(st.integers(1, 12), st.integers(), st.just("x")), min_size=6, max_size=6))
def test_any_date_is_a_time_or_nothing(parts):
    seconds = parse_time(response(UTCDateTime=date(*parts)))
    assert seconds is None or math.isfinite(seconds)


def test_a_field_may_overflow():
    assert parse_time(response(UTCDateTime=date(1970, 1, 2, 0, 61, 16))) == DAY + 3676


@pytest.mark.parametrize(
    ("zone", "summer", "hours_east"),
    [("CST-8", "false", 8), ("EST5EDT,M3.2.0,M11.1.0", "true", -4), ("&lt;+0530>-5:30", "false", 5.5), ("", "", 0)],
)
def test_local_time_is_converted_by_its_posix_zone(zone, summer, hours_east):
    local = response(DaylightSavings=summer, TimeZone=tags(TZ=zone), LocalDateTime=date(1970, 1, 2, 0, 0, 0))
    assert parse_local_time(local) == DAY - 3600 * hours_east
