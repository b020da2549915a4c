import io
from unittest import mock

import pytest

from anaconda_ros.ptz import Position
from anaconda_ros.ptz.motion.direct import AbsoluteMove
from anaconda_ros.site import Aim, load_site

from support.devices.onvif_device import FakeOnvif, FakeRecorder
from support.devices.vapix_device import FakeVapix
from support.devices.visca_device import FakeVisca

pytestmark = pytest.mark.usefixtures("simulated_time")

EVERY_WAY = ("absolute", "relative", "continuous")
START = Position(25, -15, 0)


@pytest.fixture
def set_up(cli, monkeypatch, tmp_path):
    """Runs it with these answers, or with none and --yes. Returns the camera that a site makes of its entry."""

    def run(fake, *answers):
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{answer}\n" for answer in answers)))
        code, out, err = cli("ptz", "setup", fake.url, *([] if answers else ["--yes"]))
        assert code == 0, err
        site = tmp_path / "site.yaml"
        site.write_text(f"version: 1\narea: [[0, 0], [9, 0], [9, 9]]\ncameras:\n{out.splitlines()[-1]}\n")
        return load_site(site).cameras[0], out + err

    return run


@pytest.mark.parametrize("answer", ["", "n\n", "\n", "perhaps\n"])
def test_nothing_moves_without_a_yes(cli, monkeypatch, answer):
    monkeypatch.setattr("sys.stdin", io.StringIO(answer))
    with FakeOnvif(ways=EVERY_WAY) as fake:
        code, out, err = cli("ptz", "setup", fake.url)
        assert code == 2 and "--yes" in err and "?profile=sub%262" in out
        assert not (fake.moves or fake.steps or fake.runs)


@pytest.mark.parametrize(
    ("kind", "switches", "mode"),
    [
        (FakeOnvif, {"ways": EVERY_WAY}, None),
        (FakeOnvif, {"ways": EVERY_WAY, "ignores": ["absolute"], "head": {"gain": 0.5}}, "relative"),
        (FakeOnvif, {"ways": ["continuous"]}, "continuous"),
        (FakeVapix, {"ways": EVERY_WAY}, None),
        (FakeVisca, {}, None),
    ],
    ids=lambda value: getattr(value, "__name__", str(value)),
)
def test_it_finds_the_way_with_small_moves_and_comes_back(set_up, kind, switches, mode):
    with kind(speed=60, **switches) as fake:
        fake.mechanism.place(START)
        presets = dict(fake.presets)
        camera, said = set_up(fake)
        assert fake.mechanism.position() == pytest.approx(START, abs=1) and 2 < fake.mechanism.farthest < 25
        assert fake.presets == presets and "back where it started" in said
    assert camera.device.url == (f"{fake.url}?mode={mode}" if mode else fake.url)
    assert (camera.device.pan_sign, camera.device.tilt_sign) == (1, 1)


def test_it_infers_a_reversed_axis_and_a_sweep(set_up):
    # A relative move of 10 real degrees changes the nominal position by 15: the real travel is two thirds.
    with FakeOnvif(speed=200, ways=EVERY_WAY, step_space="step_degrees", head={"signs": (-1, 1), "gain": 1.5}) as fake:
        camera, said = set_up(fake)
    device = camera.device
    assert (device.pan_sign, device.tilt_sign, device.pan_sweep, device.tilt_sweep) == (-1, 1, 240, 120)
    assert "inferred" in said and "estimated" in said


def test_what_the_owner_sees_and_knows_comes_first(set_up):
    with FakeOnvif(speed=200) as fake:
        fake.mechanism.place(Position(0, 88))  # so that the tilt is shown downwards
        camera, said = set_up(fake, "y", "y", "sideways", "l", "y", "d", "1000", "355", "")
        assert fake.mechanism.position() == pytest.approx((0, 88, 0), abs=1)
    device = camera.device
    assert (device.pan_sign, device.tilt_sign, device.pan_sweep, device.tilt_sweep) == (-1, 1, 355, None)
    assert "tilt_sweep could not be found" in said


