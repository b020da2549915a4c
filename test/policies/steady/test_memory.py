"""What `steady` remembers, first-hand and second-hand."""

import numpy as np

from anaconda_ros.policies import Inbox
from anaconda_ros.policies.messages import ExtraActions, Relayed
from anaconda_ros.policies.steady.memory import ActionMemory
from anaconda_ros.site import Footprint

from support.rounds import objects, team_of
from support.scenes import row

SITE = row(0, 5, 10)
B, C = SITE.actions[1], SITE.actions[2]


def new_memory():
    return ActionMemory(team_of(SITE, b=(5.0, 0.0), c=(10.0, 0.0)))


def hear(memory, name, footprint, extra=None, rehearsing=False):
    """Whether the camera now knows otherwise."""
    listen = np.array([[memory.team.columns[0][name]]])
    return memory.take(listen, Inbox(objects(footprint), objects(extra) if extra else None), rehearsing).cameras[0]


def relaying(name, footprint, age=0):
    return ExtraActions(relayed=(Relayed(name, footprint, age),))


def known(memory):
    return set(memory.known(np.array([0]))[0]) - {None}


def test_only_another_shape_is_news():
    memory = new_memory()
    news = [hear(memory, "b", footprint) for footprint in (B[0], B[0], Footprint(B[0].shape), None, B[1])]
    assert news == [True, False, False, False, True]


def test_a_neighbour_is_forgotten_after_sixteen_silences_in_a_row():
    memory = new_memory()
    for footprint in [B[0], *[None] * 15, B[0], *[None] * 15]:
        hear(memory, "b", footprint)
        assert known(memory) == {B[0]}
    assert hear(memory, "b", None)
    assert known(memory) == set()


def test_the_youngest_report_of_a_camera_holds():
    memory = new_memory()
    hear(memory, "c", C[0])
    hear(memory, "b", B[0], relaying("c", C[1], age=5))
    assert known(memory) == {B[0], C[0]}
    hear(memory, "b", B[0], relaying("c", C[2], age=0))
    assert known(memory) == {B[0], C[2]}


def test_each_message_replaces_what_its_sender_relayed():
    memory = new_memory()
    hear(memory, "b", B[0], relaying("far", C[0]))
    assert known(memory) == {B[0], C[0]}
    assert hear(memory, "b", B[0])
    assert known(memory) == {B[0]}


def test_its_own_action_relayed_back_is_ignored():
    memory = new_memory()
    hear(memory, "b", B[0], relaying("a", SITE.actions[0][0]))
    assert known(memory) == {B[0]}


def test_word_of_a_candidate_that_has_left_is_dropped():
    memory = new_memory()
    hear(memory, "b", B[0], relaying("c", C[0]))
    memory.candidate_changed(0, memory.team._remove(0, "c"))
    assert known(memory) == {B[0]}


def test_a_rehearsed_action_is_believed_only_in_a_rehearsal():
    for rehearsing, believed in ((True, B[1]), (False, B[0])):
        memory = new_memory()
        hear(memory, "b", B[0], ExtraActions(rehearsed=B[1]), rehearsing)
        assert known(memory) == {believed}


def test_it_relays_the_farthest_first_with_their_ages():
    memory = new_memory()
    hear(memory, "c", C[0])
    hear(memory, "b", B[0])
    assert memory.to_relay(0, 1) == (Relayed("c", C[0], 1),)
    assert memory.to_relay(0, 5) == (Relayed("c", C[0], 1), Relayed("b", B[0], 0))
