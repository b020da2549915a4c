"""Every policy is held to the paper's rules."""

import numpy as np
import pytest

from anaconda_ros.errors import RunError
from anaconda_ros.policies import Choice, Policy
from anaconda_ros.policies.registry import BUILT_IN
from anaconda_ros.policies.rules import broken_rule
from anaconda_ros.study import Event, simulate

from support.scenes import mixed, row


@pytest.mark.parametrize("name", BUILT_IN)
def test_our_policies_keep_the_papers_rules_through_any_change(name):
    class Watched(BUILT_IN[name]):
        def choose(self, round):
            choice = super().choose(round)
            assert broken_rule(self.team, choice) is None
            assert choice.extras is None or self.extras_type
            return choice

    events = [Event(5, "leave", "c1", noticed_after=3), Event(9, "move", "c2", (5.0, 30.0)), Event(12, "join", "c1")]
    events += [Event(n, "join", f"new{n}", (18.0, float(n))) for n in range(13, 20)]
    assert len(simulate(mixed(1), Watched, rounds=30, events=events, loss=0.2, delay=1).aims) == 16


@pytest.mark.parametrize(
    ("action", "listen", "cause"),
    [
        (8, [-1], "an action"),
        (0, [0, 1], "more neighbours"),
        (0, [1], "not in range"),
        (0, [9], "does not exist"),
    ],
)
def test_a_policy_is_held_to_the_rules(action, listen, cause):
    class Cheat(Policy):
        def choose(self, round):
            return Choice(np.full(3, action), np.array([listen] * 3))

        def learn(self, inbox):
            pass

    with pytest.raises(RunError, match=cause):
        simulate(row(0, 1, 2) if cause != "not in range" else row(0, 10, 20), Cheat, neighbors=1)
