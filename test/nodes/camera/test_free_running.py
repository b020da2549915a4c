import pytest

from anaconda_ros.msg import CameraAction, Neighbors
from anaconda_ros.nodes.messages.footprints import to_message
from anaconda_ros.nodes.messages.qos import LATCHED

from support.messages import BAD_FOOTPRINTS
from support.scenes import row, saved


def test_a_silent_or_malformed_neighbour_costs_only_the_deadline(ros, tmp_path):
    site = row(0, 10, 200)
    run = ros.run(saved(site, tmp_path), "--rate", 20, "--only", "a", "--timeout", 600)  # so that b is never dropped
    reports = ros.collect(Neighbors, "/a/neighbors")
    ros.until(lambda: len(reports) > 5)
    assert (reports[-1].listening, reports[-1].heard) == (["b"], [])

    publisher = ros.node.create_publisher(CameraAction, "/b/action", LATCHED)
    good = CameraAction(camera_id="b", footprint=to_message(site.actions[1][4]))
    bad = [CameraAction(camera_id="b", footprint=footprint) for footprint in BAD_FOOTPRINTS]
    ros.until(publisher.get_subscription_count)
    for message in [*bad, CameraAction(camera_id="c", footprint=good.footprint)]:
        publisher.publish(message)
        seen = len(reports)
        ros.until(lambda seen=seen: len(reports) > seen + 1)
    assert not any(report.heard for report in reports)

    ros.node.create_timer(0.05, lambda: publisher.publish(good))
    ros.until(lambda: reports[-1].heard == ["b"])
    assert ros.listeners("/c/action") == []
    assert "world" not in ros.node.get_node_names()
    assert run.interrupt() == 0
    assert "ignoring /b/action" in run.log


@pytest.mark.slow
def test_cameras_go_on_without_the_world_node(ros):
    run = ros.run("--cameras", 3, "--rate", 10)
    reports = ros.collect(Neighbors, "/cam_00/neighbors")
    ros.until(lambda: reports)
    run.children("nodes.world")[0].kill()
    then = reports[-1].round
    ros.until(lambda: reports[-1].round > then + 20 and reports[-1].heard)
    assert run.interrupt() == 1
    assert "the world node was killed by SIGKILL; the rest go on" in run.log


@pytest.mark.slow
def test_a_free_running_run_ends_after_its_rounds(ros):
    run = ros.run("--cameras", 5, "--rate", 10, "--rounds", 20, "--json")
    assert run.wait() == 0, run.log
    result = run.json()
    assert (len(result["coverage"]), len(result["aims"])) == (20, 5)
    assert min(result["coverage"]) > 0.1
    assert any(result["neighbors"].values())
