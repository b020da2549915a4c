"""When to ask a neighbour, and when to answer. No ROS and no clock in here.

A request asks for a number of the neighbour's actions, one a round. A newly picked neighbour is asked for that round
alone. One that is kept gets a standing request, which is renewed long before it runs out, and withdrawn when the
neighbour is dropped.

    the requester         it sends                  the neighbour sends
    picks it              a request for 1           its action
    keeps it              a request for 30          its action
    keeps it, 9 times                               its action, each round
    keeps it              a request for 30          its action
    drops it              a request for 0

Each request replaces the one before, and none is acknowledged. A free-running requester repairs a loss in its next
round: it asks again if nothing came, and withdraws again if something came unasked. In lockstep, DDS loses nothing.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

STANDING = 30  # answers, as in Request.MAX_ANSWERS. At most this many are sent to a requester that has died
_RENEW_AFTER = 10  # answers, so that a lost renewal costs nothing
_LAST_ROUND = 2**32 - 1  # the highest that a message can hold
MAX_COPIES = 3  # of one action to one camera, however many requests come in its name


class Request(NamedTuple):
    """A request for a neighbour's actions. Request.msg explains the fields."""

    answers: int
    from_round: int = 0


WITHDRAWAL = Request(answers=0)


@dataclass
class _RequestState:
    """The state of a camera's request to one neighbour."""

    is_standing: bool = False
    answers: int = 0  # since the request was sent
    answered_lately: bool = False  # in the requester's present round
    next_round: int = 0  # the one after the latest that was heard


class Requester:
    """The side of the protocol that sends requests to a camera's neighbours."""

    def __init__(self, lockstep: bool) -> None:
        self._lockstep = lockstep
        self._asked: dict[str, _RequestState] = {}
        self._unasked: set[str] = set()  # who has answered in this round with no request

    def begin_round(self, round: int, neighbors: Collection[str]) -> dict[str, Request]:
        """Return the requests to send in a new round, by receiver."""
        requests = dict.fromkeys(self._unasked, WITHDRAWAL)
        self._unasked.clear()
        requests |= self.keep_only(neighbors)
        for name in neighbors:
            request = self._request_to(name, round)
            if request:
                requests[name] = request
        return requests

    def keep_only(self, neighbors: Collection[str]) -> dict[str, Request]:
        """Stop asking any other cameras, and return the withdrawals to send."""
        dropped = {name: self._asked.pop(name) for name in list(self._asked) if name not in neighbors}
        return {name: WITHDRAWAL for name, asked in dropped.items() if asked.is_standing}

    def on_answer(self, name: str, round: int) -> bool:
        """Record a candidate's action of that round, and return whether it was requested."""
        asked = self._asked.get(name)
        if asked is None:
            if not self._lockstep:  # in lockstep, the answer has only crossed our withdrawal
                self._unasked.add(name)
            return False
        asked.answers += 1
        asked.answered_lately = True
        asked.next_round = min(round + 1, _LAST_ROUND)
        return True

    def _request_to(self, name: str, round: int) -> Request | None:
        asked = self._asked.get(name)
        if asked is None:
            self._asked[name] = _RequestState()
            # A free-running neighbour's round begins somewhere within ours. So ask for its latest action and its
            # next, which is what a subscription would bring.
            return Request(answers=1, from_round=round) if self._lockstep else Request(answers=2)

        still_stands = asked.is_standing and asked.answered_lately and asked.answers < _RENEW_AFTER
        asked.answered_lately = False
        if still_stands:
            return None
        asked.is_standing, asked.answers = True, 0
        return Request(answers=STANDING, from_round=asked.next_round)


class Responder:
    """The side of the protocol that keeps count of the requests that a camera has received."""

    def __init__(self) -> None:
        self.owed: dict[str, int] = {}  # how many more actions each requester is to get; never 0
        self._round = -1  # of the latest action
        self._copies: Counter[str] = Counter()  # of that action, by receiver

    def on_action(self, round: int) -> list[str]:
        """Record that the camera has a new action, and return whom to send it to."""
        self._round = round
        self._copies.clear()
        requesters = list(self.owed)
        for name in requesters:
            self._count_answer(name)
        return requesters

    def on_request(self, name: str, request: Request) -> bool:
        """Record a request, and return whether to send the latest action at once."""
        if not request.answers:
            self.forget(name)
            return False
        self.owed[name] = request.answers
        answer_now = self._round >= request.from_round and self._copies[name] < MAX_COPIES
        if answer_now:
            self._count_answer(name)
        return answer_now

    def forget(self, name: str) -> None:
        """Cancel that camera's request."""
        self.owed.pop(name, None)

    def _count_answer(self, name: str) -> None:
        self._copies[name] += 1
        self.owed[name] -= 1
        if not self.owed[name]:
            del self.owed[name]
