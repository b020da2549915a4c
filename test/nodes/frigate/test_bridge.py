"""What Frigate's messages and the cameras' actions come to, on a clock that the test turns."""

import math

import pytest

from anaconda_ros.nodes.frigate.bridge import MOST_EVENTS, Bridge, BridgeSettings
from anaconda_ros.nodes.frigate.sources import choose_sources
from anaconda_ros.nodes.health import ERROR, OK, Health
from anaconda_ros.site import Aim

from support.frigate import event, yard

EPOCH = 1.8e9
EAST, SOUTH = Aim(0, -45), Aim(90, -45)


class Bench:
    def __init__(self, site=None, online=True, **settings):
        site = site or yard()
        self.now, self.log = 100.0, []
        self.bridge = Bridge(site, choose_sources(site, [], [])[0], BridgeSettings(**settings), self.log.append)
        self.counts = self.bridge.counts
        self.bridge.on_connect(self.now)
        if online:
            self.say("door/detect/state", b"ON")
            self.say("mast/detect/state", b"ON")
            self.say("available", b"online")

    def say(self, topic, payload, retained=False):
        self.bridge.on_message(f"frigate/{topic}", payload, retained=retained, now=self.now, wall_time=EPOCH + self.now)

    def event(self, camera="door", age=0.1, **fields):
        self.say("events", event(camera, EPOCH + self.now - age, **fields))

    def point(self, aim, seconds):
        for _ in range(round(seconds / 0.25)):
            self.now += 0.25
            self.bridge.trackers["mast"].on_action(aim, self.now)

    def sees(self, camera="door"):
        places = self.bridge.detections(self.now).get(camera)
        return places and [(round(x, 2), round(y, 2)) for x, y in places]

    def health(self):
        health = Health("bridge")
        self.bridge.report(health, self.now)
        return health

    def problems(self):
        return "; ".join(self.health().problems)


@pytest.fixture
def bench():
    return Bench()


@pytest.mark.parametrize("last", [{"kind": "end"}, {"false_positive": True}, {"label": "cat"}])
def test_a_silent_object_stays_until_it_has_gone(bench, last):
    assert bench.sees() == []
    bench.event(kind="new")
    bench.now += 61
    assert bench.sees() == [(110, 200)]
    bench.event(**last)
    assert bench.sees() == []


def test_an_object_whose_end_is_lost_expires(bench):
    bench.event()
    bench.now += 76
    assert bench.sees() == [] and bench.counts["expired"] == 1


def test_labels_can_be_chosen():
    bench = Bench(labels={"cat"})
    bench.event(id="1")
    bench.event(id="2", label="cat")
    assert len(bench.sees()) == bench.counts["ignored"] == 1


def test_an_object_that_enters_a_private_zone_is_let_go():
    bench = Bench(yard(private=[(109, 199, 111, 201)]))
    bench.event(box=[0, 0, 100, 360])
    assert len(bench.sees()) == 1
    bench.event()
    assert bench.sees() == [] and bench.counts["private"] == 1
    assert not bench.log and not bench.problems()


def test_an_event_is_placed_by_the_aim_at_its_frame(bench):
    bench.point(EAST, 2)
    bench.point(Aim(20, -45), 1)
    bench.event("mast", age=1.5, stationary=True)
    assert bench.sees("mast") == [(10, 0)]


def test_an_event_waits_for_the_action_that_shows_that_the_camera_stood_still(bench):
    bench.point(SOUTH, 2)
    bench.now += 0.2
    bench.event("mast", id="stays")
    bench.event("mast", id="ends")
    bench.event("mast", id="ends", kind="end")
    assert bench.sees("mast") is None
    bench.point(SOUTH, 0.25)
    assert bench.sees("mast") == [(0, -10)]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ([EAST] * 8, [Aim(5, -45)]),  # it had set off, and not yet said so
        ([EAST] * 8, [None]),
        ([EAST] * 8 + [None] * 4, [None]),
        ([EAST] * 8 + [SOUTH], [SOUTH]),  # the picture may still be of the way there
        ([Aim(0.15 * k, -45) for k in range(8)], [Aim(1.2, -45)]),
        ([EAST] * 8, [Aim(0, -45, 1.1)]),
        ([], []),
    ],
)
def test_an_event_during_a_move_is_dropped(bench, before, after):
    for aim in before:
        bench.point(aim, 0.25)
    bench.now += 0.2
    bench.event("mast")
    for aim in after:
        bench.point(aim, 0.25)
    bench.now += 6
    bench.sees("mast")
    assert (bench.counts["aim_unknown"], bench.counts["placed"]) == (1, 0)


