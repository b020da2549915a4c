"""Cameras that depart from their specifications, through `probe` and `goto`. Judged by where the motor points."""

import os
import signal

import pytest

from anaconda_ros.ptz import Position
from anaconda_ros.ptz.motion import corrections

from support.devices.onvif_device import FakeOnvif, FakeRecorder
from support.devices.vapix_device import FakeVapix
from support.devices.visca_device import FakeVisca

pytestmark = pytest.mark.usefixtures("simulated_time")

EVERY_WAY = ("absolute", "relative", "continuous")
THERE = ("--pan", 35, "--tilt", -20, "--tolerance", 2)


def with_options(fake, options):
    return f"{fake.url}{'&' if '?' in fake.url else '?'}{options}"


def is_there(fake):
    return fake.mechanism.position()[:2] == pytest.approx((35, -20), abs=2) and not fake.mechanism.is_moving


@pytest.mark.parametrize(
    ("kind", "switches", "options"),
    [
        (FakeOnvif, {"ways": ["relative"], "head": {"gain": 0.9}}, ""),
        (FakeOnvif, {"ways": ["relative"], "step_space": "step_degrees", "zoom": False}, ""),
        (FakeOnvif, {"ways": ["relative"], "step_space": "step_fov", "head": {"signs": (1, -1)}}, ""),
        (FakeOnvif, {"ways": ["continuous"], "speed": 40}, ""),
        (FakeOnvif, {"ways": ["continuous"], "deaf_to": "Stop"}, ""),
        (FakeOnvif, {"ways": ["continuous"], "deaf_to": "standstill"}, ""),
        (FakeOnvif, {"ways": ["continuous"], "missing": ["Stop"]}, ""),
        (FakeOnvif, {"ways": ["continuous"], "shortest_timeout": 5}, ""),
        (FakeOnvif, {"ways": EVERY_WAY}, "mode=relative"),
        (FakeOnvif, {"ways": EVERY_WAY, "missing": ["GetNodes", "GetConfigurationOptions"]}, "mode=continuous"),
        (FakeVapix, {"ways": EVERY_WAY, "absolute": False}, ""),
        (FakeVapix, {}, "mode=continuous"),
        (FakeVisca, {}, "mode=relative"),
        (FakeVisca, {"model": "brc-x1000", "link": "sony"}, "mode=relative"),
        (FakeVisca, {}, "mode=continuous"),
    ],
    ids=lambda value: getattr(value, "__name__", str(value)),
)
def test_a_closed_loop_arrives_and_leaves_the_motor_at_rest(cli, kind, switches, options):
    with kind(**{"speed": 100} | switches) as fake:
        code, out, err = cli("ptz", "goto", with_options(fake, options), *THERE, "--json")
        assert code == 0 and is_there(fake) and not fake.moves, err
        assert (out["pan"], out["tilt"]) == pytest.approx(fake.mechanism.position()[:2], abs=0.1)


@pytest.mark.parametrize("mode", ["relative", "continuous"])
@pytest.mark.parametrize("kind", [FakeOnvif, FakeVapix, FakeVisca])
def test_a_closed_loop_zooms(cli, kind, mode):
    with kind(**{} if kind is FakeVisca else {"ways": EVERY_WAY}) as fake:
        assert cli("ptz", "goto", with_options(fake, f"mode={mode}"), "--pan", 0, "--tilt", 0, "--zoom", 0.2)[0] == 0
        assert fake.mechanism.position() == pytest.approx((0, 0, 0.2), abs=0.02)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("kind", [FakeOnvif, FakeVapix, FakeVisca])
def test_a_signal_in_a_continuous_move_stops_it(cli, monkeypatch, request, kind, number):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    was_moving, pulse = [], corrections.pulse

    def interrupted(context, *arguments):
        context.sleep = lambda _: was_moving.append(fake.mechanism.is_moving) or os.kill(os.getpid(), number)
        return pulse(context, *arguments)

    monkeypatch.setattr(corrections, "pulse", interrupted)
    with kind(speed=5, **{"ways": ["continuous"]} if kind is FakeOnvif else {}) as fake:
        assert cli("ptz", "goto", with_options(fake, "mode=continuous"), *THERE)[0] == 130
        assert was_moving == [True] and not fake.mechanism.is_moving


@pytest.mark.parametrize("kind", [FakeVapix, FakeVisca])
def test_a_continuous_move_with_no_timeout_is_never_made_unasked(cli, kind):
    with kind(stuck=True) as fake:
        assert "continuous:" not in cli("ptz", "goto", fake.url, *THERE)[2]
        assert "no timeout" in cli("ptz", "probe", with_options(fake, "mode=continuous"))[2]


@pytest.mark.parametrize(
    "fault", [{"ignores": ["absolute"]}, {"faults": ["AbsoluteMove"]}, {"hangs": ["AbsoluteMove"]}]
)
def test_goto_falls_back_and_says_so(cli, fault):
    with FakeOnvif(speed=300, ways=EVERY_WAY, **fault) as fake:
        code, _, err = cli("ptz", "goto", fake.url, *THERE)
        assert code == 0 and is_there(fake) and "fell back on relative" in err


@pytest.mark.parametrize("fault", [{"ignores": ["absolute"]}, {"faults": ["AbsoluteMove"]}])
def test_with_nothing_to_fall_back_on_goto_points_to_the_presets(cli, fault):
    with FakeOnvif(**fault) as fake:
        code, out, err = cli("ptz", "goto", fake.url, *THERE)
        assert (code, out, err.count("\n")) == (1, "", 1) and "--preset" in err and "mode=" in err


