"""Converting between where a camera really points and the coordinates of its device."""

import math
from dataclasses import dataclass

import numpy as np

from anaconda_ros.ptz.driver import Capabilities, Position, Range
from anaconda_ros.ptz.reach import clamp, is_within

_WHOLE_TURNS = (0, -360, 360, -720, 720)  # [deg] adding these gives the same direction
_ZOOM_ROUNDING = 1e-3  # of the logarithm of a magnification


@dataclass(frozen=True)
class Axis:
    """The calibration of pan or tilt: real = sign × scale × device + offset, with scale = sweep / device's range."""

    offset: float = 0.0
    sign: float = 1.0
    sweep: float | None = None

    def to_real(self, angle: float, limits: Range) -> float:
        """Convert a device's angle to real degrees. `limits` are the device's own."""
        return self._signed_scale(limits) * angle + self.offset

    def to_device(self, angle: float, limits: Range) -> float | None:
        """Convert real degrees to the device's angle, adding whole turns if needed. Return None if out of reach."""
        signed_scale = self._signed_scale(limits)
        candidates = [(angle + turn - self.offset) / signed_scale for turn in _WHOLE_TURNS]
        reachable = [candidate for candidate in candidates if is_within(candidate, limits)]
        if not reachable:
            return None
        nearest_to_centre = min(reachable, key=abs)
        return clamp(nearest_to_centre, limits)

    def _signed_scale(self, limits: Range) -> float:
        low, high = limits
        if not self.sweep or low == high:
            return self.sign
        return self.sign * self.sweep / (high - low)


@dataclass(frozen=True)
class Calibration:
    """The mapping between a device's coordinates and real pan, tilt and magnification.

    `zooms` lists (device zoom, magnification) pairs in rising order. Without it, only the widest view is used.
    """

    pan: Axis = Axis()
    tilt: Axis = Axis()
    zooms: tuple[tuple[float, float], ...] = ()

    def to_device(self, pan: float, tilt: float, zoom: float, device: Capabilities) -> Position | None:
        """Return the position for a real pan, tilt and magnification, or None if the device cannot get there."""
        device_pan = self.pan.to_device(pan, device.pan_limits)
        device_tilt = self.tilt.to_device(tilt, device.tilt_limits)
        device_zooms, logarithms = self._zoom_table(device)
        zoom_is_in_reach = logarithms[0] - _ZOOM_ROUNDING <= math.log(zoom) <= logarithms[-1] + _ZOOM_ROUNDING
        if device_pan is None or device_tilt is None or not zoom_is_in_reach:
            return None
        return Position(device_pan, device_tilt, float(np.interp(math.log(zoom), logarithms, device_zooms)))

    def to_real(self, position: Position, device: Capabilities) -> tuple[float, float, float]:
        """Return the real pan and tilt in degrees, and the magnification."""
        pan = self.pan.to_real(position.pan, device.pan_limits)
        tilt = self.tilt.to_real(position.tilt, device.tilt_limits)
        device_zooms, logarithms = self._zoom_table(device)
        return pan, tilt, math.exp(np.interp(position.zoom, device_zooms, logarithms))

    def _zoom_table(self, device: Capabilities) -> tuple[list[float], list[float]]:
        """Return the device's zooms and the logarithms of their magnifications, which grow about exponentially."""
        table = self.zooms if self.zooms and device.zoom else ((0.0, 1.0),)
        return [zoom for zoom, _ in table], [math.log(magnification) for _, magnification in table]
