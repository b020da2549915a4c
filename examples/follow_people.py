r"""A policy of your own that follows people. Each camera tells its neighbours whom it has detected.

anaconda-ros simulate examples/follow/site.yaml --tracks examples/follow/walks.csv \
    --policy examples/follow_people.py:FollowPeople
"""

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


def is_inside(people: np.ndarray, footprint: Footprint, margin: float = 0.0) -> np.ndarray:
    """Return, for each of the (people, 2) positions, whether it is at least `margin` metres inside the footprint."""
    shape = footprint.shape.buffer(-margin) if margin else footprint.shape
    return shapely.contains_xy(shape, people[:, 0], people[:, 1])


class FollowPeople(Policy):
    """A policy that looks at the people whom no neighbour sees, and searches at random while it knows of nobody.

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
        self.neighbor_views: list[list[Footprint]] = [[] for _ in team.ids]

    def choose(self, round: int) -> Choice:
        random = self.team.random(round, 2)
        for row in range(len(self.team)):
            if not self.is_turning[row]:
                self.actions[row] = self.best_action(row, *random[row])
        messages = [encode(people) for people in self.detected]
        return Choice(self.actions.copy(), listen=self.team.top(-self.team.distance), extras=messages)

    def observe(self, row: int, observation: Observation) -> None:
        self.is_turning[row] = observation.is_travelling
        self.detected[row] = NO_PEOPLE  # until `detect` says otherwise

    def learn(self, inbox: Inbox) -> None:
        for row in range(len(self.team)):
            self.neighbor_views[row] = [view for view in inbox.footprints[row] if view is not None]
            self.reported[row] = np.vstack([NO_PEOPLE, *map(decode, inbox.extras[row])])

    def detect(self, row: int, positions: np.ndarray) -> None:
        self.detected[row] = positions

    def best_action(self, row: int, coin: float, draw: float) -> int:
        """Return the action that sees the most people. `coin` and `draw` are random numbers from 0 to 1."""
        people = self.detected[row]
        # Heed the neighbours only half the time, or two cameras on one person would both turn away.
        if coin < 0.5:
            people = np.vstack([people, self.reported[row]])
            for view in self.neighbor_views[row]:
                people = people[~is_inside(people, view)]

        views = self.team.gains.actions[row]
        in_view = np.array([is_inside(people, view).sum() for view in views])
        if not in_view.any():
            return int(draw * len(views))  # search
        well_in_view = np.array([is_inside(people, view, self.margin).sum() for view in views])
        scores = in_view + well_in_view
        present = self.actions[row]
        return present if scores[present] == scores.max() else int(scores.argmax())
