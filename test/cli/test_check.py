"""`anaconda-ros check`."""

import pytest

from support.scenes import row, saved
from support.site_inputs import SITE_FILE


def test_check_summarises_or_gives_one_message(tmp_path, cli):
    (tmp_path / "s.yaml").write_text(SITE_FILE.replace("[3e1, 40.0]", "[45, 45]"))
    code, summary, _ = cli("check", tmp_path / "s.yaml", "--json")
    assert (code, summary["cameras"][0]["position"]) == (0, [12.5, 40])
    assert summary["warnings"] == ["no stands more than 1 m inside an obstacle, and sees nothing"]
    code, out, err = cli("check", tmp_path / "missing.yaml", "--json")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "missing.yaml" in err


def test_it_warns_of_a_short_range_but_not_in_the_random_scene(tmp_path, cli):
    assert "Warning: a, b cannot hear" in cli("check", saved(row(0, 20), tmp_path))[1]
    assert cli("check", "--json")[1]["warnings"] == []


def site_with(tmp_path, device, more=""):
    head = "version: 1\narea: [[0, 0], [9, 0], [9, 9]]\ncameras:\n"
    (tmp_path / "s.yaml").write_text(head + f"- {{id: gate, position: [5, 1], device: {device}}}\n{more}")
    return tmp_path / "s.yaml"


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("127.0.0.1", "starts with its protocol"),
        ("me:hunter2@127.0.0.1", "starts with its protocol"),
        ("onvif://127.0.0.1?password=hunter2", "no password option"),
        ("onvif://127.0.0.1?password=a@hunter2", "no password option"),
        ("rtsp://127.0.0.1", "unknown protocol"),
        ("onvif://127.0.0.1?timeot=5", "unknown option"),
        ("onvif://127.0.0.1:99999", "port is not valid"),
    ],
)
def test_it_rejects_the_devices_that_run_does(tmp_path, cli, url, cause):
    site = site_with(tmp_path, repr(url))
    code, out, err = cli("check", site)
    assert (code, out) == (2, "") and "s.yaml:4: cameras[0].device: " in err and cause in err
    code, _, err_of_run = cli("run", site, "--dry-run")
    assert code == 2 and cause in err_of_run
    assert "hunter2" not in err + err_of_run


@pytest.mark.parametrize("login", ["password_env: hunter2", "password_file: hunter2", "password_file: ~hunter2"])
def test_a_missing_password_is_only_a_warning_and_is_never_quoted(tmp_path, cli, login):
    site = site_with(tmp_path, f"{{url: 'onvif://me@127.0.0.1', {login}}}")
    code, out, _ = cli("check", site)
    assert code == 0 and "Warning: this machine has no password for gate" in out
    code, _, err = cli("run", site, "--dry-run")
    assert code == 2 and "hunter2" not in out + err


def test_it_names_the_cameras_that_lack_a_device_where_others_have_one(tmp_path, cli):
    others = "- {id: yard, position: [6, 1]}\n- {id: door, position: [6, 1], fov: {directions: 1}}"
    [warning] = cli("check", site_with(tmp_path, "'sim://'", others), "--json")[1]["warnings"]
    assert warning.endswith("have none: yard")
