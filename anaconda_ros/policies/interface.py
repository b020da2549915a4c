"""The interface of an online policy, as the simulator and the nodes both drive it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from anaconda_ros.arrays import Extras, Floats, Footprints, Ints
from anaconda_ros.coverage import Gains
from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.policies.team import Position, Team
from anaconda_ros.policies.tour.pace import Stay, stay_of
from anaconda_ros.site import Footprint

# The limits of CameraAction.msg, Inclination.msg and Intent.msg.
MAX_RELAY = 16
MOST_INCLINED = 8  # actions in an inclination
MOST_TARGETS = 32  # in a scan
DONE = 255  # the progress of a camera that is not deliberating
NEVER = 2**16 - 1  # when a move is due that has no set round


class Relayed(NamedTuple):
    """Another camera's action, passed on."""

    id: str
    footprint: Footprint
    age: int  # rounds since the sender heard it


class Scan(NamedTuple):
    """What a camera detected in one round."""

    view: Footprint
    targets: Floats  # (targets, 4): x and y from the camera, and the velocity, which is NaN where it is not known


class Inclination(NamedTuple):
    """What a camera is inclined to do."""

    id: str
    position: Position
    round: int  # the camera's own, when it came to this; 0 if it has only told its action
    hops: int  # how often this has been passed on
    chances: ActionProbabilities
    # Only a tour's has these.
    due: int = NEVER  # rounds from then until it moves
    age: int = 0  # rounds from then until this message
    view: Footprint | None = None  # what it saw then; in a camera's own, its action says that
    scan: Scan | None = None  # of the round before that, if it follows targets

    @property
    def is_of_a_tour(self) -> bool:
        """Whether it holds only for a while, where one of `meanfield` holds until the next."""
        return self.due != NEVER or self.view is not None or self.scan is not None

    @property
    def footprints(self) -> tuple[Footprint, ...]:
        """All that it names."""
        views = self.view, self.scan and self.scan.view
        return (*self.chances.footprints, *(view for view in views if view))


class Observation(NamedTuple):
    """What a camera itself made of a round."""

    footprint: Footprint  # what it saw
    is_travelling: bool = False  # it has yet to arrive where it was sent


@dataclass(frozen=True)
class Extra:
    """What a message carries beyond the paper's one action. Its length is what that is charged, in actions."""

    rehearsed: Footprint | None = None  # an action that the sender is trying out without moving
    relayed: tuple[Relayed, ...] = ()
    inclinations: tuple[Inclination, ...] = ()  # first the sender's own, and then those that it passes on
    progress: int = DONE  # of the sender's deliberation, from 0

    def __len__(self) -> int:
        return (self.rehearsed is not None) + len(self.relayed) + len(self.inclinations)


@dataclass(frozen=True)
class Choice:
    """What a batch of cameras do in one round."""

    actions: Ints  # (cameras,): an index into each camera's action set
    listen: Ints  # (cameras, slots): the columns of the candidates to hear; -1 for none; repeats are free
    extras: Extras | None = None  # (cameras,): an Extra or None for each


@dataclass(frozen=True)
class Inbox:
    """What they heard in it."""

    footprints: Footprints  # shaped like Choice.listen: each neighbour's Footprint, or None if nothing came
    extras: Extras | None = None  # shaped alike: each message's Extra or None


class Policy(ABC):
    """Each round, `choose` and then `learn`. Candidates and cameras change only between rounds.

    Keyword arguments after `horizon`, with a bool, int or float default, are the policy's settings.
    """

    def __init__(self, team: Team, horizon: int | None = None) -> None:
        self.team = team
        self.horizon = horizon  # the paper's T, or None to run for ever

    @abstractmethod
    def choose(self, round: int) -> Choice:
        """Pick actions and neighbours. Algorithm 1, lines 3 and 4."""

    @abstractmethod
    def learn(self, inbox: Inbox) -> None:
        """Take in what the chosen neighbours sent. Algorithm 1, line 5."""

    def candidate_changed(self, row: int, column: int, new: bool) -> None:  # noqa: B027
        """A candidate came (`new`), moved or left. The team's arrays show it already, and may be wider."""

    def camera_changed(self, row: int) -> None:  # noqa: B027
        """A camera's own footprints or bandwidth changed."""

    def set_candidate(self, row: int, name: str, position: Position) -> None:
        """Tell a camera that `name` is in range, or has moved."""
        new = name not in self.team.columns[row]
        column = self.team._place(row, name, position)
        self.candidate_changed(row, column, new)

    def remove_candidate(self, row: int, name: str) -> None:
        """Tell a camera that `name` is gone."""
        if name in self.team.columns[row]:
            column = self.team._remove(row, name)
            self.candidate_changed(row, column, False)

    def set_bandwidth(self, row: int, neighbors: int) -> None:
        """Change a camera's α."""
        self.team.bandwidth[row] = neighbors
        self.camera_changed(row)

    def set_gains(self, gains: Gains, moved: Mapping[int, Position]) -> None:
        """Swap in the gains of new footprints, after the cameras in these rows have moved there."""
        self.team.gains = gains
        for row, position in moved.items():
            self.team._relocate(row, position)
            self.camera_changed(row)


class IntentPolicy(Policy):
    """A policy that sends and reads inclinations. Its nodes need further topics for them."""


class TouringPolicy(Policy):
    """A policy that never settles. Each round, `observe` comes before `learn`.

    Its cameras see nothing while their motors turn, and it is told what neighbours do see, not where they are bound.
    """

    stays: list[Stay]  # for each camera

    stay_of = staticmethod(stay_of)

    def warning(self, row: int) -> str:
        """What holds a camera back at present, if anything."""
        return ""

    @abstractmethod
    def observe(self, row: int, observation: Observation) -> None:
        """Take in what one camera saw."""


PolicyMaker = Callable[[Team, int | None], Policy]  # a Policy class, or one with its settings bound
