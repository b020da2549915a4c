"""What the commands share."""

import json
import os
import subprocess
import sys

import pytest

from anaconda_ros.site import Disc

from support.scenes import row, saved


def test_the_library_imports_no_ros():
    code = "import sys, anaconda_ros.study, anaconda_ros.cli.run; sys.exit('rclpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--policy", "magic"], "unknown policy 'magic'"),
        (["--policy", "anaconda,speed=2"], "no setting 'speed'"),
        (["--tracks-fps", "25"], "need tracks"),
        (["--rounds", "0"], "--rounds"),
        (["--neighbors", "-1"], "--neighbors"),
        (["--out", "/dev/null/x"], "output folder"),
    ],
)
@pytest.mark.parametrize("command", ["simulate", "run"])
def test_bad_options_get_one_message(cli, command, arguments, cause):
    code, out, err = cli(command, *arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize("arguments", [["check"], ["simulate", "--rounds", "1"], ["compare", "--help"]])
def test_a_terminal_with_only_ascii_is_no_failure(arguments):
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-m", "anaconda_ros", *arguments], env=environment, capture_output=True)
    assert done.returncode == 0 and b"\\" in done.stdout


def test_paths_may_start_with_a_tilde(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    saved(row(0), tmp_path)
    assert cli("simulate", "~/site.yaml", "--rounds", 1, "--out=~/o")[0] == 0
    assert (tmp_path / "o/results.json").exists()


def help_of(cli, command):
    return " ".join(cli(command, "--help")[1].split())


@pytest.mark.parametrize("command", ["simulate", "run"])
def test_the_help_names_the_policies(cli, command):
    assert "anaconda, steady, meanfield, tour or follow" in help_of(cli, command)


def test_the_help_gives_each_command_its_own_default_of_rounds(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")  # argparse would wrap at the hyphen
    assert "number of rounds (default: 300, or as long as the tracks last)" in help_of(cli, "simulate")
    assert "number of rounds (default: 300, or no end if free-running)" in help_of(cli, "run")


def test_what_was_assumed_of_the_tracks_is_said_once_and_before_the_run(cli, tmp_path):
    """These begin with over a hundred thousand empty rounds."""
    (tmp_path / "tracks.csv").write_text("time,id,x,y\n14:30:00,a,1,1\n14:30:01,a,2,1\n")
    arguments = "simulate", saved(row(0), tmp_path), "--tracks", tmp_path / "tracks.csv", "--rounds", 1
    assert cli(*arguments)[2].count("not shifted") == 1
    assert "not shifted" in cli(*arguments, "--out", "/dev/null/x")[2]  # which ends it before its first round


# At 10 frames a second and in feet, one walker goes east from (3.05, 0) to (21.3, 0) in 3 s.
WALK_IN_FEET = "0 4 10 0 0\n30 4 70 0 0\n"
TRACKS_OPTIONS = ("--tracks-fps", 10, "--tracks-columns", "x=3,y=5", "--tracks-unit", "ft")


@pytest.mark.parametrize("flag", ["--tracks", "--track"])
def test_tracks_are_read_with_their_options(cli, tmp_path, flag):
    """The camera sees up to x = 14, which the walker passes after 1.8 s, between the fourth and fifth round."""
    (tmp_path / "walk.txt").write_text(WALK_IN_FEET)
    site = saved(row(0, fov=Disc(7, 1)), tmp_path)
    _, result, _ = cli("simulate", site, flag, tmp_path / "walk.txt", *TRACKS_OPTIONS, "--json")
    assert (result["following"]["present"], result["following"]["seen"]) == (7, 4)


def test_the_nodes_read_tracks_with_their_options(ros, tmp_path):
    (tmp_path / "walk.txt").write_text(WALK_IN_FEET)
    site = saved(row(0, fov=Disc(7, 1)), tmp_path)
    run = ros.run(site, "--tracks", tmp_path / "walk.txt", *TRACKS_OPTIONS, "--rounds", 7, "--out", tmp_path / "out")
    assert run.wait() == 0, run.log
    following = json.loads((tmp_path / "out/results.json").read_text())["following"]
    assert (following["present"], following["seen"]) == (7, 4)


def test_run_warns_once_of_cameras_that_cannot_hear_each_other(ros, tmp_path):
    run = ros.run(saved(row(0, 20), tmp_path), "--rounds", 2, "--processes", 2)
    assert run.wait() == 0, run.log
    assert run.log.count("cannot hear") == 1 and "a range of 20 m" in run.log
