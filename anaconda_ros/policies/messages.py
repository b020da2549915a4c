"""What a camera can send besides its action. The paper's algorithm sends none of these.

    kind             sent by                     travels in
    ExtraActions     steady                      CameraAction.msg
    Reports          meanfield, tour, follow     Intent.msg
    bytes            a user's policy             ActionWithData.msg

`Reports` holds one report for each camera that it speaks of: an `ActionDistribution`, a `TourReport` or a
`FollowReport`.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.policies.team import Position
from anaconda_ros.site import Footprint

# The limits of the .msg files.
MAX_RELAYED = 16  # other cameras in one message
MAX_REPORTED_ACTIONS = 8  # in one report
MAX_SCANNED_TARGETS = 32
MAX_MOVES_IN = 2**16 - 2  # [rounds]
MAX_DATA_BYTES = 1024

FULL_PROGRESS = 255  # of a deliberation that is over
NO_PLAN = ActionProbabilities((), ())


class Relayed(NamedTuple):
    """Another camera's action, passed on."""

    id: str
    footprint: Footprint
    age: int  # rounds since the sender heard it


@dataclass(frozen=True)
class ExtraActions:
    """Actions that a message carries besides the one that its sender takes."""

    rehearsed: Footprint | None = None  # an action that the sender is trying out without moving
    relayed: tuple[Relayed, ...] = ()


@dataclass(frozen=True)
class Report:
    """What one camera says about itself. Other cameras may pass it on."""

    id: str
    position: Position
    round: int  # when it was made, by that camera's own count
    hops: int  # how often it has been passed on
    probabilities: ActionProbabilities  # of that camera's next action

    @property
    def footprints(self) -> tuple[Footprint, ...]:
        """All the footprints that it names."""
        return self.probabilities.footprints


@dataclass(frozen=True)
class ActionDistribution(Report):
    """A camera's probability distribution over its next action. It holds until that camera sends another."""

    def passed_on(self) -> "ActionDistribution":
        """Return it as another camera relays it."""
        return ActionDistribution(self.id, self.position, self.round, self.hops + 1, self.probabilities)


@dataclass(frozen=True)
class TourReport(Report):
    """What a touring camera sees, and when it will move on. It goes out of date as rounds pass."""

    view: Footprint | None  # left out of a camera's report of itself, since its action already says that
    moves_in: int | None  # rounds from the report until the camera moves; None if it plans no move
    age: int  # rounds from the report until this message

    @property
    def footprints(self) -> tuple[Footprint, ...]:
        named = self.probabilities.footprints
        return (*named, self.view) if self.view else named


class Scan(NamedTuple):
    """The targets that a camera detected in one round, and the view in which it looked for them."""

    view: Footprint
    targets: Floats  # (targets, 4): x, y and the velocity, which is NaN where it is not known


@dataclass(frozen=True)
class FollowReport(TourReport):
    """A tour report with the camera's latest detections."""

    scan: Scan  # from the round before the report, with positions relative to the camera

    @property
    def footprints(self) -> tuple[Footprint, ...]:
        return (*super().footprints, self.scan.view)


@dataclass(frozen=True)
class Reports:
    """The reports in one message: first the sender's own, and then those that it passes on."""

    reports: tuple[Report, ...] = ()
    progress: int = FULL_PROGRESS  # of the sender's deliberation, from 0


Extra = ExtraActions | Reports | bytes


def is_deliberating(extra: Extra | None) -> bool:
    """Return whether the sender has yet to decide where to move."""
    return isinstance(extra, Reports) and extra.progress < FULL_PROGRESS


def without_plans(extra: Extra | None) -> Extra | None:
    """Remove what the sender says it will do. A camera that is held or stuck cannot keep to its plans."""
    if isinstance(extra, ExtraActions):
        return replace(extra, rehearsed=None)
    if not isinstance(extra, Reports):
        return extra
    kept = []
    for report in extra.reports:
        if report.hops:  # another camera's
            kept.append(report)
        elif isinstance(report, FollowReport):  # its detections still hold
            kept.append(replace(report, probabilities=NO_PLAN, moves_in=None))
    return Reports(tuple(kept))
