"""Comparing two positions of one device.

Pan -179° and pan 179° are 2° apart on a circle, but 358° apart for a motor with end stops. And where a device's
degrees are only nominal, they may be a quarter turn apart in the world. So arrival is judged along the travel, and in
real degrees as far as the calibration knows them.
"""

import math
from typing import NamedTuple

from anaconda_ros.ptz.calibration import Calibration
from anaconda_ros.ptz.driver import Capabilities, Position

ZOOM_DEGREES = 50.0  # the whole zoom travel counts as this many degrees, so the usual tolerance is 2 % of it

_STEEP = 70.0  # [deg] from the horizon; domes begin to flip somewhere between this and the vertical
_ABOUT_HALF_A_TURN = 160.0  # [deg]


def describe(position: Position) -> str:
    """Format a position for a message."""
    return f"pan {position.pan:.1f}°, tilt {position.tilt:.1f}°, zoom {position.zoom:.2f}"


def short_way(degrees: float) -> float:
    """Return the equivalent turn between -180° and 180°."""
    return math.remainder(degrees, 360)


def turned(one: Position, other: Position) -> float:
    """Return the larger change of pan or tilt between two readings. An endless pan may wrap from 180° to -180°."""
    return max(abs(short_way(one.pan - other.pan)), abs(one.tilt - other.tilt))


def change(one: Position, other: Position) -> float:
    """Return the largest change of pan, tilt or zoom between two readings, in degrees."""
    return max(turned(one, other), ZOOM_DEGREES * abs(one.zoom - other.zoom))


class Travel(NamedTuple):
    """The calibrated axes of one device, along which distances are measured."""

    device: Capabilities
    calibration: Calibration = Calibration()

    @property
    def knows_degrees(self) -> bool:
        """Whether 360° of pan is known to be a whole turn."""
        return not self.device.nominal or self.calibration.pan.sweep is not None

    def gaps(self, one: Position, other: Position) -> dict[str, float]:
        """Return the real degrees between two positions along each axis. A fixed lens's zoom is ignored."""
        pan, tilt = self._real(one)
        other_pan, other_tilt = self._real(other)
        zoom = ZOOM_DEGREES * abs(one.zoom - other.zoom) if self.device.zoom else 0.0
        return {"pan": abs(pan - other_pan), "tilt": abs(tilt - other_tilt), "zoom": zoom}

    def apart(self, one: Position, other: Position) -> float:
        """Return the largest of the `gaps`."""
        return max(self.gaps(one, other).values())

    def off_aim(self, one: Position, other: Position) -> float:
        """Return the degrees between two viewing directions, however the motors got there."""
        pan, tilt = self._real(one)
        target = Position(*self._real(other))
        # Tilt -100° at pan 0° looks the same way as tilt -80° at pan 180°.
        flipped = Position(pan + 180, math.copysign(180, tilt) - tilt)
        return min(turned(Position(pan, tilt), target), turned(flipped, target))

    def is_flipped(self, one: Position, other: Position) -> bool:
        """Return whether two positions differ by a dome's flip: half a turn of pan, near or past the vertical."""
        pan, tilt = self._real(one)
        other_pan, other_tilt = self._real(other)
        half_round = abs(short_way(pan - other_pan)) > _ABOUT_HALF_A_TURN
        past_vertical = max(abs(tilt), abs(other_tilt)) > 90
        both_steep = min(abs(tilt), abs(other_tilt)) > _STEEP
        return half_round and (past_vertical or both_steep)

    def _real(self, position: Position) -> tuple[float, float]:
        pan = self.calibration.pan.to_real(position.pan, self.device.pan_limits)
        tilt = self.calibration.tilt.to_real(position.tilt, self.device.tilt_limits)
        return pan, tilt
