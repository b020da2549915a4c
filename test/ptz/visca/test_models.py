from anaconda_ros.ptz.visca.models import ViscaModel


def test_each_axis_has_its_own_steps_and_sign():
    model = ViscaModel(pan_steps=16, tilt_steps=2, tilt_sign=-1)
    nibbles = bytes.fromhex("00 00 0A 00  0F 0F 0F 00")  # 160 and -16
    assert model.encode(10, 8) == nibbles
    assert model.decode(nibbles) == (10, 8)


def test_zoom_counts_from_the_lowest_step():
    model = ViscaModel(zoom_min=1000, zoom_max=3000)
    assert model.zoom_steps(0.25) == 1500
    assert [model.zoom_at(steps) for steps in (0, 1500, 4000)] == [0, 0.25, 1]
