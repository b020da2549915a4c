"""ONVIF's coordinate spaces, to and from degrees and a zoom of 0 to 1.

A device gives pan and tilt in one of two spaces, each named by a URI:

    degrees   real angles, which we prefer
    generic   -1 to 1 over the whole travel, however far that is

It may take moves in one and report in the other, so each axis has a `Scale` for both. With only the generic space,
the real travel is unknown: we call it pan ±180° and tilt ±90°, and the site's calibration corrects that.

The PTZ node advertises the ranges of the hardware. The PTZ configuration may narrow them, in either space.
"""

import math
from typing import NamedTuple
from xml.etree.ElementTree import Element

from anaconda_ros.ptz.driver import FULL_PAN, FULL_TILT, ZOOM_RANGE, Range, Refused
from anaconda_ros.ptz.onvif.markup import text
from anaconda_ros.ptz.reach import clamp, rescale
from anaconda_ros.ptz.text import number_or_nan

GENERIC = "http://www.onvif.org/ver10/tptz/PanTiltSpaces/PositionGenericSpace"
DEGREES = "http://www.onvif.org/ver10/tptz/PanTiltSpaces/SphericalPositionSpaceDegrees"
GENERIC_ZOOM = "http://www.onvif.org/ver10/tptz/ZoomSpaces/PositionGenericSpace"

_GENERIC_RANGE = (-1.0, 1.0)
_WIDEST_IN_RADIANS = 6.3
_LARGEST = 1e9  # beyond this, a number stands for "unbounded"
_NARROWEST = 1e-6  # a range below this is empty
_OVERSHOOT = 1.0  # [deg] a reading this far beyond a limit is not a turn away


class Scale(NamedTuple):
    """A linear mapping between the device's range and ours, for one axis of one space."""

    theirs: Range
    ours: Range

    def read(self, value: float) -> float:
        """Convert a number of the device's to ours."""
        return rescale(value, self.theirs, self.ours)

    def write(self, value: float) -> float:
        """Convert a number of ours to the device's."""
        return rescale(value, self.ours, self.theirs)

    def read_range(self, ends: Range) -> Range:
        """Convert a range of the device's to ours."""
        return self.read(ends[0]), self.read(ends[1])


class _Axis(NamedTuple):
    scales: dict[str, Scale]  # by the URI of the space
    limits: Range  # [deg]


class PanTiltSpaces:
    """A converter for pan and tilt. `uri` is the space that we move in, as the device spells it."""

    def __init__(self, advertised: Element, configuration: Element, allow_degrees: bool = True) -> None:
        self._advertised: dict[str, Element] = {}  # by GENERIC or DEGREES
        self._meanings = {GENERIC: GENERIC, DEGREES: DEGREES}  # of each URI that the device may use
        for uri, space in _by_uri(advertised, "AbsolutePanTiltPositionSpace").items():
            meaning = _meaning(space)
            if meaning:
                self._meanings[uri] = meaning
                if uri == meaning or meaning not in self._advertised:
                    self._advertised[meaning] = space
        self.in_degrees = allow_degrees and DEGREES in self._advertised
        self._space = DEGREES if self.in_degrees else GENERIC
        self.is_advertised = self._space in self._advertised
        self.uri = text(self._advertised[self._space], "URI") if self.is_advertised else GENERIC

        # The space of a status that names none. "Pant" is ONVIF's spelling.
        default = text(configuration, "DefaultAbsolutePantTiltPositionSpace")
        only_degrees = self._advertised.keys() == {DEGREES}
        self._default = default or (DEGREES if only_degrees else GENERIC)
        self.reports_degrees = self._meanings.get(self._default) == DEGREES

        configured = configuration.find("PanTiltLimits/Range")
        self._pan = self._narrowed(self._advertised_axis("XRange", FULL_PAN), configured, "XRange")
        self._tilt = self._narrowed(self._advertised_axis("YRange", FULL_TILT), configured, "YRange")
        self.pan_limits = self._pan.limits
        self.tilt_limits = self._tilt.limits

    def read(self, vector: Element) -> tuple[float, float] | None:
        """Return the pan and tilt in a PanTilt element, or None if its space is unknown."""
        space = self._meanings.get(vector.get("space", "").strip() or self._default)
        if space is None:
            return None
        pan = self._pan.scales[space].read(_coordinate(vector, "x"))
        tilt = self._tilt.scales[space].read(_coordinate(vector, "y"))
        low, high = self.pan_limits
        if not low - _OVERSHOOT <= pan <= high + _OVERSHOOT:  # it counts whole turns, or from 0 to 360
            middle = (low + high) / 2
            pan = middle + math.remainder(pan - middle, 360)
        return pan, tilt

    def write(self, pan: float, tilt: float) -> tuple[float, float]:
        """Return x and y in the space `uri`."""
        x = self._pan.scales[self._space].write(pan)
        y = self._tilt.scales[self._space].write(tilt)
        return x, y

    def _advertised_axis(self, range_name: str, nominal: Range) -> _Axis:
        generic_range = bounded_range(self._advertised.get(GENERIC), range_name) or _GENERIC_RANGE
        degrees_range = bounded_range(self._advertised.get(DEGREES), range_name)
        from_degrees = Scale(nominal, nominal)  # as they are

        if self.in_degrees:
            limits = degrees_range or nominal
            from_generic = Scale(generic_range, limits)
        else:
            # A range within -1 to 1 is a part of the nominal travel. A wider one is in units of the device's own.
            low, high = generic_range
            standard = low >= -1 and high <= 1
            from_generic = Scale(_GENERIC_RANGE if standard else generic_range, nominal)
            limits = from_generic.read_range(generic_range)
            if self.is_advertised and degrees_range:  # it may report real degrees, though ours are nominal
                from_degrees = Scale(degrees_range, limits)
        return _Axis({GENERIC: from_generic, DEGREES: from_degrees}, limits)

    def _narrowed(self, axis: _Axis, configured: Element | None, range_name: str) -> _Axis:
        """Return the axis within the configured limits. Limits that are unreadable or leave no room are ignored."""
        if configured is None or text(configured, "URI") not in self._meanings:
            return axis
        scale = axis.scales[self._meanings[text(configured, "URI")]]
        low, high = axis.limits
        configured_low, configured_high = scale.read_range(_ends(configured, range_name))
        # A missing end is NaN, for which neither comparison holds.
        if configured_low > low:
            low = configured_low
        if configured_high < high:
            high = configured_high
        return _Axis(axis.scales, (low, high)) if low < high else axis


