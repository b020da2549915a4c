"""`meanfield` in the nodes: intents, and the footprints that they name."""

import json
import math
import signal
from array import array

import numpy as np
import pytest
from std_msgs.msg import Header

from anaconda_ros.coverage.probabilities import ActionProbabilities
from anaconda_ros.msg import CameraAction, Inclination, Intent, LinkMessage, Neighbors
from anaconda_ros.nodes.camera.links import fetching
from anaconda_ros.nodes.messages.checks import MalformedError
from anaconda_ros.nodes.messages.footprints import from_message, to_message
from anaconda_ros.nodes.messages.intents import key_of, read_intent, write_intent
from anaconda_ros.nodes.messages.qos import FROM_MANY
from anaconda_ros.policies.messages import NO_PLAN, ActionDistribution, FollowReport, Reports, Scan, TourReport
from anaconda_ros.site import Device, Disc
from anaconda_ros.site.footprint import is_same
from anaconda_ros.study import simulate

from support.fleet import after_rounds, alone, hold, riding, same_as_simulated
from support.ros import Healths
from support.scenes import guarded, mixed, row, saved

FOOTPRINTS = row(0).actions[0]
BOTH_KINDS = pytest.mark.parametrize("links", ["subscriptions", "requests"])
MEANFIELD = ["--policy", "meanfield,relay=4,deliberate=10"]


def extra(name, *actions):
    chances = ActionProbabilities(tuple(FOOTPRINTS[a] for a in actions), (64 // len(actions),) * len(actions))
    return Reports((ActionDistribution(name, (1.0, 2.0), 7, 0, chances),), progress=9)


def received(name, *actions):
    message = write_intent(Header(frame_id="map"), CameraAction(camera_id=name), extra(name, *actions))
    return read_intent(name, message, 0.0, frame="map", reader="a")


def keys(*actions):
    return sorted(key_of(FOOTPRINTS[a]) for a in actions)


def test_a_footprint_is_asked_for_once_however_many_name_it_and_again_if_it_is_lost():
    fetcher = fetching.FootprintFetcher()
    assert fetcher.on_intent("b", received("b", 0, 1)) == keys(0, 1)
    assert fetcher.on_intent("c", received("c", 1, 2)) == keys(2)
    fetcher.on_footprints([to_message(FOOTPRINTS[a]) for a in (0, 1, 5)])  # 2 is lost, and 5 was not asked for
    ((name, action),) = fetcher.take_readable().items()
    (report,) = action.extra.reports
    assert (name, action.extra.progress, fetcher.fetched) == ("b", 9, 2)
    assert (report.id, report.position, report.round, report.hops) == ("b", (1, 2), 7, 0)
    assert all(map(is_same, report.probabilities.footprints, FOOTPRINTS[:2]))

    fetcher.begin_round(["c"])
    assert fetcher.on_intent("c", received("c", 0, 1, 2, 5)) == keys(2, 5)


@pytest.mark.parametrize(
    "report",
    [
        ActionDistribution("c", (1.0, 2.0), 7, 1, ActionProbabilities.certain(FOOTPRINTS[0])),
        TourReport("b", (1.0, 2.0), 7, 0, ActionProbabilities.certain(FOOTPRINTS[0]), view=None, moves_in=0, age=0),
        TourReport("c", (1.0, 2.0), 7, 2, NO_PLAN, view=FOOTPRINTS[1], moves_in=None, age=3),
        FollowReport("b", (1.0, 2.0), 7, 0, NO_PLAN, None, None, 0, Scan(FOOTPRINTS[2], np.array([[1.0, 2, 3, 4]]))),
    ],
    ids=lambda report: type(report).__name__,
)
def test_each_kind_of_report_arrives_as_that_kind(report):
    message = write_intent(Header(frame_id="map"), CameraAction(camera_id="b"), Reports((report,)))
    intent = read_intent("b", message, 0.0, frame="map", reader="a")
    (arrived,) = intent.with_footprints({key_of(footprint): footprint for footprint in FOOTPRINTS}).extra.reports
    assert repr(arrived) == repr(report)  # since arrays do not compare with ==


def test_the_footprints_kept_are_bounded(monkeypatch):
    monkeypatch.setattr(fetching, "_MOST_KEPT", 2)
    fetcher = fetching.FootprintFetcher()
    for action, is_fetched in [(0, True), (1, True), (0, False), (2, True), (0, False), (1, True)]:
        assert fetcher.on_intent("b", received("b", action)) == keys(action) * is_fetched
        fetcher.on_footprints([to_message(FOOTPRINTS[action])])
        assert list(fetcher.take_readable()) == ["b"]


def test_only_the_footprints_of_the_latest_two_intents_are_supplied_and_three_times_at_most():
    supplier = fetching.FootprintServer()
    for action in range(3):
        supplier.on_intent(extra("b", action))
    assert [len(supplier.on_wanted("a", 2 * keys(0, 1, 2))) for _ in range(4)] == [2, 2, 2, 0]
    assert supplier.on_wanted("c", keys(2)) == [FOOTPRINTS[2]]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"camera_id": "../x"}, "not a valid ROS name"),
        ({"position": [math.nan, 0.0]}, "NaN"),
        ({"shares": array("B", [32, 32])}, "do not match its footprints"),
        ({"shares": array("B", [200])}, "do not sum to 64"),
        ({"camera_id": "c"}, "hop count"),
        ({"hops": 1}, "hop count"),
    ],
)
def test_a_malformed_inclination_is_refused(change, cause):
    sound = {"camera_id": "b", "footprints": [1], "shares": [64]}
    message = Intent(action=CameraAction(camera_id="b"), inclinations=[Inclination(**sound | change)])
    with pytest.raises(MalformedError, match=cause):
        read_intent("b", message, 0.0, frame="", reader="a")
    with pytest.raises(MalformedError, match="in the frame '', where ours is 'map'"):
        read_intent("b", message, 0.0, frame="map", reader="a")


