"""Reading a camera's field of view."""

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.site import Aim, Disc, Ptz, load_site


def load_fov(tmp_path, fov, defaults="{model: ptz, height: 8, pan_steps: 3}"):
    head = f"version: 1\narea: [[0, 0], [9, 0], [9, 9]]\ndefaults: {{fov: {defaults}}}\n"
    (tmp_path / "s.yaml").write_text(head + f"cameras:\n- {{id: a, position: [1, 1], fov: {fov}}}")
    return load_site(tmp_path / "s.yaml").cameras[0].fov


def test_models_take_the_defaults_that_they_have(tmp_path):
    assert load_fov(tmp_path, "{model: Fixed, tilt: -30}") == Ptz(height=8, presets=(Aim(0, -30),))
    assert load_fov(tmp_path, "{model: disc}") == Disc(height=8)
    assert load_fov(tmp_path, "{density: Identify}") == Ptz(height=8, pan_steps=3, density=250, distance=2500)


@pytest.mark.parametrize(
    ("fov", "cause"),
    [
        ("{radius: 3}", "fov.radius: the model ptz has no such key"),
        ("{pan_limits: [9, -9]}", "lower limit must come first"),
        ("{pan_limits: [0, 9], presets: [{pan: 20, tilt: 0}]}", r"presets\[0\]: its pan is outside"),
        ("{pan_steps: 360, tilt_steps: 9}", "limit of 1000 actions"),
        ("{density: sharp}", "must be one of"),
    ],
)
def test_a_bad_field_of_view_is_rejected(tmp_path, fov, cause):
    with pytest.raises(InputError, match=f"s.yaml:5: .*{cause}"):
        load_fov(tmp_path, fov)


def test_a_fixed_camera_looks_down_by_default(tmp_path):
    assert load_fov(tmp_path, "{model: fixed}").presets == (Aim(0, -20, 1),)


def test_a_distance_holds_beside_a_density(tmp_path):
    assert load_fov(tmp_path, "{density: 25, distance: 30}").distance == 30


def test_every_zoom_counts_towards_the_limit_on_actions(tmp_path):
    assert len(load_fov(tmp_path, "{pan_steps: 100, tilt_steps: 10}").aims(0)) == 1000
    with pytest.raises(InputError, match="limit of 1000 actions"):
        load_fov(tmp_path, "{pan_steps: 100, tilt_steps: 10, zooms: [1, 2]}")


def test_a_fault_in_the_defaults_is_named_there(tmp_path):
    with pytest.raises(InputError, match=r":3: defaults\.fov\.pan_limits: the lower limit"):
        load_fov(tmp_path, "{height: 3}", defaults="{model: ptz, pan_limits: [9, -9]}")
