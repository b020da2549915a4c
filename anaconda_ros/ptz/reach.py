"""The last check on a position before it is sent."""

from anaconda_ros.ptz.driver import ZOOM_RANGE, Capabilities, Position, Range, Refused

_ROUNDING = 0.01  # this far beyond a limit means the limit


def is_within(value: float, limits: Range) -> bool:
    """Whether the value lies within the limits, but for rounding. NaN does not."""
    low, high = limits
    return low - _ROUNDING <= value <= high + _ROUNDING


def clamp(value: float, limits: Range) -> float:
    """The nearest value within the limits."""
    low, high = limits
    return min(max(value, low), high)


def within_reach(position: Position, device: Capabilities) -> Position:
    """The position, strictly within the device's limits. Raises Refused if it cannot go there."""
    if not device.absolute:
        raise Refused("it has no absolute moves; use its presets, or `ptz goto`")
    return Position(
        _checked("pan", position.pan, device.pan_limits),
        _checked("tilt", position.tilt, device.tilt_limits),
        _checked("zoom", position.zoom, ZOOM_RANGE),
    )


def _checked(axis: str, value: float, limits: Range) -> float:
    if not is_within(value, limits):
        low, high = limits
        raise Refused(f"{axis} {value:g} is beyond its limits, {low:g} to {high:g}")
    return clamp(value, limits)
