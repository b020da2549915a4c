"""The one interface between an algorithm and the rest of the package. Only `Runner` calls it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from anaconda_ros.arrays import Extras, Floats, Footprints, Ints
from anaconda_ros.coverage import Gains
from anaconda_ros.policies.dwell import DwellTime
from anaconda_ros.policies.team import Position, Team
from anaconda_ros.site import Device, Footprint

MAX_DETECTIONS = 256  # for one camera in one round


@dataclass(frozen=True)
class Choice:
    """What a team's cameras do in one round.

    Attributes:
        actions: (cameras,) integers. Each camera's action, as an index into `team.gains.actions[row]`.
        listen: (cameras, slots) integers. The columns of the candidates to hear, or -1 for an unused slot.
        extras: What each camera sends with its action: a list with `bytes` or None for each camera.
            See `Policy.extras_type`.
    """

    actions: Ints
    listen: Ints
    extras: Extras | None = None


@dataclass(frozen=True)
class Inbox:
    """What a team's cameras heard in one round. Both arrays have the shape of `Choice.listen`.

    Attributes:
        footprints: Each neighbour's `Footprint`, or None if no message came.
        extras: What each neighbour sent with it, or None. Check these bytes before you use them, because they come
            from the network. Without an `extras_type`, the whole array may be None.
    """

    footprints: Footprints
    extras: Extras | None = None


class Observation(NamedTuple):
    """What one camera really saw in a round, which may differ from the action that its policy chose.

    Attributes:
        footprint: The ground that was in view.
        is_travelling: Whether the motor was still on its way to the chosen action.
    """

    footprint: Footprint
    is_travelling: bool = False


class Policy(ABC):
    """The base class of an algorithm that chooses actions and neighbours for a `Team` of cameras.

    Write `choose` and `learn`. Each round calls `choose`, `observe`, `learn` and `detect`, in that order.
    Further arguments of `__init__` are the policy's settings, as in `--policy file.py:Class,name=value`.
    A setting is a bool, int, float, str or Path.

    Args:
        team: The cameras to decide for.
        horizon: The number of rounds in the run, or None if that is not known.

    Attributes:
        extras_type: Set it to `bytes` to send a message of your own design in `Choice.extras`. A message has at most
            1,024 bytes. The accounts count its bytes, and count each 256 bytes or part of them as one action.
        keeps_moving: Set it to True if the cameras never settle, as on a tour. The run is then also scored by how
            long ground goes unseen. Neighbours hear what a camera sees now, and not where it is turning to.
        uses_neighbors: Set it to False if the policy never listens. `compare` then runs it once for all bandwidths.
    """

    extras_type: type | None = None
    keeps_moving: bool = False
    uses_neighbors: bool = True

    def __init__(self, team: Team, horizon: int | None = None) -> None:
        self.team = team
        self.horizon = horizon  # the paper's T

    @abstractmethod
    def choose(self, round: int) -> Choice:
        """Pick each camera's action and neighbours for this round, counted from 0."""

    @abstractmethod
    def learn(self, inbox: Inbox) -> None:
        """Take in what the chosen neighbours sent."""

    def observe(self, row: int, observation: Observation) -> None:  # noqa: B027
        """Take in what the camera in this row really saw. Optional."""

    def detect(self, row: int, positions: Floats) -> None:  # noqa: B027
        """Take in the people or vehicles that one camera detected. Define this method to receive detections.

        It is not called in a round in which the detector sent nothing.

        Args:
            row: The camera's row in the team.
            positions: (targets, 2), x and y in the site's metres. There are at most 256, and none in a private zone.
        """

    def warning(self, row: int) -> str:
        """Return a problem that this camera has now, or "". Optional.

        It is shown after the camera's id: in the notes of `simulate`, and in a camera node's log and diagnostics.
        """
        return ""

    def dwell_time(self, device: Device | None) -> DwellTime | None:
        """Return how long a camera with this device stays on each view, for notes and diagnostics. Optional."""
        return None

    def candidate_changed(self, row: int, column: int, new: bool) -> None:  # noqa: B027
        """React to a candidate that joined (`new`), moved or left. Optional.

        The team's arrays already show the change, and may have more columns than before: see `Team.widen`.
        """

    def camera_changed(self, row: int) -> None:  # noqa: B027
        """React to a change of this camera's own footprints or bandwidth. Optional."""

    # The runner changes the team through these four, between rounds, so that the policy hears of every change.

    def set_candidate(self, row: int, name: str, position: Position) -> None:
        """Tell a camera that the camera `name` is in range at this position."""
        new = name not in self.team.columns[row]
        column = self.team._place(row, name, position)
        self.candidate_changed(row, column, new)

    def remove_candidate(self, row: int, name: str) -> None:
        """Tell a camera that the camera `name` is gone."""
        if name in self.team.columns[row]:
            column = self.team._remove(row, name)
            self.candidate_changed(row, column, False)

    def set_bandwidth(self, row: int, neighbors: int) -> None:
        """Change how many neighbours a camera may hear in a round."""
        self.team.bandwidth[row] = neighbors
        self.camera_changed(row)

    def set_gains(self, gains: Gains, moved: Mapping[int, Position]) -> None:
        """Replace the team's gains, after the cameras in the rows of `moved` have moved to those positions."""
        self.team.gains = gains
        for row, position in moved.items():
            self.team._relocate(row, position)
            self.camera_changed(row)


PolicyMaker = Callable[[Team, int | None], Policy]  # a Policy class, or one with its settings filled in
