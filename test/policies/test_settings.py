"""The settings in `--policy NAME,setting=value`."""

from pathlib import Path

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.policies.settings import settings_in


def maker(team, horizon, model: Path, label="", log: "str | None" = None, steps: int | None = None, on=True, **more):
    pass


def test_each_value_has_the_type_of_its_default_or_annotation():
    assert settings_in("p, model=~/a b.npz, label=12, log=x=y, steps=12, on=False", maker) == {
        "model": Path.home() / "a b.npz",
        "label": "12",
        "log": "x=y",
        "steps": 12,
        "on": False,
    }


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("p", "needs the setting model, as in p,model=VALUE"),
        ("p,model", "model must be given a value"),
        ("p,model=a,b.npz", "has no setting 'b.npz'; .* A value cannot contain a comma"),
        ("p,model=a,steps=1.5", "steps must be a whole number, not '1.5'"),
        ("p,model=a,more=1", "has no setting 'more'; it has model, label, log, steps, on$"),
    ],
)
def test_a_bad_setting_is_named(spec, cause):
    with pytest.raises(InputError, match=cause):
        settings_in(spec, maker)
