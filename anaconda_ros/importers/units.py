"""The units that a column's name or a cell can state."""

import math
import re
from functools import lru_cache

from anaconda_ros.importers.words import by_spelling, words

FOOT = 0.3048  # [m]
INCH = 0.0254  # [m]
SURVEY_FOOT = 1200 / 3937  # [m]

_MARK_IN_BRACKETS = re.compile(r"""[(\[](?P<mark>['′"″])[)\]]""")
_SPELLINGS_OF_METRES = {
    0.001: "mm millimetre millimetres millimeter millimeters milimetros millimetri мм",
    0.01: "cm cms centimetre centimetres centimeter centimeters zentimeter centimetros centimetri см",
    0.1: "dm decimetre decimetres decimeter decimeters",
    1.0: "m metre metres meter meters metros metri mtr mtrs м 미터",
    1000.0: "km kilometre kilometres kilometer kilometers км",
    INCH: "in inch inches zoll pouces pulgadas",
    FOOT: "ft foot feet fuss pieds pies фут футы",
    SURVEY_FOOT: "usft ftus sft usfoot usfeet footus surveyft surveyfoot surveyfeet ussurveyft ussurveyfoot "
    "ussurveyfeet",
    3 * FOOT: "yd yds yard yards",
}
_SPELLINGS_OF_DEGREES = {
    1.0: "deg degs degree degrees degres grados gradi 도",
    math.degrees(1): "rad rads radian radians",
    0.9: "gon gons gradians",
}
METRES_IN = by_spelling(_SPELLINGS_OF_METRES)
DEGREES_IN = by_spelling(_SPELLINGS_OF_DEGREES)


@lru_cache(maxsize=1024)  # it is asked for every cell
def length_unit(column: str) -> float | None:
    """Return the size in metres of the unit that a name such as "Height (ft)" or "x_mm" states, or None."""
    if mark := _MARK_IN_BRACKETS.search(column):
        return FOOT if mark["mark"] in "'′" else INCH
    parts = words(column)
    # The last word first: in "height in cm", "in" is not an inch, and in "Yard X (m)" the yard is a place.
    stated = [word for word in reversed(parts[1:]) if word in METRES_IN and word != "in"]
    if not stated and parts[:1] in (["ft"], ["feet"]):
        stated = parts[:1]
    if not stated:
        return INCH if parts[1:][-1:] == ["in"] else None
    unit = METRES_IN[stated[0]]
    return SURVEY_FOOT if unit == FOOT and {"us", "survey"} & set(parts) else unit


def is_foot(unit: float) -> bool:
    """Return whether a unit of this many metres is a foot or a survey foot."""
    return math.isclose(unit, FOOT, rel_tol=1e-4)


@lru_cache(maxsize=1024)
def angle_unit(column: str) -> float | None:
    """Return the size in degrees of the unit that a name such as "yaw (rad)" states, or None."""
    if "°" in column:
        return 1.0
    return next((DEGREES_IN[word] for word in words(column) if word in DEGREES_IN), None)