def test_reports_that_flicker_are_one_aim(bench):
    for pan in [179.95, -179.95] * 4:
        bench.point(Aim(pan, -45), 0.25)
    bench.event("mast")
    assert bench.sees("mast") == [(-10, -0.01)]


def test_a_stationary_object_stays_only_while_its_place_is_in_view(bench):
    bench.point(EAST, 2)
    bench.event("mast", stationary=True)
    bench.point(Aim(20, -45), 0.25)
    assert bench.sees("mast") is None
    bench.point(Aim(20, -45), 1)
    assert bench.sees("mast") == [(10, 0)]
    bench.point(SOUTH, 10)
    assert bench.sees("mast") == []
    bench.point(EAST, 2)
    assert bench.sees("mast") == []


def walk(bench, camera="door", start=-1.0, **fields):
    """Two events, 1 s and 1 m apart, of someone who crosses the picture's middle row from left to right."""
    for metres in (start, start + 1):
        bench.point(EAST, 1)
        middle = 640 + 640 * metres / math.sqrt(200)  # the row is as far away as its half is wide
        bench.event(camera, box=[middle - 20, 260, middle + 20, 360], **fields)


@pytest.mark.parametrize(("camera", "x", "y"), [("door", 110, 200), ("mast", 10, 0)])
def test_a_walker_goes_on_between_events_and_stops_when_the_next_is_overdue(bench, camera, x, y):
    bench.point(EAST, 1)
    walk(bench, camera)
    assert bench.sees(camera) == [(x, round(y - 0.1 - 0.25, 2))]  # the event's age, and half of the latency
    bench.point(EAST, 1)
    assert bench.sees(camera) == [(x, round(y - 1.35, 2))]
    bench.point(EAST, 2)
    assert bench.sees(camera) == [(x, y)]


def test_two_events_within_a_round_give_a_velocity(bench):
    bench.point(EAST, 2)
    for middle in (640 - 64 / math.sqrt(2), 640):
        bench.now += 0.5
        bench.event("mast", age=0, box=[middle - 20, 260, middle + 20, 360])
    bench.point(EAST, 0.25)
    assert bench.sees("mast") == [(10, -1)]


@pytest.mark.parametrize(
    ("first", "seconds", "stationary"),
    [(637, 0.2, False), (100, 0.2, False), (600, 1, True), (600, 0, False)],
    ids=["jitter", "another object", "stationary", "the same frame"],
)
def test_not_every_shift_is_a_walk(bench, first, seconds, stationary):
    bench.event(box=[first - 20, 260, first + 20, 360])
    bench.now += seconds
    bench.event(stationary=stationary)
    assert bench.sees() == [(110, 200)]


def test_a_walker_who_may_have_left_is_not_held_at_the_edge_while_frigate_waits_to_end_it(bench):
    walk(bench, start=12)
    bench.now += 3
    assert bench.sees() is None
    bench.now += 6  # no `end` has come, so it has stopped there
    assert bench.sees() == [(110, 187)]


def test_a_walker_is_not_carried_into_a_private_zone_nor_past_it():
    bench = Bench(yard(private=[(109, 199.3, 111, 199.5)]))
    walk(bench)
    assert bench.sees()
    for _ in range(12):
        bench.now += 0.5
        assert not bench.sees()


def test_nobody_is_not_said_before_frigate_can_have_told_of_a_new_view(bench):
    bench.point(EAST, 2)
    for _ in range(6):
        bench.point(SOUTH, 0.25)
        assert bench.sees("mast") is None
    bench.point(SOUTH, 0.25)
    assert bench.sees("mast") == []


def test_a_walker_has_no_double_after_a_turn(bench):
    bench.point(EAST, 2)
    bench.event("mast", id="before")
    bench.point(Aim(20, -45), 1.25)
    bench.event("mast", id="after")
    assert bench.sees("mast") == [(9.4, -3.42)]


@pytest.mark.parametrize(("ends", "expected"), [(False, [(0, -10)]), (True, [])])
def test_one_who_stands_is_found_although_the_only_event_came_as_the_camera_arrived(bench, ends, expected):
    bench.point(EAST, 2)
    bench.point(SOUTH, 0.5)
    bench.event("mast")
    bench.point(SOUTH, 4)
    assert bench.sees("mast") is None
    if ends:
        bench.event("mast", kind="end")
    bench.point(SOUTH, 3)
    assert bench.sees("mast") == expected


