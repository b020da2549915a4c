r"""A policy of your own that follows people. Each camera tells its neighbours about the people whom it cannot keep.

anaconda-ros simulate examples/follow/site.yaml --tracks examples/follow/walks.csv \
    --policy examples/follow_people.py:FollowPeople
"""

from functools import lru_cache

import numpy as np
import shapely

from anaconda_ros.policies import Choice, Inbox, Observation, Policy, Team
from anaconda_ros.site import Footprint

MAX_REPORTED = 20  # people in one message, at 16 bytes each
NO_PEOPLE = np.zeros((0, 2))


def encode(people: np.ndarray) -> bytes:
    return people[:MAX_REPORTED].astype("<f8").tobytes()


def decode(message: bytes | None) -> np.ndarray:
    if message is None or len(message) % 16:  # bytes from the network may be anything
        return NO_PEOPLE
    return np.frombuffer(message, "<f8").reshape(-1, 2)


@lru_cache(maxsize=4096)
def shrunk(view: Footprint, margin: float) -> shapely.Geometry:
    return view.shape.buffer(-margin)


def is_inside(people: np.ndarray, view: Footprint, margin: float = 0.0) -> np.ndarray:
    """Return, for each of the (people, 2) positions, whether it is at least `margin` metres inside the view."""
    return shapely.contains_xy(shrunk(view, margin), people[:, 0], people[:, 1])


class FollowPeople(Policy):
    """A policy that looks where the most people are, and searches at random while it knows of nobody.

    `margin` is how far inside the view, in metres, a camera tries to keep a person.
    """

    extras_type = bytes  # we send messages of our own design

    def __init__(self, team: Team, horizon: int | None = None, margin: float = 0.5) -> None:
        super().__init__(team, horizon)
        self.margin = margin
        self.actions = np.zeros(len(team), dtype=int)
        self.is_turning = [False] * len(team)
        self.detected = [NO_PEOPLE] * len(team)  # by each camera itself
        self.reported = [NO_PEOPLE] * len(team)  # by its neighbours
        self.taken: list[list[Footprint]] = [[] for _ in team.ids]  # the views that it leaves to its neighbours

    def choose(self, round: int) -> Choice:
        random = self.team.random(round, 1)[:, 0]
        messages = []
        for row, views in enumerate(self.team.gains.actions):
            if not self.is_turning[row]:
                self.actions[row] = self.best_action(row, random[row])
            is_kept = is_inside(self.detected[row], views[self.actions[row]], self.margin)
            messages.append(encode(self.detected[row][~is_kept]))
        self.listen = self.team.top(-self.team.distance)
        return Choice(self.actions.copy(), self.listen, extras=messages)

    def observe(self, row: int, observation: Observation) -> None:
        self.is_turning[row] = observation.is_travelling
        self.detected[row] = NO_PEOPLE  # until `detect` says otherwise

    def learn(self, inbox: Inbox) -> None:
        for row, own_id in enumerate(self.team.ids):
            self.reported[row] = np.vstack([NO_PEOPLE, *map(decode, inbox.extras[row])])
            # Of two cameras on one person, only the one with the later id gives way, or both would turn away.
            heard = zip(self.team.names[row, self.listen[row]], inbox.footprints[row], strict=True)
            self.taken[row] = [view for name, view in heard if view is not None and name < own_id]

    def detect(self, row: int, positions: np.ndarray) -> None:
        self.detected[row] = positions

    def best_action(self, row: int, random: float) -> int:
        people = np.vstack([self.detected[row], self.reported[row]])
        for view in self.taken[row]:
            people = people[~is_inside(people, view, self.margin)]

        views = self.team.gains.actions[row]
        in_view = np.array([is_inside(people, view).sum() for view in views])
        if not in_view.any():
            return int(random * len(views))  # search
        well_in_view = np.array([is_inside(people, view, self.margin).sum() for view in views])
        scores = in_view + well_in_view
        present = self.actions[row]
        return present if scores[present] == scores.max() else int(scores.argmax())
