"""One asker and one answerer, over a wire that the test controls."""

import random
from collections import deque

import pytest

from anaconda_ros.msg import Request as RequestMessage
from anaconda_ros.nodes.camera.links.protocol import MAX_COPIES, STANDING, Request, Requester, Responder


def free_running(picks, lose=()):
    """In each round a asks, and then b begins its own. The messages with these numbers are lost.

    Returns, for each round, the counts that a asked for, and the rounds of the answers that reached it.
    """
    a, b, numbers = Requester(lockstep=False), Responder(), iter(range(10**6))
    b.on_action(0)
    asked, came = [], []
    for round, picked in enumerate(picks):
        requests = a.begin_round(round, ["b"] if picked else []).values()
        answers = [round for request in requests if next(numbers) not in lose and b.on_request("a", request)]
        answers += [round + 1 for _ in b.on_action(round + 1)]
        asked.append([request.answers for request in requests])
        came.append([answer for answer in answers if next(numbers) not in lose])
        for answer in came[-1]:
            assert a.on_answer("b", answer) == bool(picked)
    return asked, came


def test_the_message_states_the_limit():
    assert RequestMessage.MAX_ANSWERS == STANDING


def test_a_neighbour_picked_once_sends_its_latest_and_its_next_and_no_more():
    assert free_running([0, 1, 0, 0]) == ([[], [2], [], []], [[], [1, 2], [], []])


def test_a_neighbour_that_is_kept_is_asked_once_in_ten_rounds_and_is_heard_in_each():
    asked, came = free_running([1] * 100 + [0] * 3)
    assert [round for round, counts in enumerate(asked) if counts] == [0, *range(1, 100, 10), 100]
    assert came == [[0, 1], *([round + 1] for round in range(1, 100)), [], [], []]


@pytest.mark.parametrize("seed", range(5))
def test_any_one_loss_costs_one_round_at_most(seed):
    chance = random.Random(seed)
    picks = [picked for picked in [1, 0] * 4 for _ in range(chance.choice([1, 2, 3, 45]))] + [0, 0]
    asked, came = free_running(picks)
    costs = set()
    for lost in range(sum(map(len, asked + came))):
        _, came = free_running(picks, {lost})
        missed = sum(picked and not answers for picked, answers in zip(picks, came, strict=True))
        in_vain = sum(len(answers) for picked, answers in zip(picks, came, strict=True) if not picked)
        costs.add(missed + in_vain)
    assert costs == {0, 1}


def test_a_neighbour_that_has_restarted_is_heard_again_after_one_round():
    a, b = Requester(lockstep=False), Responder()
    for round in range(3):
        a.begin_round(round, ["b"])
        a.on_answer("b", 5000 + round)
    assert a.begin_round(3, ["b"]) == {}  # and then nothing comes
    b.on_action(0)
    b.on_request("a", a.begin_round(4, ["b"])["b"])
    assert b.on_action(1) == ["a"]


def test_a_request_fits_its_message_whatever_round_a_neighbour_claims():
    a = Requester(lockstep=False)
    a.begin_round(0, ["b"])
    a.on_answer("b", 2**32 - 1)
    assert a.begin_round(1, ["b"])["b"].from_round == 2**32 - 1


def test_an_asker_that_has_died_is_sent_thirty_answers():
    b = Responder()
    b.on_request("a", Request(STANDING))
    assert sum(len(b.on_action(round)) for round in range(100)) == 30
    assert not b.owed


def test_no_requests_get_a_camera_more_than_three_copies_of_an_action():
    b, chance = Responder(), random.Random(0)
    for round in range(20):
        sent = len(b.on_action(round))
        sent += sum(b.on_request("a", Request(chance.choice([0, 1, 2, 30]), chance.randrange(3))) for _ in range(200))
        assert sent == MAX_COPIES


@pytest.mark.parametrize("seed", range(20))
def test_lockstep_never_waits_in_vain_however_messages_and_rounds_interleave(seed):
    chance = random.Random(seed)
    a, b, requests, answers = Requester(lockstep=True), Responder(), deque(), deque()
    picked, heard, round_of_b = False, None, -1
    for round in range(300):
        to_begin = {"a", "b"}
        while to_begin or (picked and heard != round):
            possible = [*sorted(to_begin), *["request"] * bool(requests), *["answer"] * bool(answers)]
            assert possible, f"stuck in round {round}"
            event = chance.choice(possible)
            to_begin.discard(event)
            if event == "a":
                picked ^= chance.random() < (0.5 if seed % 2 else 0.03)
                heard = heard if picked else None
                requests += a.begin_round(round, ["b"] if picked else []).values()
            elif event == "b":
                round_of_b = round
                answers += [round] * len(b.on_action(round))
            elif event == "request":
                answers += [round_of_b] * b.on_request("a", requests.popleft())
            else:
                answer = answers.popleft()
                heard = answer if a.on_answer("b", answer) else heard