@pytest.mark.parametrize(("seconds", "brief"), [(1.5, 7), (1.75, 0)])
def test_a_camera_that_never_rests_long_enough_is_named(bench, seconds, brief):
    for aim in [EAST, SOUTH] * 4:
        bench.point(None, 0.5)
        bench.point(aim, seconds)
    assert bench.counts["brief_views"] == brief
    assert ("mast keeps turning away" in bench.problems() and "dwell to 1.5 s" in bench.problems()) == bool(brief)
    bench.point(SOUTH, 61)
    assert not bench.problems()


def test_a_short_view_is_not_too_brief_if_something_was_found_in_it(bench):
    for aim in [EAST, SOUTH] * 4:
        bench.point(aim, 1.25)
        bench.event("mast")
        assert bench.sees("mast")
    assert bench.counts["brief_views"] == 0


def test_a_camera_that_falls_silent_has_no_aim(bench):
    bench.point(EAST, 6)
    assert bench.sees("mast") == [] and bench.health().level == OK
    bench.now += 6
    assert bench.sees("mast") is None and "mast: no action arrives" in bench.problems()
    bench.point(EAST, 0.25)
    bench.event("mast", age=1)  # it may have been anywhere meanwhile
    assert bench.counts["aim_unknown"] == 1


@pytest.mark.parametrize("behind", [-3600, -4, 4, 3600])
def test_a_wrong_clock_is_allowed_for_and_named(bench, behind):
    bench.point(SOUTH, 6)
    bench.point(EAST, 2)
    for _ in range(3):
        bench.event("mast", age=behind + 0.3)
    assert bench.sees("mast") == [(10, 0)] and bench.counts["bad_time"] == 2
    assert bench.health().values["clock_behind"] == behind and "NTP" in bench.problems()


def test_one_odd_time_does_not_move_the_clock(bench):
    bench.point(EAST, 30)
    for age in (0.1, 0.1, -1000, 20, 0.1):
        bench.event("mast", age=age)
    assert (bench.counts["placed"], bench.counts["bad_time"]) == (3, 2) and "NTP" not in bench.problems()


def test_a_fixed_camera_needs_no_clock_but_takes_no_retained_event(bench):
    bench.say("events", event(), retained=True)
    assert bench.sees() == []
    bench.say("events", event())
    assert bench.sees() == [(110, 200)]


@pytest.mark.parametrize(
    ("topic", "off", "on"),
    [
        ("available", b"offline", b"online"),
        ("available", b"stopped", b"online"),
        ("door/detect/state", b"OFF", b"ON"),
        ("door/enabled/state", b"OFF", b"ON"),
        ("door/status/detect", b"offline", b"online"),
    ],
)
def test_nothing_is_said_while_frigate_cannot_see(bench, topic, off, on):
    bench.event()
    bench.say(topic, off)
    bench.point(EAST, 6)
    assert bench.sees() is None and "Frigate" in bench.problems()
    bench.say(topic, on)
    assert bench.sees() == [] and not bench.problems()


def test_a_lost_broker_takes_all_with_it(bench):
    bench.event()
    bench.bridge.on_disconnect()
    bench.bridge.on_connect(bench.now)
    assert bench.sees() is None
    bench.say("available", b"online")
    assert bench.sees() == []


def test_a_camera_that_frigate_lacks_is_not_said_to_see_nobody():
    bench = Bench(online=False)
    assert not bench.problems()
    bench.now += 6
    assert bench.health().level == ERROR and "--prefix" in bench.problems()
    bench.say("available", b"online")
    assert bench.sees() is None and "door, mast: Frigate has reported no such camera" in bench.problems()
    bench.event()
    assert bench.sees() == [(110, 200)]


def test_unknown_cameras_are_counted_and_named_once(bench):
    for name in ["shed\x1b", "shed\x1b", *map(str, range(100))]:
        bench.event(name)
    assert bench.counts["unknown_camera"] == 102 and len(bench.log) == 32
    assert sum("'shed'" in line for line in bench.log) == 1


@pytest.mark.parametrize("box", [[0, 0, 1400, 400], [0, 0, 400, 760]])
def test_a_box_outside_the_picture_shows_a_wrong_size(bench, box):
    bench.event(box=box)
    assert bench.sees() is None and "door: a box lies outside 1280x720" in bench.problems()


@pytest.mark.parametrize(
    ("box", "place"),
    [
        ([-3, 260, 64, 360], (110, 200 + 0.95 * math.sqrt(200))),  # the middle row is as far away as its half is wide
        ([1216, 260, 1283, 360], (110, 200 - 0.95 * math.sqrt(200))),
        ([620, -90, 660, 360], (110, 200)),
        ([620, 500, 660, 724], (100 + 10 * (1 - 9 / 16) / (1 + 9 / 16), 200)),
    ],
)
def test_a_box_may_overhang_any_edge(bench, box, place):
    bench.event(box=box)
    assert bench.sees() == [pytest.approx(place, abs=0.01)] and not bench.problems()


