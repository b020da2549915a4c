"""When to ask a neighbour, and when to answer. No ROS and no clock in here.

A request buys a count of the neighbour's actions, one a round. A neighbour that is picked once is asked for that round
alone. One that is kept gets a standing request, which is renewed long before it runs out, and withdrawn when the
neighbour is dropped.

    the asker's round     it sends                  the neighbour sends
    picks it              a request for 1           its action
    keeps it              a request for 30          its action
    keeps it, 9 times                               its action, each round
    keeps it              a request for 30          its action
    drops it              a request for 0

Each request replaces the one before, and none is acknowledged. On own clocks the asker mends a loss at its next round:
it asks again if nothing came, and withdraws again if something came unasked. In lockstep, DDS loses nothing.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

STANDING = 30  # answers; Request.MAX_ANSWERS. It is the most that is sent in vain to an asker that has died
_RENEW_AFTER = 10  # answers, so that a lost renewal costs nothing
_LAST_ROUND = 2**32 - 1  # that a message can hold
MAX_COPIES = 3  # of one action to one camera, whatever is asked in its name


class Request(NamedTuple):
    """Request.msg explains the fields."""

    answers: int
    from_round: int = 0


WITHDRAWAL = Request(answers=0)


@dataclass
class _Asked:
    """What an asker knows of its request to one neighbour."""

    is_standing: bool = False
    answers: int = 0  # since the request was sent
    answered_lately: bool = False  # in the asker's present round
    next_round: int = 0  # the one after the latest that was heard


class Requester:
    """A camera's requests to its neighbours."""

    def __init__(self, lockstep: bool) -> None:
        self._lockstep = lockstep
        self._asked: dict[str, _Asked] = {}
        self._unasked: set[str] = set()  # who has answered in this round with no request

    def begin_round(self, round: int, neighbors: Collection[str]) -> dict[str, Request]:
        """The requests to send, by receiver."""
        requests = dict.fromkeys(self._unasked, WITHDRAWAL)
        self._unasked.clear()
        requests |= self.keep_to(neighbors)
        for name in neighbors:
            request = self._request_to(name, round)
            if request:
                requests[name] = request
        return requests

    def keep_to(self, neighbors: Collection[str]) -> dict[str, Request]:
        """Stop asking any others. Returns the withdrawals to send."""
        dropped = {name: self._asked.pop(name) for name in list(self._asked) if name not in neighbors}
        return {name: WITHDRAWAL for name, asked in dropped.items() if asked.is_standing}

    def on_answer(self, name: str, round: int) -> bool:
        """A candidate has sent its action of that round. Returns whether it was asked for."""
        asked = self._asked.get(name)
        if asked is None:
            if not self._lockstep:  # there, it has only crossed the withdrawal
                self._unasked.add(name)
            return False
        asked.answers += 1
        asked.answered_lately = True
        asked.next_round = min(round + 1, _LAST_ROUND)
        return True

    def _request_to(self, name: str, round: int) -> Request | None:
        asked = self._asked.get(name)
        if asked is None:
            self._asked[name] = _Asked()
            # On own clocks, a neighbour's round begins somewhere within ours. So ask for its latest action and its
            # next, which is what a subscription would bring.
            return Request(answers=1, from_round=round) if self._lockstep else Request(answers=2)

        still_stands = asked.is_standing and asked.answered_lately and asked.answers < _RENEW_AFTER
        asked.answered_lately = False
        if still_stands:
            return None
        asked.is_standing, asked.answers = True, 0
        return Request(answers=STANDING, from_round=asked.next_round)


class Responder:
    """The requests that a camera has been sent."""

    def __init__(self) -> None:
        self.owed: dict[str, int] = {}  # how many more actions each asker is to get; never 0
        self._round = -1  # of the latest action
        self._copies: Counter[str] = Counter()  # of that action, by receiver

    def on_action(self, round: int) -> list[str]:
        """The camera has a new action. Returns whom to send it to."""
        self._round = round
        self._copies.clear()
        askers = list(self.owed)
        for name in askers:
            self._count_answer(name)
        return askers

    def on_request(self, name: str, request: Request) -> bool:
        """Returns whether to send the asker the latest action now."""
        if not request.answers:
            self.forget(name)
            return False
        self.owed[name] = request.answers
        answer_now = self._round >= request.from_round and self._copies[name] < MAX_COPIES
        if answer_now:
            self._count_answer(name)
        return answer_now

    def forget(self, name: str) -> None:
        """Owe it nothing more."""
        self.owed.pop(name, None)

    def _count_answer(self, name: str) -> None:
        self._copies[name] += 1
        self.owed[name] -= 1
        if not self.owed[name]:
            del self.owed[name]
