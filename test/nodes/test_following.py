"""`follow` in the nodes: played tracks, detections as input, and an operator's "look here"."""

import math
from array import array
from dataclasses import replace

import pytest
import shapely
from geometry_msgs.msg import Point, PointStamped, Pose, PoseArray
from std_srvs.srv import SetBool
from visualization_msgs.msg import MarkerArray

from anaconda_ros.msg import CameraAction, Inclination, Intent, Look, Scan
from anaconda_ros.nodes.health import WORLD
from anaconda_ros.nodes.messages.checks import MalformedError
from anaconda_ros.nodes.messages.intents import read_intent
from anaconda_ros.nodes.messages.qos import COMMANDS
from anaconda_ros.site import Device, Disc, Target, Zone
from anaconda_ros.srv import LookAt
from anaconda_ros.study import Detector, load_tracks, simulate

from support.fleet import QUICK, flood_until_counted, hold, riding, same_as_simulated
from support.ros import Healths
from support.scenes import row, saved
from support.walks import circling, saved_tracks, standing

GARDEN = Zone(shapely.box(-1, -13.5, 1, -12.5), 0, private=True)


@pytest.mark.parametrize("links", [pytest.param("subscriptions", marks=pytest.mark.slow), "requests"])
def test_lockstep_gives_the_aims_and_the_score_of_simulate(ros, tmp_path, links):
    site, tracks = row(-3, 0, 3, neighbors=1), saved_tracks(circling(radius=11, speed=2, seconds=30), tmp_path)
    flags = "--policy", "follow", "--tracks", tracks, "--noise", 0.1, "--false-alarms", 0.2, "--rounds", 60
    run = ros.run(saved(site, tmp_path), *flags, "--links", links, "--processes", 2, "--json")
    assert run.wait() == 0, run.log
    expected = simulate(site, "follow", rounds=60, tracks=load_tracks(tracks), detector=Detector(0.1, 0, 0.2))
    same_as_simulated(run.json(), expected)
    assert run.json()["following"] == expected.to_json()["following"] and expected.following.in_view > 0.5


@pytest.mark.parametrize("targets", [[0, 0, 0], [math.nan, 0, 0, 0], [0, 0, math.nan, 0], [0, 0, 1e9, 0]])
def test_a_malformed_scan_is_refused(targets):
    inclination = Inclination(camera_id="b", scan=[Scan(view=1, targets=array("f", targets))])
    with pytest.raises(MalformedError, match="a scan"):
        read_intent(
            "b", Intent(action=CameraAction(camera_id="b"), inclinations=[inclination]), 0, frame="", reader="a"
        )


@pytest.mark.slow
def test_a_simulated_motor_stays_on_a_played_target_and_rviz_shows_it(ros, tmp_path):
    site = row(0, fov=Disc(7, 2), device=Device("sim://", dwell=0.2, moves_per_hour=36000))
    tracks = saved_tracks(standing((-7, 0), (25, 0)), tmp_path)
    ros.run(saved(site, tmp_path), "--policy", "follow", "--rate", 10, "--simulated-devices", "--tracks", tracks)
    actions, markers = ros.collect(CameraAction, "/a/action"), ros.collect(MarkerArray, "/markers")
    ros.until(lambda: markers and [message.action for message in actions[-30:]] == [1] * 30)  # a tour dwells for 10

    def shown(name):
        return [point.x for marker in markers[-1].markers if marker.ns == name for point in marker.points]

    ros.until(lambda: (shown("tracks_seen"), shown("tracks_unseen")) == ([-7], [25]))


