"""What an action of `ptz` prints."""

from typing import Any, NamedTuple

from anaconda_ros.ptz import Position
from anaconda_ros.ptz.motor import describe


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
