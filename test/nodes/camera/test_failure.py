"""One camera's exception is its own."""

import pytest

from anaconda_ros.msg import CameraAction

from support.fleet import after_rounds, status
from support.ros import Healths
from support.scenes import row, saved

POLICY = """
from anaconda_ros.policies import Steady

class Faulty(Steady):
    def __init__(self, team, horizon=None, at=5):
        super().__init__(team, horizon)
        self.at = at
        self.check(-1)

    def choose(self, round):
        self.check(round)
        return super().choose(round)

    def check(self, round):
        if self.team.ids == ["a"] and round == self.at:
            raise (SystemExit if self.at == 2 else ValueError)("no luck")
"""


def run_faulty(ros, folder, at, *flags):
    (folder / "faulty.py").write_text(POLICY)
    return ros.run(saved(row(0, 3, 6), folder), "--policy", f"faulty.py:Faulty,at={at}", *flags)


@pytest.mark.slow
@pytest.mark.parametrize("at", [-1, 5], ids=["as it is made", "in a round"])
def test_the_others_in_the_process_go_on(ros, tmp_path, at):
    run = run_faulty(ros, tmp_path, at, "--rate", 10, "--timeout", 2, "--only", "a,b,c")
    health, actions = Healths(ros), ros.collect(CameraAction, "/a/action")
    ros.until(lambda: health["a"]["level"] == 2 and health["b"]["candidates"] == "c")
    after_rounds(ros, health, "b", 5)
    ros.until(lambda: at < 0 or (actions and (actions[-1].action, len(actions[-1].footprint.sizes)) == (-1, 0)))
    code, found = status(ros)
    assert code == 1 and "a: has failed, and stopped: ValueError: no luck" in found["problems"]
    assert [camera["state"] == "error" for camera in found["cameras"]] == [True, False, False]
    assert run.interrupt() == 1
    assert 'faulty.py", line' in run.log


@pytest.mark.parametrize("flags", [["--rate", 10, "--only", "a"], pytest.param([], marks=pytest.mark.slow)])
def test_a_process_ends_by_name_when_it_has_no_camera_left_or_is_in_lockstep(ros, tmp_path, flags):
    run = run_faulty(ros, tmp_path, 2, *flags)
    assert run.wait(30) == 1
    assert "anaconda-ros: camera a has failed, and stopped: SystemExit: no luck" in run.log
