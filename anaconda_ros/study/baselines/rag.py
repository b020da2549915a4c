"""RAG (Xu and Tzoumas, 2022), with each camera hearing its α nearest candidates.

In each round the undecided send their best gains. One that beats all its undecided neighbours commits, and sends its
action. Those that hear of an action work their gains out again.
"""

from typing import NamedTuple

from anaconda_ros.coverage import Objective
from anaconda_ros.policies.sizes import MESSAGE, NUMBER
from anaconda_ros.site import Site
from anaconda_ros.study.baselines.decisions import Decisions


class _Bid(NamedTuple):
    """An undecided camera's best action. Bids compare by gain, and in a tie the earlier camera wins."""

    gain: float
    precedence: int
    action: int


def rag(site: Site, objective: Objective) -> Decisions:
    run = Decisions(site, objective)
    run.heard = [_nearest(site, i) for i in range(len(site.cameras))]
    bids: dict[int, _Bid] = {}  # of the undecided
    with_news = list(range(len(site.cameras)))
    while bids or with_news:
        for i in with_news:
            gains = run.evaluate(i, known=run.heard[i])
            bids[i] = _Bid(float(gains.max()), -i, int(gains.argmax()))
        most_evaluations = max((len(run.actions[i]) for i in with_news), default=0)

        rivals = {i: [j for j in run.heard[i] if j in bids] for i in bids}
        winners = [i for i in bids if all(bids[i] > bids[j] for j in rivals[i])]
        run.commit({i: bids.pop(i).action for i in winners})

        winners_heard = {i: sum(j not in bids for j in rivals[i]) for i in bids}
        with_news = [i for i, count in winners_heard.items() if count]
        gains_sent = sum(map(len, rivals.values()))
        actions_sent = sum(winners_heard.values())
        run.accounts.messages += gains_sent + actions_sent
        run.accounts.actions_sent += actions_sent
        won = sum(MESSAGE + run.action_bytes(j) for i in bids for j in rivals[i] if j not in bids)
        run.accounts.bytes_sent += (MESSAGE + NUMBER) * gains_sent + won
        run.accounts.add_round(most_evaluations, transmissions=bool(gains_sent) + bool(actions_sent))
    return run


def _nearest(site: Site, i: int) -> list[int]:
    camera = site.cameras[i]
    by_distance = sorted((camera.distance(site.cameras[j].position), j) for j in site.candidates[i])
    return [j for _, j in by_distance[: camera.neighbors]]
