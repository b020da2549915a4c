"""Sequential Greedy (Fisher et al., 1978), and DFS-SG (Konda et al., 2022), which runs it over a network.

One message goes from camera to camera. Each takes its best action given all that the message holds, and adds its own.
"""

from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage import Objective
from anaconda_ros.policies import Team
from anaconda_ros.policies.shared.prior import crowding_penalty
from anaconda_ros.policies.sizes import MESSAGE
from anaconda_ros.site import Site
from anaconda_ros.site.view import NO_ACTION
from anaconda_ros.study.baselines.decisions import Decisions


class _Visit(NamedTuple):
    """The first arrival of the message at a camera."""

    camera: int
    sender: int | None  # who handed it over; None for the camera that starts it
    hops: int  # since the last camera that decided


def greedy(site: Site, objective: Objective) -> Decisions:
    """Sequential Greedy in the site's order, as if each camera could reach the next."""
    walk = [_Visit(0, None, 0), *(_Visit(i, i - 1, 1) for i in range(1, len(site.cameras)))]
    return _decide_along([walk], site, objective, prior=False, charge_actions=True)


def dfs_sg(
    site: Site, objective: Objective, prior: bool = False, shortest_paths: bool = False, charge_actions: bool = True
) -> Decisions:
    """Sequential Greedy along a depth-first walk, with links taken both ways. The defaults are the paper's model.

    With `prior`, cameras get the position prior of `steady`. With `shortest_paths`, the message takes the fewest hops
    to the next camera, and does not go back the way it came. Without `charge_actions`, a hop takes one τc however many
    actions the message holds.
    """
    walks = _depth_first_walks(site, shortest_paths)
    run = _decide_along(walks, site, objective, prior, charge_actions)
    if len(walks) > 1:
        run.notes.append(f"the network is disconnected: DFS-SG ran each of its {len(walks)} parts alone")
    return run


def _depth_first_walks(site: Site, shortest_paths: bool) -> list[list[_Visit]]:
    """Return a walk for each connected part of the network."""
    import networkx as nx  # slow to import

    graph = nx.empty_graph(len(site.cameras))
    links = {(min(i, j), max(i, j)) for i, others in enumerate(site.candidates) for j in others}
    graph.add_edges_from(sorted(links))

    walks: list[list[_Visit]] = []
    hops_back = 0
    for sender, camera, direction in nx.dfs_labeled_edges(graph):
        if direction == "reverse":
            hops_back += 1
        elif direction == "forward":
            if sender == camera:  # networkx's mark for the start of a part
                walks.append([_Visit(camera, None, 0)])
            elif shortest_paths:
                path = nx.shortest_path(graph, walks[-1][-1].camera, camera)
                walks[-1].append(_Visit(camera, path[-2], len(path) - 1))
            else:
                walks[-1].append(_Visit(camera, sender, hops_back + 1))
            hops_back = 0
    return walks


def _decide_along(
    walks: list[list[_Visit]], site: Site, objective: Objective, prior: bool, charge_actions: bool
) -> Decisions:
    """The walks run side by side, one camera of each in a round."""
    run = Decisions(site, objective)
    members = [{visit.camera for visit in walk} for walk in walks]
    evaluations, transmissions = [0] * len(walks), [0] * len(walks)  # one after another, along each walk
    message_bytes = [MESSAGE] * len(walks)
    for carried, visits in enumerate(zip_longest(*walks)):  # the message holds one action for each earlier round
        under_way = {part: visit for part, visit in enumerate(visits) if visit}
        actions = {}
        for part, (camera, sender, hops) in under_way.items():
            gains = run.evaluate(camera, known=members[part])
            if prior:
                gains = gains * np.exp(-_penalty(run, objective, camera))
            actions[camera] = int(gains.argmax())

            run.heard[camera] = [] if sender is None else [sender]
            run.accounts.messages += hops
            run.accounts.actions_sent += hops * carried
            run.accounts.bytes_sent += hops * message_bytes[part]
            evaluations[part] += len(gains)
            transmissions[part] += hops * carried if charge_actions else hops
        run.commit(actions)
        for part, visit in under_way.items():
            message_bytes[part] += run.action_bytes(visit.camera)
        run.accounts.paths.append([(evaluations[part], transmissions[part]) for part in under_way])
    return run


def _penalty(run: Decisions, objective: Objective, i: int) -> Floats:
    """The position prior on camera i's actions. Only candidates that have yet to decide need guessing at."""
    site = run.site
    undecided = [site.cameras[j] for j in site.candidates[i] if run.aims[j] == NO_ACTION]
    candidates = {other.id: other.position for other in undecided}
    team = Team([site.cameras[i]], [candidates], objective.gains([run.actions[i]]), seed=0)
    penalty: Floats = crowding_penalty(team, team.present)[0]
    return penalty
