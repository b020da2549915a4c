"""ONVIF's coordinate spaces, to and from degrees and a zoom of 0 to 1."""

import math
from typing import NamedTuple
from xml.etree.ElementTree import Element

from anaconda_ros.ptz.driver import DeviceError
from anaconda_ros.ptz.onvif.markup import text

GENERIC = "http://www.onvif.org/ver10/tptz/PanTiltSpaces/PositionGenericSpace"
DEGREES = "http://www.onvif.org/ver10/tptz/PanTiltSpaces/SphericalPositionSpaceDegrees"
GENERIC_ZOOM = "http://www.onvif.org/ver10/tptz/ZoomSpaces/PositionGenericSpace"

Range = tuple[float, float]
NOMINAL: tuple[Range, Range] = (-180.0, 180.0), (-90.0, 90.0)
_UNIT = -1.0, 1.0
_LARGEST = 1e9  # beyond this, a number stands for "unbounded"


class Scale(NamedTuple):
    """One axis of one space: the line through the ends of two ranges."""

    theirs: Range
    ours: Range

    def read(self, value: float) -> float:
        return _map(value, self.theirs, self.ours)

    def write(self, value: float) -> float:
        return _map(value, self.ours, self.theirs)


class Spaces:
    """What a PTZ node advertises, narrowed by the limits of a configuration. `uri` is empty if it has no use."""

    def __init__(self, advertised: Element, configuration: Element, allow_degrees: bool = True) -> None:
        offers = {text(space, "URI"): space for space in advertised.iterfind("AbsolutePanTiltPositionSpace")}
        self.uri = next((uri for uri in (DEGREES, GENERIC)[not allow_degrees :] if uri in offers), "")
        generic, degrees = (offers.get(uri, Element("")) for uri in (GENERIC, DEGREES))
        self.default = text(configuration, "DefaultAbsolutePantTiltPositionSpace") or GENERIC  # ONVIF's spelling
        self._scales: dict[str, list[Scale]] = {GENERIC: [], DEGREES: []}
        self.limits: list[Range] = []
        for axis, (name, nominal) in enumerate(zip(("XRange", "YRange"), NOMINAL, strict=True)):
            span = _range(generic, name) or _UNIT
            if self.uri == DEGREES:
                # The generic space is the whole travel, normalised. A device may still report in it.
                limits = _range(degrees, name) or nominal
                scale = Scale(span, limits)
            else:
                scale = Scale(_UNIT if span[0] >= -1 and span[1] <= 1 else span, nominal)
                limits = scale.read(span[0]), scale.read(span[1])
            self._scales[GENERIC].append(scale)
            if self.uri == GENERIC and (real := _range(degrees, name)):
                self._scales[DEGREES].append(Scale(real, limits))
            else:
                self._scales[DEGREES].append(Scale(nominal, nominal))
            fence = configuration.find("PanTiltLimits/Range")
            if fence is not None and (scales := self._scales.get(text(fence, "URI"))):
                low, high = (scales[axis].read(_float(text(fence, f"{name}/{end}"))) for end in ("Min", "Max"))
                narrowed = max(limits[0], low), min(limits[1], high)  # in this order, NaN sets no limit
                limits = narrowed if narrowed[0] < narrowed[1] else limits
            self.limits.append(limits)

        zooms = {text(space, "URI"): space for space in advertised.iterfind("AbsoluteZoomPositionSpace")}
        self._zooms = {uri: Scale(ends, (0, 1)) for uri, space in zooms.items() if (ends := _range(space, "XRange"))}
        self.zoom_uri = GENERIC_ZOOM if GENERIC_ZOOM in self._zooms else next(iter(self._zooms), "")
        self._zooms.setdefault(GENERIC_ZOOM, Scale((0, 1), (0, 1)))
        self._default_zoom = text(configuration, "DefaultAbsoluteZoomPositionSpace") or GENERIC_ZOOM
        fence = configuration.find("ZoomLimits/Range")
        if fence is not None and (ends := _range(fence, "XRange")) and (lens := self._zooms.get(text(fence, "URI"))):
            low, high = max(0.0, lens.read(ends[0])), min(1.0, lens.read(ends[1]))
            for uri, scale in self._zooms.items():
                if (allowed := (scale.write(low), scale.write(high)))[0] < allowed[1]:
                    self._zooms[uri] = Scale(allowed, (0, 1))

    def read_angles(self, vector: Element) -> tuple[float, float] | None:
        """Pan and tilt from a PanTilt element, or None if its space is unknown."""
        scales = self._scales.get(vector.get("space") or self.default)
        if not scales:
            return None
        pan, tilt = (scale.read(_coordinate(vector, name)) for scale, name in zip(scales, "xy", strict=True))
        low, high = self.limits[0]
        if not low - 1 <= pan <= high + 1:  # it counts whole turns, or from 0 to 360
            pan = math.remainder(pan - (low + high) / 2, 360) + (low + high) / 2
        return pan, tilt

    def read_zoom(self, vector: Element) -> float | None:
        """The zoom in a Zoom element, or None if its space is unknown."""
        scale = self._zooms.get(vector.get("space") or self._default_zoom)
        return min(max(scale.read(_coordinate(vector, "x")), 0.0), 1.0) if scale else None

    def write_angles(self, pan: float, tilt: float) -> tuple[float, float]:
        """x and y in the space `uri`."""
        x, y = self._scales[self.uri]
        return x.write(pan), y.write(tilt)

    def write_zoom(self, zoom: float) -> float:
        """x in the space `zoom_uri`."""
        return self._zooms[self.zoom_uri].write(zoom)


def _map(value: float, source: Range, target: Range) -> float:
    if source == target:
        return value
    return target[0] + (value - source[0]) * (target[1] - target[0]) / (source[1] - source[0])


def _float(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return math.nan


def _range(space: Element, name: str) -> Range | None:
    """None if it is missing, empty or unbounded."""
    low, high = (_float(text(space, f"{name}/{end}")) for end in ("Min", "Max"))
    return (low, high) if low > -_LARGEST and high < _LARGEST and high - low > 1e-6 else None


def _coordinate(vector: Element, name: str) -> float:
    value = _float(vector.get(name, ""))
    if not abs(value) < _LARGEST:
        raise DeviceError("its position is not a number")
    return value
