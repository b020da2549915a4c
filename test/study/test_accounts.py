"""What messages and fetched footprints are charged, by hand and against ROS's serialisation."""

from dataclasses import replace

import pytest
from rclpy.serialization import serialize_message
from std_msgs.msg import Header

from anaconda_ros.coverage import Coverage
from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.nodes.messages.actions import write_action
from anaconda_ros.nodes.messages.data import write_data
from anaconda_ros.nodes.messages.intents import write_intent
from anaconda_ros.policies import Anaconda
from anaconda_ros.policies.messages import ActionDistribution, Reports
from anaconda_ros.policies.registry import find_policy
from anaconda_ros.policies.sizes import MESSAGE, extra_size, footprint_bytes
from anaconda_ros.report import load_results, write_results
from anaconda_ros.site import Disc, paper_scene
from anaconda_ros.site.view import View
from anaconda_ros.study import simulate
from anaconda_ros.study.fetching import FootprintCache
from anaconda_ros.study.network import Network

from support.rounds import spent
from support.scenes import campus, row

DISC = 24 + 32 * 8 + 2  # bytes of a footprint with 32 vertices


class Talkative(Anaconda):
    extras_type = bytes

    def choose(self, round):
        return replace(super().choose(round), extras=[bytes(700)] * len(self.team))


@pytest.mark.parametrize("site", [paper_scene(0, 12), campus()], ids=["discs", "ptz"])
@pytest.mark.parametrize("policy", ["anaconda", "steady,relay=4", "meanfield,relay=4", "tour", Talkative])
def test_the_bytes_charged_are_within_a_tenth_of_the_real_messages(site, policy):
    network = Network(site, Coverage(site), find_policy(policy) if isinstance(policy, str) else policy, None, 0)
    for round in range(6):
        network.step(round)
    sent = network._arriving
    for n, camera in enumerate(site.cameras):
        footprint, extra = sent.footprints[n], None if sent.extras is None else sent.extras[n]
        view = View(position=camera.position, action=0, aim=camera.aims[0], footprint=footprint)
        message = write_action(name="cam_007", round=5, epoch=0, view=view, bound_for=None, extra=extra)
        if isinstance(extra, Reports):
            message = write_intent(Header(frame_id="map"), message, extra)
        if isinstance(extra, bytes):
            message = write_data(Header(frame_id="map"), message, extra)
        charged = MESSAGE + footprint_bytes(footprint) + extra_size(extra).bytes
        assert charged == pytest.approx(len(serialize_message(message)), rel=0.1)


def test_meanfield_pays_for_its_distribution_each_round_and_for_each_footprint_once():
    site = row(0, 5, fov=Disc(7, 1))
    first, third = (simulate(site, "meanfield", rounds=rounds) for rounds in (1, 3))
    # Each hears an action with a distribution, and then asks for one footprint: 2 + 1 + 1 transmissions in a row.
    assert spent(first) == (0, 2 + 4, 2 * 2 + 2, 4000)
    assert spent(third) == (2 * 2, 6 + 4, 6 + 8, 8000 + 2)
    message, fetch = 68 + DISC + 24 + 60 + 9, (68 + 8) + (68 + DISC)
    assert (first.accounts.bytes_sent, third.accounts.bytes_sent) == (2 * (message + fetch), 2 * (3 * message + fetch))


def test_a_users_bytes_are_counted_for_each_listener_and_as_actions():
    accounts = simulate(row(0, 5, fov=Disc(7, 1)), Talkative, rounds=1).accounts
    assert accounts.bytes_sent == 2 * (68 + DISC + 24 + 700)
    assert (accounts.messages, accounts.actions_sent) == (2, 2 * (1 + 3))
    assert accounts.decision_time(tau_f=0, tau_c=1) == [1 + 3]


def test_the_others_pay_in_bytes_too():
    site = row(0, 5, 10, fov=Disc(7, 1), range=6)
    assert simulate(site, "anaconda-nearest", rounds=5).accounts.bytes_sent == 5 * 4 * (68 + DISC)
    assert simulate(site, "dfs-sg").accounts.bytes_sent == (68 + DISC) + (68 + 2 * DISC)
    rag = simulate(site, "rag").accounts
    assert rag.bytes_sent == (rag.messages - rag.actions_sent) * (68 + 8) + rag.actions_sent * (68 + DISC)


def test_a_message_is_unreadable_until_its_footprints_have_come():
    footprints = row(0).actions[0]

    def extra(*actions):
        chances = ActionProbabilities(tuple(footprints[a] for a in actions), (64 // len(actions),) * len(actions))
        return Reports((ActionDistribution("b", (0, 0), 0, 0, chances), ActionDistribution("a", (0, 0), 0, 1, ours)))

    ours, fetched = ActionProbabilities((footprints[7],), (64,)), FootprintCache("a", delay=1)
    assert fetched.read(1, extra(0, 1), 0, True, False)[:3] == (False, 1, 0)
    assert fetched.read(1, extra(0, 1), 1, False, True)[:3] == (False, 2, 2)
    assert fetched.read(1, extra(0, 1), 2, False, False)[:3] == (False, 2, 2)
    assert [fetched.read(1, extra(1), round, False, False)[:3] for round in (3, 4)] == [(False, 0, 0), (True, 0, 0)]


def test_bytes_are_stored_and_none_are_made_up_for_results_without_them(tmp_path):
    result = simulate(row(0, 5), "meanfield", rounds=3)
    write_results(tmp_path, result)
    assert load_results(tmp_path).accounts == result.accounts
    assert "bytes_sent" not in replace(result, accounts=replace(result.accounts, bytes_sent=0)).to_json()["accounts"]