@pytest.mark.slow
def test_detections_are_input(ros, tmp_path):
    ros.run(saved(replace(row(0), zones=(GARDEN,)), tmp_path), *QUICK, "--policy", "follow", "--only", "a")
    health, intents = Healths(ros), ros.collect(Intent, "/a/intent")
    publisher = ros.node.create_publisher(PoseArray, "/a/detections", 500)

    def send(*places, frame="map", age=0):
        message = PoseArray(poses=[Pose(position=Point(x=float(x), y=float(y))) for x, y in places])
        message.header.frame_id, message.header.stamp = frame, ros.node.get_clock().now().to_msg()
        message.header.stamp.sec -= age
        publisher.publish(message)

    def keep_sending(until, *places, **keys):
        ros.repeat(lambda: send(*places, **keys), until)

    def counted(key):
        return lambda: health.count("a", key)

    def told():
        return [list(scan.targets[:2]) for intent in intents for scan in intent.inclinations[0].scan]

    keep_sending(counted("malformed"), (1, 1), frame="odom")
    keep_sending(counted("detections_stale"), (1, 1), age=5)
    assert not told()
    keep_sending(lambda: counted("detections_invalid")() and told(), (0, -13), (math.nan, 0), (-13, 0))
    assert counted("detections_private")() and {tuple(place) for place in told()} == {(-13, 0)}
    keep_sending(lambda: health["a"]["action"] == "4", (-13, 0))
    keep_sending(lambda: [-12, 0] in told(), (-12, 0), frame="/map")

    def longest_scan():
        return max(len(scan.targets) for intent in intents for scan in intent.inclinations[0].scan)

    too_many = [(n / 100, 0) for n in range(300)]
    keep_sending(lambda: counted("detections_excess")() and longest_scan() >= 4 * 32, *too_many)
    assert longest_scan() == 4 * 32
    flood_until_counted(ros, health, publisher, PoseArray())


@pytest.mark.slow
def test_an_operator_sends_the_nearest_free_camera_and_the_other_covers_for_it(ros, tmp_path):
    targets = Target((13, 0), 10), Target((-13, 0), 3)
    site = replace(row(0, 0.5, fov=Disc(7, 4)), ground_weight=0, targets=targets, zones=(GARDEN,))
    run = ros.run(saved(site, tmp_path), *QUICK)
    health, client = all_listening(ros, 2), ros.node.create_client(LookAt, "/look_at")

    def aims():
        return [health[name]["action"] for name in "ab"]

    def look(x, y, seconds=0.0):
        call = client.call_async(LookAt.Request(point=PointStamped(point=Point(x=x, y=y)), seconds=seconds))
        ros.until(call.done)
        return call.result()

    ros.until(lambda: client.service_is_ready() and sorted(aims()) == ["0", "2"])
    east = "ab"[aims().index("0")]
    other = "b" if east == "a" else "a"
    assert [look(0.0, -13.0).message, look(99.0, 0.0).success] == ["(0.0, -13.0) is in a private zone", False]

    north = {"a": -1.0, "b": 1.0}[east], 10.0  # nearer to the one that looks east
    assert look(*north, seconds=600.0).camera_id == east
    ros.until(lambda: (health[east]["action"], health[other]["action"]) == ("1", "0"))
    assert look(*north, seconds=0.5).camera_id == east  # this order replaces the first, and soon runs out
    ros.until(lambda: health[east]["action"] != "1")

    hold(ros, east)
    clicks = ros.node.create_publisher(PointStamped, "/clicked_point", 1)
    ros.until(clicks.get_subscription_count)
    clicks.publish(PointStamped(point=Point(x=north[0], y=north[1])))
    ros.until(lambda: health[other]["action"] == "1")
    ros.until(lambda: f"{east} has not turned to ({north[0]}, 10.0); {other} is asked instead" in run.log)


def ask(ros, x, y, seconds=600.0):
    """The camera that the world node sends there."""
    return ros.call(LookAt, "/look_at", point=PointStamped(point=Point(x=x, y=y)), seconds=seconds).camera_id


def all_listening(ros, count):
    """The diagnostics, once the world node and so many cameras hear each other."""
    health = Healths(ros)
    ros.until(lambda: health[WORLD]["cameras"] == str(count) and len(ros.listeners("/looking")) == count)
    return health


