"""Numbers as people write them."""

import pytest

from anaconda_ros.importers.cameras.angles import read_bearing
from anaconda_ros.importers.numbers import AmbiguousNumber, LengthReader, read_angle


@pytest.mark.parametrize(
    ("cell", "metres"),
    [
        ("2,5", 2.5),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("1 234", 1234),
        ("1'234.5", 1234.5),
        ("0,123", 0.123),
        ("\N{MINUS SIGN}4", -4),
        ('="7"', 7),
        ("100 ft", 30.48),
    ],
)
def test_a_length_that_speaks_for_itself(cell, metres):
    assert LengthReader([cell], ",", None).read(cell) == pytest.approx(metres)


@pytest.mark.parametrize(
    ("cell", "others", "delimiter"),
    [("1,234", ["2,5"], ","), ("1,234", [], ";"), ("1.234", [], ";"), ("1.234", ["2.5"], ",")],
)
def test_the_rest_of_the_file_settles_the_decimal_mark(cell, others, delimiter):
    assert LengthReader(others, delimiter, None).read(cell) == 1.234


@pytest.mark.parametrize(("others", "delimiter"), [([], ","), ([], "\t"), (["2.5"], ";"), (["2,5", "2.5"], ";")])
def test_a_mark_that_stays_in_doubt_is_rejected(others, delimiter):
    with pytest.raises(AmbiguousNumber):
        LengthReader(others, delimiter, None).read("1,234")


@pytest.mark.parametrize(
    ("cell", "degrees"),
    [("47°30'36\"N", 47.51), ("47 30 36 S", -47.51), ("s 47,5", -47.5), ("-0:30", -0.5), ("12 deg", 12)],
)
def test_an_angle(cell, degrees):
    assert read_angle(cell, "ns") == pytest.approx(degrees)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("47 60", "not a number"), ("47 5 60", "not a number"), ("-47 S", "both a sign"), ("47 W", "not a number")],
)
def test_a_bad_latitude_is_rejected(cell, cause):
    with pytest.raises(ValueError, match=cause):
        read_angle(cell, "ns")


def test_compass_points_go_clockwise_from_north():
    names = [
        "N",
        "NNE",
        "north-east",
        "ENE",
        "East",
        "ESE",
        "SE",
        "SSE",
        "S",
        "SSW",
        "south west",
        "WSW",
        "W",
        "WNW",
        "NW",
        "NNW",
    ]
    assert [read_bearing(name) for name in names] == [22.5 * k for k in range(16)]
