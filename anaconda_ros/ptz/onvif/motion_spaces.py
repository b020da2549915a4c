"""The spaces of relative and continuous moves.

Their units say little: a generic step of 1 is half the travel on one device and all of it on another. So these are
only first guesses, which the closed loop corrects.
"""

from typing import NamedTuple
from xml.etree.ElementTree import Element
from xml.sax.saxutils import quoteattr

from anaconda_ros.ptz.driver import Position, Range
from anaconda_ros.ptz.onvif.markup import text
from anaconda_ros.ptz.onvif.spaces import bounded_range, is_in_degrees
from anaconda_ros.ptz.reach import clamp

_ROOT = "http://www.onvif.org/ver10/tptz"
_UNIT_RANGE = (-1.0, 1.0)
_HALF_A_VIEW = 30.0  # [deg] a step of 1 in the field-of-view space, at a usual widest zoom


class SpaceNames(NamedTuple):
    """ONVIF's names for the spaces of one mode."""

    pan_tilt: str
    zoom: str
    generic: str
    full_scale: Position  # our value at the end of a generic range


RELATIVE = SpaceNames(
    pan_tilt="RelativePanTiltTranslationSpace",
    zoom="RelativeZoomTranslationSpace",
    generic="TranslationGenericSpace",
    full_scale=Position(180.0, 90.0, 1.0),
)
CONTINUOUS = SpaceNames(
    pan_tilt="ContinuousPanTiltVelocitySpace",
    zoom="ContinuousZoomVelocitySpace",
    generic="VelocityGenericSpace",
    full_scale=Position(1.0, 1.0, 1.0),
)


class MotionSpaces:
    """A writer of vectors for RelativeMove or ContinuousMove. A space that is not advertised counts as generic."""

    def __init__(self, names: SpaceNames, advertised: Element, configuration: Element) -> None:
        self._names = names
        self._configuration = configuration
        self._pan_tilt = self._best(advertised.findall(names.pan_tilt))
        self._zoom = self._best(advertised.findall(names.zoom))
        # A device whose node cannot be asked still names a default space for each mode that it has.
        self.has_pan_tilt = self._pan_tilt is not None or (not len(advertised) and bool(self._default(names.pan_tilt)))
        self.has_zoom = self._zoom is not None or (not len(advertised) and bool(self._default(names.zoom)))
        self.in_degrees = names is RELATIVE and self._pan_tilt is not None and is_in_degrees(self._pan_tilt)

    def write(self, motion: Position) -> str:
        """Return the XML for the axes that move, since a fixed lens rejects even a zoom of 0. All zeros stop pan."""
        vectors = ""
        if motion.pan or motion.tilt or not motion.zoom:
            x = self._angle(motion.pan, self._names.full_scale.pan, "XRange")
            y = self._angle(motion.tilt, self._names.full_scale.tilt, "YRange")
            space = self._space_attribute(self._pan_tilt, self._names.pan_tilt, "PanTiltSpaces")
            vectors += f'<tt:PanTilt x="{x:.6f}" y="{y:.6f}"{space}/>'
        if motion.zoom:
            vectors += self.write_zoom(motion.zoom)
        return vectors

    def write_zoom(self, zoom: float) -> str:
        """Return the XML for the zoom alone."""
        x = _share_of(bounded_range(self._zoom, "XRange"), zoom)
        return f'<tt:Zoom x="{x:.6f}"{self._space_attribute(self._zoom, self._names.zoom, "ZoomSpaces")}/>'

    def _best(self, spaces: list[Element]) -> Element | None:
        def rank(space: Element) -> tuple[bool, bool]:
            return self._names is RELATIVE and is_in_degrees(space), text(space, "URI").endswith(self._names.generic)

        return max(spaces, key=rank, default=None)

    def _angle(self, value: float, full_scale: float, range_name: str) -> float:
        ends = bounded_range(self._pan_tilt, range_name)
        if self.in_degrees:
            return clamp(value, ends) if ends else value
        if self._names is RELATIVE and self._pan_tilt is not None and "fov" in text(self._pan_tilt, "URI").lower():
            full_scale = _HALF_A_VIEW
        return _share_of(ends, value / full_scale)

    def _space_attribute(self, space: Element | None, name: str, family: str) -> str:
        """Return the `space` attribute. It is left out for the default space, since some devices reject it."""
        uri = f"{_ROOT}/{family}/{self._names.generic}" if space is None else text(space, "URI")
        return "" if uri == self._default(name) else f" space={quoteattr(uri)}"

    def _default(self, name: str) -> str:
        return text(self._configuration, f"Default{name}")


def _share_of(ends: Range | None, share: float) -> float:
    """Scale a fraction from -1 to 1 to a range. A range that does not span 0 is taken as a mistake for -1 to 1."""
    low, high = ends if ends and ends[0] < 0 < ends[1] else _UNIT_RANGE
    return clamp(share * max(-low, high, 1.0), (low, high))
