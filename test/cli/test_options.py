"""The flags that `simulate` and `run` share."""

import subprocess
import sys

import pytest


def test_the_library_imports_no_ros():
    code = "import sys, anaconda_ros.study, anaconda_ros.cli.run; sys.exit('rclpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--policy", "magic"], "unknown policy 'magic'"),
        (["--policy", "anaconda,speed=2"], "no setting 'speed'"),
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
