"""A camera's state file."""

import json
from dataclasses import replace

import pytest

from anaconda_ros.nodes.camera.state_file import SavedLook, SavedState, StateFile, state_path
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.options import Options
from anaconda_ros.ptz import Position
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motor_status import MotorRecord
from anaconda_ros.site import Camera, Device

GATE = Goal(Position(10, -20), "gate")
VERSION_1 = {
    "version": 1,
    "held": True,
    "fleet_held": False,
    "look": {"x": 1.5, "y": -2, "until": 5000},
    "motor": {
        "moves": [900, 950],
        "rest_until": 960,
        "manual_until": 0,
        "may_be_running": True,
        "last_sent": {"position": [10, -20, 0], "preset": "gate"},
    },
}


def problems(saved):
    health = Health("a")
    saved.report(health)
    return health.problems


def test_version_1_is_read_and_written_whole(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(VERSION_1))
    saved = StateFile(tmp_path / "a.json", pytest.fail, clock=lambda: 1000)
    assert saved.state == SavedState(True, False, SavedLook(1.5, -2, 5000), MotorRecord((900, 950), 960, 0, True, GATE))
    assert saved.motor_record(motor_now=30) == MotorRecord((-70, -20), -10, 0, True, GATE)
    saved.update(held=False)
    assert json.loads((tmp_path / "a.json").read_text()) == VERSION_1 | {"held": False}


def test_moves_from_the_future_count_as_just_made(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(VERSION_1))
    assert StateFile(tmp_path / "a.json", pytest.fail, clock=lambda: 10).motor_record(motor_now=30).moves == (30, 30)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not JSON"),
        (json.dumps(VERSION_1)[:40], "not JSON"),
        ("[" * 100_000, "not JSON"),
        ("[]", "its content is not valid"),
        (" " * 2**21, "larger than the limit"),
        (json.dumps(VERSION_1 | {"version": 2}), "newer than this program"),
        (json.dumps(VERSION_1 | {"held": "yes"}), "held is not valid"),
        (json.dumps(VERSION_1).replace("950", "NaN"), "motor.moves.1 is not valid"),
        (json.dumps(VERSION_1).replace("5000", "1e999"), "look.until is not valid"),
    ],
    ids=range(9),
)
def test_a_damaged_file_gives_one_warning_and_is_kept(tmp_path, content, cause):
    path, warnings = tmp_path / "a.json", []
    path.write_text(content)
    saved = StateFile(path, warnings.append)
    saved.update(held=True)
    assert problems(saved) == warnings and len(warnings) == 1
    assert cause in warnings[0] and str(path) in warnings[0]
    assert (tmp_path / "a.damaged").read_text() == content
    assert StateFile(path, pytest.fail).state == SavedState(held=True)


def test_an_unwritable_file_warns_until_it_can_be_written(tmp_path):
    (tmp_path / "folder").write_text("a file, where the folder should be")
    path, warnings = tmp_path / "folder/a.json", []
    saved = StateFile(path, warnings.append)
    saved.update(held=True)
    saved.update(fleet_held=True)
    assert problems(saved) == warnings and "cannot be written" in warnings[0] and saved.state.held
    (tmp_path / "folder").unlink()
    assert problems(saved) == [] and StateFile(path, pytest.fail).state.held


def path_of(url="onvif://admin@192.0.2.1", name="a", fleet="", **options):
    options = replace(Options(devices="real", rate=2, site="site.yaml"), **options)
    return state_path(Camera(name, (0, 0), device=Device(url)), options, fleet)


def test_a_device_keeps_its_file_however_it_is_started_and_shares_it_with_nothing_else(state_home):
    assert path_of().parent == state_home / "anaconda_ros/cameras"
    assert path_of("onvifs://root@192.0.2.1/?timeout=9", site="new.yaml", fleet="/yard") == path_of()
    simulated = [path_of("sim://"), *(path_of(devices=kind) for kind in ("none", "simulated", "dry_run"))]
    assert {path.parent.name for path in simulated} == {"simulated"}
    others = [path_of("onvif://192.0.2.2"), path_of(name="b"), path_of("joints://"), path_of("joints://", fleet="/b")]
    assert len({path_of(), *simulated, *others}) == 9


def test_the_folder_is_the_usual_one_for_a_user_and_for_a_service(monkeypatch):
    monkeypatch.delenv("XDG_STATE_HOME")
    monkeypatch.delenv("STATE_DIRECTORY", raising=False)
    monkeypatch.setenv("HOME", "/home/someone")
    assert str(path_of().parent) == "/home/someone/.local/state/anaconda_ros/cameras"
    monkeypatch.setenv("STATE_DIRECTORY", "/var/lib/anaconda_ros")
    assert str(path_of().parent) == "/var/lib/anaconda_ros/cameras"