@pytest.mark.parametrize("camera", ["door", "mast"])
@pytest.mark.parametrize("fields", [{"box": None}, {"box": [0, 0, 1920, 400]}, {"padding": "x" * 2**18}], ids=list)
def test_a_dropped_event_is_not_nobody_until_its_object_ends(bench, camera, fields):
    other = {"door": "mast", "mast": "door"}[camera]
    bench.point(EAST, 2)
    bench.event(camera, **fields)
    bench.point(EAST, 10)
    assert (bench.sees(camera), bench.sees(other)) == (None, [])
    bench.event(camera, id="another", kind="end")
    assert bench.sees(camera) is None
    bench.event(camera, kind="end")
    assert bench.sees(camera) == []


def test_an_event_without_a_camera_may_hide_somebody_from_any_until_frigate_would_have_repeated_it(bench):
    bench.point(EAST, 2)
    bench.say("events", b'{"type": "new", "after": {"label": "person"}}')
    bench.point(EAST, 61)
    assert (bench.sees("door"), bench.sees("mast")) == (None, None)
    bench.point(EAST, 15)
    assert (bench.sees("door"), bench.sees("mast")) == ([], [])


def test_an_event_with_a_bad_time_is_not_nobody_until_the_camera_turns_away(bench):
    bench.point(EAST, 2)
    bench.event("mast", age=1000)
    assert bench.sees("mast") is None
    bench.point(SOUTH, 2)
    assert bench.sees("mast") == []


def test_a_stationary_box_that_is_never_placed_is_not_nobody(bench):
    bench.point(EAST, 2)
    bench.point(SOUTH, 0.5)
    bench.event("mast", stationary=True)
    bench.point(SOUTH, 10)
    assert bench.sees("mast") is None


def test_an_event_lost_in_a_flood_is_not_nobody(bench):
    for _ in range(MOST_EVENTS):
        bench.event("shed")
    assert bench.sees() == []
    bench.event()
    assert bench.sees() is None


@pytest.mark.parametrize("topic", ["state", "active"])
def test_frigates_own_tracker_is_warned_of(bench, topic):
    bench.say(f"mast/ptz_autotracker/{topic}", b"ON")
    assert "mast: Frigate's autotracker is on, and competes with us" in bench.problems()
    bench.say("mast/ptz_autotracker/state", b"OFF")
    assert not bench.problems()


BAD_FIELDS = {
    "box": [None, "abcd", [1, 2, 3], [1, 2, 3, "4"], [0, 0, 9, math.nan], [9, 0, 1, 9], [0, 0, 9, 10**400], [True] * 4],
    "frame_time": ["1", math.inf, -1],
    "camera": [None, [], "x" * 1000],
    "id": [7, {}],
    "label": [["person"]],
    "stationary": ["no"],
    "false_positive": [1],
}
BAD = [b"", b"{", b"\xff\xfe\x00", b"[]", b"null", b"[" * 100_000, b"9" * 9000, b'{"type": []}', b'{"type": "new"}']
BAD += [event(padding="x" * 2**18), event(kind="other"), event(box=[-9, 0, -1, 9]), event()[:-9]]
BAD += [event(**{name: value}) for name, values in BAD_FIELDS.items() for value in values]


@pytest.mark.parametrize("payload", BAD, ids=range(len(BAD)))
def test_a_malformed_event_is_counted_and_never_quoted(bench, payload):
    bench.say("events", payload)
    assert bench.counts["malformed"] == 1
    assert bench.sees() == (None if b"after" in payload else [])  # what is no event hides nobody
    assert "malformed" in bench.problems() and "Ada" not in bench.problems()


def test_a_flood_is_bounded_and_what_moves_comes_first(bench):
    for number in range(2000):
        moves = number == 300
        bench.event(id=str(number), stationary=not moves, box=[620, 0, 660, 360 if moves else 500])
    assert bench.counts["flooded"] == 2000 - MOST_EVENTS and bench.counts["too_many"] == MOST_EVENTS - 256
    assert len(bench.sees()) == 64 and bench.sees()[0] == (110, 200)
    bench.now += 1
    bench.event(id="300", kind="end")
    assert (110, 200) not in bench.sees()


def test_a_flood_of_large_events_or_of_waiting_ones_is_bounded(bench):
    for number in range(300):
        bench.event("mast", id=str(number))
    assert bench.counts["too_many"] == 300 - 256
    bench.now += 1
    for _ in range(30):
        bench.event(padding="x" * 200_000)
    assert bench.counts["flooded"] == 10