def is_in_degrees(space: Element) -> bool:
    """Return whether a space is in degrees. If its URI does not say so, a range too wide for radians does."""
    uri = text(space, "URI").lower()
    if "degree" in uri:
        return True
    low, high = _ends(space, "XRange")
    return "spherical" in uri and high - low > _WIDEST_IN_RADIANS


def _meaning(space: Element) -> str:
    """Return GENERIC or DEGREES, however the device spells the URI, or "" for any other space."""
    if is_in_degrees(space):
        return DEGREES
    uri = text(space, "URI").lower()
    return GENERIC if "generic" in uri or "spherical" in uri else ""


class ZoomSpaces:
    """A converter for the zoom. `uri` is the space that we zoom in, or empty for a fixed lens."""

    def __init__(self, advertised: Element, configuration: Element) -> None:
        self._scales: dict[str, Scale] = {}  # by URI
        for uri, space in _by_uri(advertised, "AbsoluteZoomPositionSpace").items():
            ends = bounded_range(space, "XRange")
            if ends:
                self._scales[uri] = Scale(ends, ZOOM_RANGE)
        self.uri = GENERIC_ZOOM if GENERIC_ZOOM in self._scales else next(iter(self._scales), "")
        self._default = text(configuration, "DefaultAbsoluteZoomPositionSpace") or GENERIC_ZOOM
        self._scales.setdefault(GENERIC_ZOOM, Scale(ZOOM_RANGE, ZOOM_RANGE))  # it may report in this one unadvertised

        configured = configuration.find("ZoomLimits/Range")
        if configured is not None:
            self._narrow(configured)

    def read(self, vector: Element) -> float | None:
        """Return the zoom in a Zoom element, from 0 to 1, or None if its space is unknown."""
        scale = self._scales.get(vector.get("space") or self._default)
        if scale is None:
            return None
        return clamp(scale.read(_coordinate(vector, "x")), ZOOM_RANGE)

    def write(self, zoom: float) -> float:
        """Return x in the space `uri`."""
        return self._scales[self.uri].write(zoom)

    def _narrow(self, configured: Element) -> None:
        """Make zoom 0 to 1 span the configured limits, in every space."""
        ends = bounded_range(configured, "XRange")
        their_scale = self._scales.get(text(configured, "URI"))
        if ends is None or their_scale is None:
            return
        widest, narrowest = their_scale.read_range(ends)
        for uri, scale in self._scales.items():
            low = scale.write(max(0.0, widest))
            high = scale.write(min(1.0, narrowest))
            if low < high:
                self._scales[uri] = Scale((low, high), ZOOM_RANGE)


def _by_uri(advertised: Element, kind: str) -> dict[str, Element]:
    return {text(space, "URI"): space for space in advertised.iterfind(kind)}


def _ends(space: Element, range_name: str) -> Range:
    return number_or_nan(text(space, f"{range_name}/Min")), number_or_nan(text(space, f"{range_name}/Max"))


def bounded_range(space: Element | None, range_name: str) -> Range | None:
    """Return a space's range, or None if it is missing, empty or unbounded."""
    if space is None:
        return None
    low, high = _ends(space, range_name)
    bounded = low > -_LARGEST and high < _LARGEST
    return (low, high) if bounded and high - low > _NARROWEST else None


def _coordinate(vector: Element, name: str) -> float:
    value = number_or_nan(vector.get(name, ""))
    if not abs(value) < _LARGEST:
        raise Refused("its position is not a number")
    return value
