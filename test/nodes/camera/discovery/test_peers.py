"""Who counts as a candidate."""

from anaconda_ros.coverage import Coverage
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.discovery.peers import Peers
from anaconda_ros.nodes.options import Options

from support.scenes import row

NEAR, ALSO_NEAR, FAR = (5.0, 0.0), (6.0, 0.0), (50.0, 0.0)


def new_peers(**first_guess):
    """The peers, and a function that gives the candidates after the next update."""
    site = row(0)
    agent = Agent(site.cameras[0], first_guess, site, Coverage(site), Options())
    peers = Peers(agent, period=1.0, now=0.0)
    return peers, lambda: peers.update_agent() or agent.candidates


def test_only_those_in_range_become_candidates_and_stay_so():
    peers, candidates = new_peers()
    peers.announced("b", NEAR, session=1, epoch=0, now=0)
    peers.announced("c", FAR, session=2, epoch=0, now=0)
    assert candidates() == {"b": NEAR}
    peers.announced("b", FAR, session=1, epoch=0, now=1)
    assert candidates() == {}


def test_the_site_files_cameras_must_give_signs_of_life_too():
    peers, candidates = new_peers(b=NEAR, c=NEAR)
    peers.heard_from("b", epoch=0, now=3)
    assert peers.drop_lost(since=2) == ["c"]
    assert candidates() == {"b": NEAR}


def test_a_twin_is_ignored_and_a_restart_is_taken_up():
    peers, candidates = new_peers()
    peers.announced("b", NEAR, session=1, epoch=0, now=0)
    peers.announced("b", ALSO_NEAR, session=2, epoch=0, now=2)
    assert candidates() == {"b": NEAR}
    peers.announced("b", ALSO_NEAR, session=2, epoch=0, now=4)
    assert candidates() == {"b": ALSO_NEAR}


def test_actions_keep_no_camera_that_has_stopped_announcing_itself():
    peers, _ = new_peers()
    peers.announced("b", NEAR, session=1, epoch=0, now=0)
    peers.heard_from("b", epoch=0, now=3)
    assert peers.drop_lost(since=2) == ["b"]


def test_a_robot_that_drives_off_loses_its_peers_before_its_next_round():
    peers, _ = new_peers(b=NEAR)
    peers.position = FAR
    assert peers.drop_lost(since=-1) == ["b"]


def test_one_that_is_dropped_again_and_again_while_it_speaks_is_named():
    peers, _ = new_peers()
    named = []
    for start in (0, 10, 20):
        peers.announced("b", NEAR, session=1, epoch=0, now=start)
        peers.heard_from("b", epoch=0, now=start + 8)
        assert peers.drop_lost(since=start + 1) == ["b"]
        named.append(peers.last_dropout[0])
    assert named == ["", "", "b"]
