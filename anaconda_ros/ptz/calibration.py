"""Between where a camera really points and what its device calls that."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from anaconda_ros.ptz.driver import Capabilities, Position, Range
from anaconda_ros.ptz.reach import clamp, is_within

_WHOLE_TURNS = (0, -360, 360, -720, 720)  # [deg] adding these gives the same direction
_ZOOM_ROUNDING = 1e-3  # of the logarithm of a magnification


@dataclass(frozen=True)
class Axis:
    """Real degrees = sign × scale × device degrees + offset, where scale = sweep / the device's range."""

    offset: float = 0.0
    sign: float = 1.0
    sweep: float | None = None

    def to_real(self, angle: float, limits: Range) -> float:
        """The real angle for one of a device that reports these limits."""
        return self._signed_scale(limits) * angle + self.offset

    def to_device(self, angle: float, limits: Range) -> float | None:
        """The device's angle for this direction, a full turn apart if need be, or None if it is out of reach."""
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


class _ZoomTable(NamedTuple):
    """A lens magnifies about exponentially along its travel, so the table is interpolated in logarithms."""

    device_zooms: list[float]
    log_magnifications: list[float]

    def to_real(self, device_zoom: float) -> float:
        return math.exp(np.interp(device_zoom, self.device_zooms, self.log_magnifications))

    def to_device(self, magnification: float) -> float | None:
        wanted = math.log(magnification)
        least = self.log_magnifications[0] - _ZOOM_ROUNDING
        most = self.log_magnifications[-1] + _ZOOM_ROUNDING
        if not least <= wanted <= most:
            return None
        return float(np.interp(wanted, self.log_magnifications, self.device_zooms))


@dataclass(frozen=True)
class Calibration:
    """`zooms` pairs the device's zoom with the magnification there, both rising. Without it, zoom stays widest."""

    pan: Axis = Axis()
    tilt: Axis = Axis()
    zooms: tuple[tuple[float, float], ...] = ()

    def to_device(self, pan: float, tilt: float, zoom: float, device: Capabilities) -> Position | None:
        """The position for a real pan, tilt and magnification, or None if the device cannot get there."""
        device_pan = self.pan.to_device(pan, device.pan_limits)
        device_tilt = self.tilt.to_device(tilt, device.tilt_limits)
        device_zoom = self._zoom_table(device).to_device(zoom)
        if device_pan is None or device_tilt is None or device_zoom is None:
            return None
        return Position(device_pan, device_tilt, device_zoom)

    def to_real(self, position: Position, device: Capabilities) -> tuple[float, float, float]:
        """Pan, tilt and magnification."""
        pan = self.pan.to_real(position.pan, device.pan_limits)
        tilt = self.tilt.to_real(position.tilt, device.tilt_limits)
        magnification = self._zoom_table(device).to_real(position.zoom)
        return pan, tilt, magnification

    def _zoom_table(self, device: Capabilities) -> _ZoomTable:
        if not (self.zooms and device.zoom):
            return _ZoomTable(device_zooms=[0.0], log_magnifications=[0.0])  # only the widest view
        return _ZoomTable(
            device_zooms=[device_zoom for device_zoom, _ in self.zooms],
            log_magnifications=[math.log(magnification) for _, magnification in self.zooms],
        )