@pytest.mark.slow
def test_a_camera_that_is_bound_for_the_point_but_never_arrives_is_relieved(ros, tmp_path):
    site = row(0, 0.5, fov=Disc(7, 4), device=Device("sim://?speed=360", dwell=0.2, moves_per_hour=36000))
    site = replace(site, ground_weight=0, targets=(Target((0, 13)), Target((-13, 0))))
    site = riding(site, device=Device("sim://?speed=360", dwell=600))
    run = ros.run(saved(site, tmp_path), *QUICK, "--simulated-devices")
    health = all_listening(ros, 2)
    ros.until(lambda: health["a"]["action"] in ("1", "2", "3") and health["a"]["device"] == "resting")  # dwelling
    y, action = (12.0, "1") if health["a"]["action"] == "3" else (-12.0, "3")

    assert ask(ros, -1.0, y, seconds=0.5) == "a"
    ros.until(lambda: f"the look at (-1.0, {y}) has ended, and no camera saw it" in run.log)

    assert ask(ros, -1.0, y) == "a"
    ros.until(lambda: f"a has not arrived at (-1.0, {y}); b is asked instead" in run.log)
    ros.until(lambda: health["b"]["action"] == action and not health["a"].get("looking_at"))


@pytest.mark.slow
def test_a_look_outlives_a_camera_that_stops_or_is_turned_away(ros, tmp_path):
    site = saved(row(0, 0.5, 1, 1.5, fov=Disc(7, 4)), tmp_path)
    mortal = ros.run(site, *QUICK, "--only", "a,b")
    ros.run(site, *QUICK, "--only", "c,d")
    world = ros.run(site, *QUICK, "--world-only")
    orders = ros.node.create_publisher(Look, "/looking", COMMANDS)
    health = all_listening(ros, 4)
    ros.until(lambda: orders.get_subscription_count() == 4)

    def is_looking(name):
        return health[name].get("looking_at") == "-1,12" and health[name]["action"] == "1"

    assert ask(ros, -1.0, 12.0) == "a"
    ros.until(lambda: is_looking("a"))
    mortal.ask_to_end()
    ros.until(lambda: is_looking("c"))
    assert "a has stopped, and cannot look at (-1.0, 12.0)" in world.log

    orders.publish(Look(camera_id="c", position=[0.0, -12.0], seconds=600.0))  # behind the world node's back
    ros.until(lambda: is_looking("d"))
    ros.until(lambda: "c has turned away from (-1.0, 12.0); d is asked instead" in world.log)


@pytest.mark.slow
def test_a_new_look_replaces_the_order_for_its_place_and_passes_on_another(ros, tmp_path):
    site = replace(row(0, 4, fov=Disc(7, 4)), ground_weight=0, targets=(Target((13, 0)), Target((-13, 0))))
    run = ros.run(saved(site, tmp_path), *QUICK)
    health = all_listening(ros, 2)

    def places():
        return [health[name].get("looking_at") for name in "ab"]

    ros.until(lambda: health["a"]["action"] in ("0", "2"))
    ros.call(SetBool, "/a/hold", data=True)
    assert ask(ros, 1.0, 12.0) == "a"
    ros.until(lambda: places() == [None, "1,12"])
    ros.call(SetBool, "/a/hold", data=False)
    assert ask(ros, 1.2, 12.0) == "a"  # two clicks never hit quite the same point
    ros.until(lambda: places() == ["1.2,12", None])

    assert ask(ros, -13.0, 0.0) == "a"  # which b cannot see
    ros.until(lambda: places() == ["-13,0", "1.2,12"])
    assert ask(ros, 17.0, 0.0) == "b"  # and now no camera is free
    ros.until(lambda: "b has a newer order, and no longer looks at (1.2, 12.0); no other camera" in run.log)
