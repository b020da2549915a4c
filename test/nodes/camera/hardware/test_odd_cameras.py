"""One run of cameras that each misbehave in their own way. What is scored is compared with where the motors point."""

import re
from contextlib import ExitStack

import pytest
import shapely

from anaconda_ros.msg import CameraAction
from anaconda_ros.ptz import Position
from anaconda_ros.report import load_results
from anaconda_ros.site import Aim, Camera, Device, Ptz, Site

from support.devices.onvif_device import FakeOnvif
from support.fleet import status
from support.ros import Healths
from support.scenes import saved

PRESETS = {"gate": Position(150, -40), "yard": Position(0, -25)}  # only `yard` sees any of the area
PARKED = Position(-150, -40)

# The device's switches, its URL's options, and then what is right: whether it gets there, its view, and a problem.
CASES = {
    "deaf_and_blind": ({"ignores": ["absolute"], "tells_position": False}, "", True, "assumed", "mode="),
    "told_presets": ({"ignores": ["absolute"], "tells_position": False}, "&mode=presets", True, "assumed", "ok"),
    "told_absolute": ({"ignores": ["absolute"], "tells_position": False}, "&mode=absolute", False, "assumed", "mode="),
    "deaf": ({"ignores": ["absolute"]}, "", True, "confirmed", "fell back on presets"),
    "faults": ({"faults": ["AbsoluteMove"]}, "", True, "confirmed", "fell back on presets"),
    "no_status": ({"hangs": ["GetStatus"]}, "", True, "assumed", "mode="),
    "zoomed": ({"ways": ()}, "", True, "confirmed", "ok"),
    "frozen": ({"ways": (), "frozen": Position(0, 0)}, "", True, "assumed", "position=false"),
    "relative": ({"ways": ["relative"], "head": {"gain": 0.9}}, "&mode=relative", True, "confirmed", "ok"),
    "continuous": ({"ways": ["continuous"], "missing": ["GetPresets"]}, "", True, "confirmed", "ok"),
    "jammed": ({"stuck": True}, "", False, "contradicted", "mode="),
    "locks": ({"password": "right", "login": "digest", "locks_after": 5}, "", False, None, "refused the login"),
}


@pytest.mark.slow
def test_each_is_scored_for_what_it_can_show_and_says_what_is_wrong(ros, tmp_path, monkeypatch):
    monkeypatch.setenv("ANACONDA_ROS_PASSWORD", "wrong")
    with ExitStack() as stack:
        devices, cameras = {}, []
        for n, (name, (switches, options, *_)) in enumerate(CASES.items()):
            devices[name] = device = stack.enter_context(FakeOnvif(speed=150, **switches))
            device.presets = dict(PRESETS)
            device.mechanism.place(PARKED)
            aims = (Aim(150, -40, 1, "gate"), Aim(0, -25, 2 if name == "zoomed" else 1, "yard"))
            timeout = 1 if "hangs" in switches else 10  # [s] a busy machine must not make the others seem to hang
            wiring = Device(f"{device.url}?timeout={timeout}{options}", dwell=0.3, stall_time=2.0)
            cameras.append(Camera(name, (-2.0, 100.0 * n), Ptz(presets=aims), range=0, device=wiring))
        site = Site(shapely.box(0, -50, 50, 100 * len(CASES)), tuple(cameras))
        run = ros.run(saved(site, tmp_path), "--hardware", "--rate", 4, "--out", "o")
        health = Healths(ros)
        actions = {name: ros.collect(CameraAction, f"/{name}/action") for name in CASES}

        def is_right(name):
            *_, arrives, view, problem = CASES[name]
            is_there = devices[name].mechanism.position()[:2] == pytest.approx((0, -25), abs=1)
            is_claimed = bool(actions[name]) and actions[name][-1].action == 1
            said = health[name]
            is_over = said.get("device") in ("resting", "stuck", "offline") and problem in said["message"]
            claims = view in ("confirmed", "assumed")
            return is_over and (is_there, is_claimed, said.get("view")) == (arrives, claims, view)

        ros.until(lambda: all(map(is_right, CASES)), 90)
        assert actions["zoomed"][-1].zoom == 2 and not actions["jammed"][-1].footprint.sizes
        assert devices["frozen"].moves == ["yard"] and devices["locks"].refusals == 2
        assert not devices["continuous"].mechanism.is_moving

        expected = {name: view for name, (*_, view, _) in CASES.items() if view}
        code, found = status(ros)
        assert (code, {row["id"]: row["view"] for row in found["cameras"] if "view" in row}) == (1, expected)
        assert run.interrupt() == 0

    result = load_results(tmp_path / "o")
    assert result.trust == expected and any("jammed is contradicted" in note for note in result.notes)
    assert re.search(r'\["jammed","",\d+,"contradicted"', (tmp_path / "o" / "report.html").read_text())
