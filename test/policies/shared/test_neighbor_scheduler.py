"""Whom a camera listens to, with one slot."""

import numpy as np

from anaconda_ros.policies.shared.neighbor_scheduler import NeighborScheduler

from support.rounds import objects, team_of
from support.scenes import row

SITE = row(0, 14, 100, neighbors=1)
OVERLAPPING, APART = SITE.actions[1][4], SITE.actions[2][0]  # with the camera's action 0


def scheduler_for(**distances):
    return NeighborScheduler(team_of(SITE, **{name: (float(x), 0.0) for name, x in distances.items()}))


def listened(scheduler, rounds, silent="", news=False, says=None):
    """The name that it hears in each round, as one text. `says` gives those whose footprint is new each time."""
    names = ""
    for _ in range(rounds):
        listen = scheduler.choose()
        name = scheduler.team.names[0, listen[0, 0]]
        heard = None if name in silent else (says or {}).get(name, APART)
        changed = np.array([[name in (says or {})]])
        scheduler.measure_overlaps(listen, objects(heard), changed, np.array([0]))
        scheduler.update(listen, objects(heard), np.array([news]))
        names += name
    return names


def test_it_hears_everyone_once_and_the_nearest_first():
    names = listened(scheduler_for(b=12, c=4, d=8), 3)
    assert names == "cdb"


def test_a_candidate_that_overlaps_is_heard_more_than_one_as_near_that_does_not():
    names = listened(scheduler_for(b=27, c=27, d=27), 90, news=True, says={"b": APART, "c": OVERLAPPING, "d": APART})
    assert names.count("c") > 4 * names.count("b") > 0


def test_in_a_quiet_network_it_seldom_changes_its_subscription_but_hears_all_in_the_end():
    scheduler = scheduler_for(b=8, c=9)
    listened(scheduler, 100)
    names = listened(scheduler, 1000)
    assert 2 <= names.count("bc") + names.count("cb") <= 10


def test_news_makes_it_go_round_again():
    scheduler = scheduler_for(b=8, c=9)
    listened(scheduler, 100)
    assert set(listened(scheduler, 3, news=True)) == {"b", "c"}


def test_a_candidate_that_has_changed_is_heard_at_once():
    scheduler = scheduler_for(b=8, c=9)
    other = {"b": "c", "c": "b"}[listened(scheduler, 100)[-1]]
    scheduler.candidate_changed(0, scheduler.team.columns[0][other], new=False)
    assert listened(scheduler, 1) == other


def test_a_new_subscription_gets_twelve_more_rounds_to_deliver():
    assert listened(scheduler_for(b=8, c=9), 14, silent="b") == "b" * (1 + 12) + "c"


def test_a_lost_message_is_asked_for_again():
    scheduler = scheduler_for(b=1, c=9)
    listened(scheduler, 100)
    scheduler.candidate_changed(0, 0, new=False)
    assert listened(scheduler, 1) == "b"  # it has answered, so the wait for a first message is over
    scheduler.candidate_changed(0, 0, new=False)
    scheduler.candidate_changed(0, 1, new=False)
    assert listened(scheduler, 2, silent="b") == "bb"
