"""Fleets of fixed and steerable cameras."""

import pytest

from anaconda_ros.site import Disc, Ptz
from anaconda_ros.site.fov import Aim

FLEET = """id,x,y,Camera type,azimuth,tilt,fov
till,0,0,Bullet,180,-25,100
pole,20,0,PTZ,0,-10,50
hall,0,20,dome,,,
"""


def test_each_camera_has_its_own_model_tilt_and_lens(imported):
    site, said = imported(FLEET, "--model", "ptz")
    till, pole, hall = site.cameras
    assert (till.fov, till.heading, till.today) == (Ptz(lens_angle=100, presets=(Aim(0, -25),)), -90, None)
    assert (pole.fov, pole.heading, pole.today) == (Ptz(lens_angle=50), 90, Aim(0, -10))
    assert (hall.fov, hall.today) == (Ptz(), None)
    assert "'dome' (1 camera) as either, so as --model says (ptz)" in said
    assert "for every camera a height of 5 m (--height); for 1 camera the type steerable ptz (--model), a lens" in said


def test_a_fixed_camera_stays_fixed_among_discs(imported):
    site, said = imported(FLEET, "--height", 3)
    fixed = Ptz(height=3, lens_angle=100, presets=(Aim(0, -25),))
    assert [camera.fov for camera in site.cameras] == [fixed, Disc(height=3), Disc(height=3)]
    assert "fixed cameras have the model fixed" in said and "a disc has none (--model ptz uses them): pole" in said


def test_the_model_fixed_is_for_cameras_with_no_type(imported):
    site, said = imported(FLEET, "--model", "fixed", "--tilt", -40, "--pan-steps", 4)
    assert [len(camera.aims) for camera in site.cameras] == [1, 8, 1]
    assert site.cameras[2].fov == Ptz(presets=(Aim(0, -40),))
    assert "their views are a guess: hall\n" in said and "a tilt of -40° (--tilt)" in said


@pytest.mark.parametrize(
    ("column", "fixed", "steerable"),
    [
        ("camera:type", "fixed", "panning"),
        ("Type", "FixedDome", "Speed dome"),
        ("Type", "non-PTZ", "PTZ bullet"),
        ("Type", "ePTZ", "Pan/Tilt/Zoom"),
        ("Kameratyp", "feststehend", "schwenkbar"),
        ("카메라종류", "고정형", "회전형"),
        ("PTZ", "No", "Yes"),
        ("is_fixed", "TRUE", "FALSE"),
    ],
)
@pytest.mark.parametrize("model", ["ptz", "fixed"])
def test_ways_to_tell_the_type(imported, column, fixed, steerable, model):
    site, _ = imported(f"x,y,{column}\n0,0,{fixed}\n9,0,{steerable}\n", "--model", model)
    assert [len(camera.aims) for camera in site.cameras] == [1, 24]


def test_a_type_of_something_else_is_passed_over(imported):
    site, said = imported("x,y,type,model\n0,0,node,Acme fixed 3\n", "--model", "ptz")
    assert len(site.cameras[0].aims) == 1 and "not used: 'type'" in said


def test_notes_stay_few_and_short_for_a_long_list(imported):
    rows = [f"c{n},{n},0,fixed,{('removed', 'offline', 'active')[n % 3]},{n}mm" for n in range(300)]
    _, said = imported("id,x,y,type,status,lens\n" + "\n".join(rows) + "\n")
    assert said.count("\n") < 15 and len(said) < 4000 and "and 88 more" in said


@pytest.mark.parametrize(
    ("word", "actions"),
    [("Bullet (no pan/tilt)", 1), ("Non-rotating", 1), ("without PTZ", 1), ("nicht schwenkbar", 1), ("Not fixed", 24)],
)
def test_a_type_that_is_denied_is_the_other(imported, word, actions):
    site, _ = imported(f"x,y,type\n0,0,{word}\n", "--model", "fixed" if actions > 1 else "ptz")
    assert len(site.cameras[0].aims) == actions