@BOTH_KINDS
def test_lockstep_gives_the_aims_of_simulate(ros, tmp_path, links):
    site = mixed(1)
    run = ros.run(saved(site, tmp_path), *MEANFIELD, "--links", links, "--rounds", 40, "--processes", 2, "--json")
    assert run.wait() == 0, run.log
    expected = simulate(site, MEANFIELD[1], rounds=40)
    same_as_simulated(run.json(), expected)
    assert any(expected.moves.values())


@pytest.mark.slow
@BOTH_KINDS
def test_it_runs_beside_other_policies_and_links(ros, tmp_path, links):
    other = "requests" if links == "subscriptions" else "subscriptions"
    own = {"b": {"policy": "steady"}, "c": {"policy": "steady", "links": other}, "d": {"links": other}}
    (tmp_path / "p.yaml").write_text(json.dumps({f"/{name}/camera": {"ros__parameters": own[name]} for name in own}))
    site = saved(row(0, 0, 0, 0, fov=Disc(7, 4)), tmp_path)
    run = ros.run(site, *MEANFIELD, "--links", links, "--params-file", "p.yaml", "--rounds", 40, "--json")
    assert run.wait() == 0, run.log
    assert sorted(run.json()["aims"].values()) == [0, 1, 2, 3]
    assert [len(heard) for heard in run.json()["neighbors"].values()] == [3] * 4


@pytest.mark.slow
@BOTH_KINDS
def test_cameras_that_start_apart_agree_and_think_again_when_one_dies(ros, tmp_path, links):
    site = riding(guarded(), device=Device("sim://", dwell=0.3, moves_per_hour=10_000))
    ros.run(*alone(site, 0, tmp_path), *MEANFIELD, "--links", links, "--simulated-devices")
    health, intents = Healths(ros), ros.collect(Intent, "/a/intent")
    ros.until(lambda: health["a"]["action"] == "0" and intents and intents[-1].progress == 255)
    assert intents[-1].header.frame_id == "map" and intents[-1].header.stamp.sec
    b = ros.run(*alone(guarded(), 1, tmp_path), *MEANFIELD, "--links", links)
    ros.until(lambda: health["a"]["action"] == "1")
    after_rounds(ros, health, "a", 15)
    assert health["a"]["footprints_fetched"] == "1"

    hold(ros, "a")
    ros.until(lambda: [item.camera_id for item in intents[-1].inclinations] == ["b"])  # it promises no move
    hold(ros, "a", "--release")
    b.ask_to_end(signal.SIGKILL)
    ros.until(lambda: health["a"]["action"] == "0")


def test_a_neighbour_is_not_heard_until_it_has_sent_its_footprints_and_ours_come_in_single_packets(ros, tmp_path):
    site = row(0, 5)
    options = ["--policy", "meanfield,deliberate=9999", "--rate", 10, "--timeout", 60, "--only", "a"]
    ros.run(saved(site, tmp_path), *options, "--links", "requests")
    to_b, to_a = ros.collect(LinkMessage, "/b/inbox", FROM_MANY), ros.node.create_publisher(LinkMessage, "/a/inbox", 9)
    reports, intents = ros.collect(Neighbors, "/a/neighbors"), ros.collect(Intent, "/a/intent")
    intent = write_intent(Header(frame_id="map"), CameraAction(camera_id="b"), extra("b", 0, 1))
    ros.node.create_timer(0.1, lambda: to_a.publish(LinkMessage(camera_id="b", intent=[intent])))
    ros.until(lambda: intents and sum(list(message.wanted) == keys(0, 1) for message in to_b) > 3)
    assert not any(report.heard for report in reports)

    to_a.publish(LinkMessage(camera_id="b", footprints=[to_message(footprint) for footprint in FOOTPRINTS[:2]]))
    ros.until(lambda: reports[-1].heard == ["b"])

    named = intents[-1].inclinations[0].footprints
    to_a.publish(LinkMessage(camera_id="b", wanted=named))
    ros.until(lambda: sum(len(message.footprints) for message in to_b) == len(named) > 4)
    replies = [message.footprints for message in to_b if message.footprints]
    assert max(map(len, replies)) == 4
    assert {key_of(from_message(footprint)) for reply in replies for footprint in reply} == set(named)


@pytest.mark.slow
def test_a_run_that_ends_during_the_deliberation_says_so(ros, tmp_path):
    run = ros.run(saved(row(0, 5), tmp_path), *MEANFIELD, "--rounds", 3)
    assert run.wait() == 0 and run.log.count("the run ends while cameras are deliberating") == 1