def test_an_absolute_move_that_nothing_confirms_names_the_mode(cli):
    with FakeOnvif(ignores=["absolute"], tells_position=False) as fake:
        assert "mode=presets" in cli("ptz", "goto", fake.url, *THERE, "--zoom", 0)[2]
        assert cli("ptz", "goto", f"{fake.url}?mode=presets", *THERE, "--zoom", 0)[0] == 2


@pytest.mark.parametrize(
    ("kind", "switches", "preset"),
    [
        (FakeOnvif, {"hangs": ["GetStatus"]}, "Gate"),
        (FakeOnvif, {"faults": ["GetStatus"]}, "Gate"),
        (FakeVapix, {"hangs": ["position"]}, "Gate"),
        (FakeVisca, {"deaf_to_position": True}, "1"),
    ],
)
def test_a_camera_that_never_tells_its_position_loses_only_that(cli, kind, switches, preset):
    with kind(speed=1e9, **switches) as fake:
        code, out, _ = cli("ptz", "probe", fake.url, "--json")
        assert (code, out["pan"]) == (0, None) and any("position" in note for note in out["notes"])
        assert cli("ptz", "goto", fake.url, "--preset", preset)[0] == 0 and fake.mechanism.position().pan >= 40


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        *((FakeOnvif, name) for name in ("GetSystemDateAndTime", "GetCapabilities", "GetNodes", "GetPresets")),
        *((FakeOnvif, name) for name in ("GetPresetTours", "GetDeviceInformation", "Stop")),
        *((FakeVapix, name) for name in ("limits", "presetposcam")),
    ],
)
def test_any_other_call_that_hangs_leaves_the_camera_usable(cli, kind, call):
    with kind(speed=1e9, hangs=[call], **{"touring": False} if kind is FakeOnvif else {}) as fake:
        assert cli("ptz", "goto", fake.url, *THERE)[0] == 0 and is_there(fake)


def test_a_recorders_channels_are_listed_and_each_moves_alone(cli):
    with FakeRecorder() as fake:
        _, out, err = cli("ptz", "probe", fake.url)
        assert all(f"?profile=p{n}{stream}" in out for n in range(3) for stream in range(2))
        assert "camera 2  Loading bay main" in out and "3 cameras" in err
        assert cli("ptz", "goto", f"{fake.url}?profile=Loading%20bay%20main", *THERE)[0] == 0
        assert [head.position().pan for head in fake.heads] == pytest.approx([0, 35, 0], abs=0.01)
        code, _, err = cli("ptz", "goto", f"{fake.url}?profile=sub", *THERE)
        assert code == 1 and "several of its cameras" in err and "?profile=p21" in err


def test_an_axis_encoders_channels_are_listed(cli):
    names = ["root.ImageSource.I0.Name=Gate", "root.ImageSource.I1.Name=Roof"]
    with FakeVapix(camera=2, parameters=names) as fake:
        assert "Gate (?camera=1), Roof (?camera=2)" in cli("ptz", "probe", fake.url)[2]
        assert "Roof  ?camera=2  (in use)" in cli("ptz", "probe", f"{fake.url}?camera=2")[1]


@pytest.mark.parametrize(
    "switches",
    [
        {"spaces": ("spherical",)},
        {"spaces": ("spherical",), "names_space": False},
        {"links_profiles": False},
        {"links_profiles": False, "missing": ["GetConfigurations"], "ways": EVERY_WAY},
    ],
    ids=str,
)
def test_a_camera_that_describes_itself_badly_is_moved_all_the_same(cli, switches):
    with FakeOnvif(speed=300, **switches) as fake:
        assert cli("ptz", "goto", fake.url, *THERE)[0] == 0 and is_there(fake)


@pytest.mark.parametrize("on", [False, True])
def test_probe_names_a_tour_or_a_park_action_that_is_on(cli, on):
    parameters = [
        f"root.PTZ.Various.V1.ReturnToOverview={30 * on}",
        f"root.GuardTour.G0.Running={'yes' if on else 'no'}",
        "root.GuardTour.G0.Name=Night",
        "root.GuardTour.G1.Running=yes",
        "root.GuardTour.G1.CamNbr=2",
    ]
    with FakeOnvif(touring=on) as onvif, FakeVapix(parameters=parameters) as vapix:
        assert ("guard tour 'Night' is on" in cli("ptz", "probe", onvif.url)[2]) == on
        err = cli("ptz", "probe", vapix.url)[2]
        assert (err.count("guard tour"), "after 30 idle seconds" in err) == (on, on)


def test_ptzoptics_has_its_upper_presets_and_not_the_reserved_ones(cli):
    with FakeVisca(speed=1e9) as fake:
        fake.presets |= {100: Position(10, 0), 254: Position(20, 0)}
        for name, pan in (("100", 10), ("254", 20)):
            assert cli("ptz", "goto", fake.url, "--preset", name, "--json")[1]["pan"] == pan
        assert [cli("ptz", "goto", fake.url, "--preset", name)[0] for name in (90, 99, 255)] == [2, 2, 2]


@pytest.mark.parametrize("options", ["mode=fast", "mode=", "zoom=2", "mode=relative&position=false", "login=x"])
def test_a_bad_option_is_refused_before_connecting(cli, options):
    with FakeOnvif() as fake:
        assert cli("ptz", "probe", f"{fake.url}?{options}")[0] == 2 and not fake.requests
