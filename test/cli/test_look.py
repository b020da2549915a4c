"""`anaconda-ros look`."""

from dataclasses import replace

import pytest
import shapely

from anaconda_ros.nodes.health import WORLD
from anaconda_ros.site import Disc, Target, Zone
from anaconda_ros.srv import LookAt

from support.fleet import QUICK, command
from support.ros import Healths
from support.scenes import row, saved


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["1"], "required: Y"),
        (["nan", "1"], "argument X"),
        (["1", "north"], "argument Y"),
        (["1", "1", "--seconds", "0"], "--seconds"),
        (["1", "1", "--seconds", "3601"], "--seconds"),
        (["1", "1", "--fleet", "a b"], "not a ROS name"),
    ],
)
def test_bad_input_gets_one_message(cli, domain, arguments, cause):
    code, out, err = cli("look", *arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_with_no_world_node_it_fails_and_says_what_is_needed(ros):
    look = command(ros, "look", 1, 2, "--wait", 0.2)
    assert (look.wait(), look.log.count("\n")) == (1, 1)
    assert "no world node" in look.log and "--fleet" in look.log


@pytest.mark.slow
def test_a_world_node_that_does_not_answer_is_a_failure(ros):
    ros.node.create_service(LookAt, "/look_at", lambda _, response: response)  # never served, since nothing spins
    look = command(ros, "look", 1, 2, "--wait", 30)
    assert (look.wait(), look.log.count("\n")) == (1, 1)
    assert "did not answer" in look.log


@pytest.mark.slow
def test_a_camera_turns_to_the_point_and_a_refusal_is_passed_on(ros, tmp_path):
    garden = Zone(shapely.box(-1, -21, 1, -20), 0, private=True)
    site = replace(row(0, fov=Disc(7, 4)), ground_weight=0, targets=(Target((13, 0)),), zones=(garden,))
    ros.run(saved(site, tmp_path), *QUICK, "--fleet", "yard")
    health = Healths(ros)
    ros.until(lambda: health[WORLD]["cameras"] == "1" and health["a"]["action"] == "0")

    refused = command(ros, "look", 0, -20.5, "--fleet", "yard", "--wait", 30)
    assert refused.wait() == 1
    assert refused.log == "anaconda-ros: the world node refused: (0.0, -20.5) is in a private zone\n"

    for flags, seconds in (([], 30), (["--seconds", 600], 600)):
        look = command(ros, "look", -10, 0.5, *flags, "--fleet", "yard", "--wait", 30)
        assert (look.wait(), look.log) == (0, f"a is asked to look at (-10.0, 0.5) for {seconds} s\n")
    ros.until(lambda: health["a"]["action"] == "2")
