"""Between where a camera really points and what its device calls that."""

import math
from dataclasses import dataclass

import numpy as np

from anaconda_ros.ptz.driver import Capabilities, Position

_SLACK = 0.01  # [deg] beyond a limit that is only rounding


@dataclass(frozen=True)
class Axis:
    """Real degrees = sign × scale × device degrees + offset, where scale = sweep / the device's range."""

    offset: float = 0.0
    sign: float = 1.0
    sweep: float | None = None

    def _factor(self, limits: tuple[float, float]) -> float:
        span = limits[1] - limits[0]
        return self.sign * (self.sweep / span if self.sweep and span else 1.0)

    def to_real(self, angle: float, limits: tuple[float, float]) -> float:
        return self._factor(limits) * angle + self.offset

    def to_device(self, angle: float, limits: tuple[float, float]) -> float | None:
        """The device's angle for this direction, a full turn apart if need be, or None if it is out of reach."""
        options = [(angle + turn - self.offset) / self._factor(limits) for turn in (0, -360, 360, -720, 720)]
        within = [value for value in options if limits[0] - _SLACK <= value <= limits[1] + _SLACK]
        return min(max(min(within, key=abs), limits[0]), limits[1]) if within else None


@dataclass(frozen=True)
class Calibration:
    """`zooms` pairs the device's zoom with the magnification there, both rising. Without it, zoom stays widest."""

    pan: Axis = Axis()
    tilt: Axis = Axis()
    zooms: tuple[tuple[float, float], ...] = ()

    def to_device(self, pan: float, tilt: float, zoom: float, device: Capabilities) -> Position | None:
        """The position for a real aim, or None if the device cannot get there."""
        angles = self.pan.to_device(pan, device.pan_limits), self.tilt.to_device(tilt, device.tilt_limits)
        shares, powers = self._table(device)
        if angles[0] is None or angles[1] is None or not powers[0] - 1e-3 <= math.log(zoom) <= powers[-1] + 1e-3:
            return None
        return Position(angles[0], angles[1], float(np.interp(math.log(zoom), powers, shares)))

    def to_real(self, position: Position, device: Capabilities) -> tuple[float, float, float]:
        """Pan, tilt and magnification."""
        zoom = math.exp(np.interp(position.zoom, *self._table(device)))
        return (
            self.pan.to_real(position.pan, device.pan_limits),
            self.tilt.to_real(position.tilt, device.tilt_limits),
            zoom,
        )

    def _table(self, device: Capabilities) -> tuple[list[float], list[float]]:
        """A lens magnifies about exponentially along its travel, so the table is interpolated in logarithms."""
        pairs = self.zooms if self.zooms and device.zoom else ((0.0, 1.0),)
        return [share for share, _ in pairs], [math.log(power) for _, power in pairs]
