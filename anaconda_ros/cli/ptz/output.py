"""What an action of `ptz` prints."""

from typing import Any, NamedTuple

from anaconda_ros.ptz import Capabilities, Position
from anaconda_ros.ptz.driver import Range
from anaconda_ros.ptz.motion.steering import goes_to_angles, usable_modes
from anaconda_ros.ptz.motion.travel import describe

_MOST_PRESETS_SHOWN = 12


class Output(NamedTuple):
    """The same facts in two forms."""

    data: dict[str, Any]  # with --json
    text: str


def position_output(position: Position | None) -> Output:
    """Where a device points, or that it cannot tell."""
    if position is None:
        return Output(dict.fromkeys(Position._fields), "unknown: the device cannot tell where it points")
    # Adding 0.0 turns -0.0 into 0.0.
    data = {axis: round(value, 4) + 0.0 for axis, value in position._asdict().items()}
    return Output(data, describe(position))


def device_lines(device: Capabilities, position: Position | None) -> list[str]:
    """What a device says of itself."""
    lines = [
        f"model     {device.model}",
        f"pan       {_degrees(device.pan_limits)}",
        f"tilt      {_degrees(device.tilt_limits)}",
        f"zoom      {'yes' if device.zoom else 'no'}",
        f"moves     {_moves(device, position)}",
        f"presets   {_preset_list(device.presets)}",
        f"position  {position_output(position).text}",
    ]
    return lines + channel_lines(device) if len(device.channels) > 1 else lines


def channel_lines(device: Capabilities) -> list[str]:
    """Each with the option of the URL that chooses it."""
    lines = []
    width = max(len(channel.name) for channel in device.channels)
    for number, channel in enumerate(device.channels, 1):
        heading = "channels" if number == 1 else ""
        in_use = "  (in use)" if channel.chosen else ""
        lines.append(f"{heading:9} {number}. camera {channel.head}  {channel.name:{width}}  ?{channel.option}{in_use}")
    return lines


def _moves(device: Capabilities, position: Position | None) -> str:
    modes = usable_modes(device, tells_position=position is not None)
    if goes_to_angles(device, tells_position=position is not None):
        return f"to any angle ({', '.join(modes)})"
    return "only to presets"


def _degrees(limits: Range) -> str:
    low, high = limits
    return f"{low:g}° to {high:g}°"


def _preset_list(names: tuple[str, ...]) -> str:
    if len(names) > _MOST_PRESETS_SHOWN:
        names = (*names[: _MOST_PRESETS_SHOWN - 2], "…", names[-1])
    return ", ".join(names) or "none"