def test_the_owner_chooses_a_recorders_channel(set_up):
    with FakeRecorder() as fake:
        camera, _ = set_up(fake, "5", "y", "y")
        assert [head.farthest > 0 for head in fake.heads] == [False, False, True]
    assert camera.device.url.endswith("?profile=p20")


def test_a_camera_that_could_not_be_brought_back_is_not_moved(set_up):
    with FakeOnvif(tells_position=False, ways=EVERY_WAY) as fake:
        camera, said = set_up(fake)
        assert not (fake.moves or fake.steps or fake.runs)
    assert camera.device.url.endswith("?mode=presets") and "was not moved" in said


def test_a_camera_whose_position_is_false_is_turned_back_blind(set_up):
    with FakeOnvif(speed=40, ways=EVERY_WAY, frozen=Position(0, 0)) as fake:
        fake.mechanism.place(START)
        camera, said = set_up(fake)
        assert not fake.moves
        assert fake.mechanism.position() == pytest.approx(START, abs=4) and fake.mechanism.farthest > 5
    assert camera.device.url.endswith("?mode=presets") and "check its aim" in said


@pytest.mark.parametrize(
    ("kind", "switches"), [(FakeOnvif, {"ways": ()}), (FakeVapix, {"absolute": False, "tells_position": False})]
)
def test_presets_are_stored_and_only_overwritten_on_a_yes(set_up, kind, switches):
    with kind(**switches) as fake:
        fake.mechanism.place(START)
        gate = fake.presets["Gate"]
        new, kept, overwritten = (
            ("Door", "y", 5, -30, 2),
            ("Gate", "", 40, -10, ""),
            ("Café & yard", "y", "y", 0, -9, ""),
        )
        camera, _ = set_up(fake, "y", *new, *kept, *overwritten, "")
        assert fake.presets == {"Gate": gate, "Café & yard": START, "Door": START}
    assert camera.fov.presets == (Aim(5, -30, 2, "Door"), Aim(40, -10, 1, "Gate"), Aim(0, -9, 1, "Café & yard"))


def test_a_camera_that_does_not_list_its_presets_is_always_asked_about(set_up):
    with FakeVisca(no_position=True) as fake:
        before = fake.presets[1]
        camera, said = set_up(fake, "y", "y", "", "n", "1", "", 45, 10, "", "7", "y", "y", 0, -5, "", "")
        assert fake.presets[1] == before and 7 in fake.presets and said.count("may be stored already") == 2
    assert [aim.name for aim in camera.fov.presets] == ["1", "7"]


def test_json_has_only_the_result_on_standard_output(cli):
    with FakeOnvif(speed=1e9) as fake:
        code, out, err = cli("ptz", "setup", fake.url, "--yes", "--json")
    assert (code, out["mode"], out["trials"]["absolute"]) == (0, "absolute", "works") and "starts at" in err
    assert "ActionNotSupported" in out["trials"]["relative"]


def test_a_zoom_that_is_not_reported_is_left_alone(set_up):
    with FakeOnvif(speed=1e9, tells_zoom=False) as fake:
        fake.mechanism.place(START._replace(zoom=0.7))
        set_up(fake)
        assert fake.mechanism.position() == pytest.approx((25, -15, 0.7), abs=0.01)


def test_absolute_moves_that_miss_by_a_little_get_a_tolerance(set_up):
    with FakeOnvif(speed=1e9) as fake:
        fake.mechanism.place(START)
        fake.mechanism.move = lambda goal, move=fake.mechanism.move: move(goal._replace(pan=goal.pan + 2.5))
        camera, _ = set_up(fake)
    assert (camera.device.url, camera.device.tolerance) == (fake.url, 4)


def test_an_interrupted_set_up_says_how_to_get_back(cli):
    with FakeOnvif(speed=1e9) as fake, pytest.MonkeyPatch.context() as patch:
        fake.mechanism.place(START)
        patch.setattr(AbsoluteMove, "step", mock.Mock(side_effect=KeyboardInterrupt))
        code, _, err = cli("ptz", "setup", fake.url, "--yes")
    assert code == 130 and "--pan 25.0 --tilt -15.0" in err


def test_it_can_be_tried_on_a_simulated_camera(cli):
    assert cli("ptz", "setup", "sim://?speed=1000", "--yes", "--json")[1]["mode"] == "absolute"
