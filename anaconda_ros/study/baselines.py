"""The baselines in which each camera decides once: Sequential Greedy, DFS-SG and RAG."""

from collections.abc import Callable, Iterable
from itertools import zip_longest

import numpy as np

from anaconda_ros.coverage import Objective
from anaconda_ros.report import Accounts
from anaconda_ros.site import Site
from anaconda_ros.site.footprint import Array

_BATCH = 256


class Decisions:
    """A baseline's run: who decided what in which round, whom it heard, and what that cost."""

    def __init__(self, site: Site, objective: Objective) -> None:
        self.site = site
        self.aims = np.full(len(site.cameras), -1)
        self.rounds: list[list[int]] = []  # the cameras that decide in each
        self.values: list[float] = []  # f after each
        self.heard: list[list[int]] = [[] for _ in site.cameras]
        self.accounts = Accounts()
        self.notes: list[str] = []
        self._overlapping = objective.overlapping(site.actions)
        self._gains = [objective.gains(site.actions[k : k + _BATCH]) for k in range(0, len(self.aims), _BATCH)]

    def best(self, i: int, told_of: Callable[[int], bool]) -> tuple[int, float]:
        """Camera i's best action and its marginal gain, given those decided cameras that it was told of."""
        gains = self._marginal_gain(i, told_of)
        self.accounts.evaluations += len(gains)
        return int(gains.argmax()), float(gains.max())

    def commit(self, actions: dict[int, int]) -> None:
        """End a round in which these cameras take these actions. The score sees all; the cameras do not."""
        value = self.values[-1] if self.values else 0.0
        for i, action in actions.items():
            value += float(self._marginal_gain(i, lambda _: True)[action])
            self.aims[i] = action
        self.rounds.append(list(actions))
        self.values.append(value)

    def _marginal_gain(self, i: int, told_of: Callable[[int], bool]) -> Array:
        others = [j for j in self._overlapping[i] if self.aims[j] >= 0 and told_of(j)]
        heard = np.array([[self.site.actions[j][self.aims[j]] for j in others]], dtype=object)
        gains = self._gains[i // _BATCH].marginal_gain(heard, np.array([i % _BATCH]))
        return gains[0, : len(self.site.actions[i])]


Visit = tuple[int, int, int]  # a camera, who handed it the message (-1: nobody), and the hops that this took


def _sequential(run: Decisions, walks: list[list[Visit]]) -> Decisions:
    """Each walk carries one message, which gains an action at every camera. Walks run side by side."""
    part = {i: n for n, walk in enumerate(walks) for i, _, _ in walk}
    spent = [(0, 0)] * len(walks)
    for carried, visits in enumerate(zip_longest(*walks)):
        actions = {}
        for i, sender, hops in filter(None, visits):
            actions[i] = run.best(i, lambda j, own=part[i]: part[j] == own)[0]  # type: ignore[misc]
            run.heard[i] = [sender] if hops else []
            run.accounts.messages += hops
            run.accounts.actions_sent += hops * carried
            evaluations, transmissions = spent[part[i]]
            spent[part[i]] = evaluations + len(run.site.actions[i]), transmissions + hops * carried
        run.commit(actions)
        run.accounts.paths.append([spent[part[i]] for i in actions])
    return run


def greedy(site: Site, objective: Objective) -> Decisions:
    """Sequential Greedy (Fisher et al., 1978) in the site's order, as if each camera could reach the next."""
    return _sequential(Decisions(site, objective), [[(i, i - 1, min(i, 1)) for i in range(len(site.cameras))]])


def dfs_sg(site: Site, objective: Objective) -> Decisions:
    """DFS-SG (Konda et al., 2022): Sequential Greedy along a depth-first walk, with links taken both ways."""
    import networkx as nx

    graph = nx.empty_graph(len(site.cameras))
    links = {(min(i, j), max(i, j)) for i, others in enumerate(site.candidates) for j in others}
    graph.add_edges_from(sorted(links))
    walks: list[list[Visit]] = []
    hops = 0
    for sender, i, kind in nx.dfs_labeled_edges(graph):
        hops += kind in ("forward", "reverse")
        if kind == "forward":
            if sender == i:
                walks.append([])
            walks[-1].append((i, sender, hops if sender != i else 0))
            hops = 0
    run = Decisions(site, objective)
    if len(walks) > 1:
        run.notes.append(f"the network is disconnected: DFS-SG ran each of its {len(walks)} parts alone")
    return _sequential(run, walks)


def rag(site: Site, objective: Objective) -> Decisions:
    """RAG (Xu and Tzoumas, 2022), with each camera hearing its α nearest candidates.

    The undecided send their best gains. One that beats all its undecided neighbours commits, and sends its action.
    """
    run = Decisions(site, objective)
    for i, camera in enumerate(site.cameras):
        by_distance = sorted((camera.distance(site.cameras[j].position), j) for j in site.candidates[i])
        run.heard[i] = [j for _, j in by_distance[: camera.neighbors]]
    best: dict[int, tuple[int, float]] = {}  # of the undecided
    informed: Iterable[int] = range(len(site.cameras))
    while (run.aims < 0).any():
        best |= {i: run.best(i, run.heard[i].__contains__) for i in informed}
        slowest = max((len(site.actions[i]) for i in informed), default=0)
        rivals = {i: [j for j in run.heard[i] if j in best] for i in best}
        winners = [i for i in best if all((best[i][1], -i) > (best[j][1], -j) for j in rivals[i])]
        run.commit({i: best.pop(i)[0] for i in winners})
        news = {i: sum(j not in best for j in rivals[i]) for i in best}
        informed = [i for i, count in news.items() if count]
        gains_sent, actions_sent = sum(map(len, rivals.values())), sum(news.values())
        run.accounts.messages += gains_sent + actions_sent
        run.accounts.actions_sent += actions_sent
        run.accounts.add_round(slowest, bool(gains_sent) + bool(actions_sent))
    return run


BASELINES = {"greedy": greedy, "dfs-sg": dfs_sg, "rag": rag}
