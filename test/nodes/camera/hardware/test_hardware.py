"""Camera nodes that drive test devices over real sockets."""

import math
import socket
from contextlib import ExitStack
from dataclasses import replace

import pytest
import shapely
from sensor_msgs.msg import JointState
from std_srvs.srv import SetBool
from trajectory_msgs.msg import JointTrajectory

from anaconda_ros.msg import CameraAction, Coverage
from anaconda_ros.ptz import Position
from anaconda_ros.site import Camera, Device, Disc, Site

from support.devices.onvif_device import FakeOnvif
from support.devices.vapix_device import FakeVapix
from support.devices.visca_device import FakeVisca
from support.ros import Healths, launch, needs_launch
from support.scenes import guarded, row, saved

PASSWORD = "s3cret-Passw0rd"
QUICK = {"dwell": 0.3, "moves_per_hour": 1000, "stall_time": 2.0}
FOV = Disc(7, 4, height=3)  # looks 23° down, which every test device can


def wired(site, *urls, **keys):
    devices = [url and Device(url, **QUICK | keys) for url in urls]
    return replace(site, cameras=tuple(replace(c, device=d) for c, d in zip(site.cameras, devices, strict=True)))


def disc_seen(camera, position):
    """From the angles that a device holds, with none of our geometry."""
    away = 3 / math.tan(math.radians(-position.tilt))
    angle = math.radians(camera.heading - camera.device.pan_sign * position.pan)
    x, y = camera.position
    return shapely.Point(x + away * math.cos(angle), y + away * math.sin(angle)).buffer(7, 64)


@pytest.mark.slow
def test_six_mixed_cameras_converge_cover_for_one_and_take_it_back(ros, tmp_path, monkeypatch):
    monkeypatch.setenv("ANACONDA_ROS_PASSWORD", PASSWORD)
    with ExitStack() as stack:
        web = [kind(speed=200, password=PASSWORD) for kind in (FakeOnvif, FakeVapix)]
        visca = [FakeVisca(link=link, speed=200) for link in ("tcp", "udp", "sony", "serial")]
        devices = [stack.enter_context(device) for device in (*web, *visca)]
        # Pairs on poles by the west edge of a strip: east is the best view, and only one of a pair can have it.
        cameras = tuple(Camera(f"c{n}", (4.0, 8.0 + 14 * (n // 2)), FOV, range=30, heading=45.0) for n in range(6))
        site = wired(Site(shapely.box(0, 0, 20, 44), cameras), *(device.url for device in devices))
        upside_down = replace(site.cameras[2], device=replace(site.cameras[2].device, pan_sign=-1))
        site = replace(site, cameras=(*site.cameras[:2], upside_down, *site.cameras[3:]))
        run = ros.run(saved(site, tmp_path), "--hardware", "--rate", 10, "--out", "o")
        scores, health = ros.collect(Coverage, "/coverage"), Healths(ros)
        joints = ros.collect(JointState, "/c0/camera/joint_states", 1)

        def settled(working):
            """The reported coverage has stood for 3 s, and is what the devices really see."""
            positions = {n: devices[n].mechanism.position() for n in working}
            if (
                len(scores) < 30
                or len({s.coverage for s in scores[-30:]}) > 1
                or any(p.tilt > -5 for p in positions.values())
            ):
                return False
            seen = shapely.union_all([disc_seen(site.cameras[n], p) for n, p in positions.items()])
            return abs(seen.intersection(site.area).area / site.area.area - scores[-1].coverage) < 0.005

        def looks_east(n):
            return disc_seen(site.cameras[n], devices[n].mechanism.position()).centroid.x > 10

        ros.until(lambda: settled(range(6)), 60)
        whole = scores[-1].coverage
        assert [looks_east(n) + looks_east(n + 1) for n in (0, 2, 4)] == [1, 1, 1]
        assert joints[-1].position[0] == pytest.approx(-math.radians(devices[0].mechanism.position().pan), abs=0.02)

        lost = 0 if looks_east(0) else 1
        devices[lost].unplug()
        ros.until(lambda: looks_east(1 - lost) and settled(set(range(6)) - {lost}), 60)
        ros.until(lambda: (health[f"c{lost}"]["level"], health[f"c{lost}"]["device"]) == (2, "offline"))

        devices[lost].plug()
        ros.until(lambda: health[f"c{lost}"]["level"] == 0 and scores[-1].coverage > whole - 0.03 and settled(range(6)))
        assert max(len(device.moves) for device in devices) <= 6
        assert run.interrupt() == 0
    written = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    assert not any(PASSWORD.encode() in content for content in [*written, health.text.encode()])


@pytest.mark.slow
def test_hands_holds_limits_and_shutdown(ros, tmp_path):
    with FakeVisca(link="tcp", speed=60) as device:
        site = wired(row(0, fov=FOV), device.url, manual_hold=2.0)
        run = ros.run(saved(site, tmp_path), "--hardware", "--rate", 10, "--policy", "anaconda")
        health, actions = Healths(ros), ros.collect(CameraAction, "/a/action")
        ros.until(lambda: device.moves)
        assert ros.call(SetBool, "/hold", data=True).success
        ros.until(lambda: health["a"]["device"] == "held")
        assert "1 of 4 actions left out (2)" in health["a"]["message"]  # it cannot turn to 180°

        moves = len(device.moves)
        device.mechanism.place(Position(33, -20))
        ros.until(lambda: actions[-1].pan == pytest.approx(33, abs=0.1))
        assert (actions[-1].action, len(actions[-1].bound_for), len(device.moves)) == (-1, 0, moves)
        assert actions[-1].footprint.sizes

        assert ros.call(SetBool, "/a/hold", data=False).success
        ros.until(lambda: len(device.moves) > moves + 1)
        stops = device.stops
        assert run.interrupt() == 0
        assert device.stops == stops + 1
        assert all(action.action != 2 for action in actions)


@pytest.mark.parametrize(
    ("flags", "logged"),
    [
        ([], "covered"),
        (["--dry-run"], "would move to pan"),
        pytest.param(["--simulated-devices"], "moving to", marks=pytest.mark.slow),
    ],
)
def test_only_hardware_moves_a_device(ros, tmp_path, flags, logged):
    with FakeVisca(link="tcp", speed=60) as device, socket.create_server(("127.0.0.1", 0)) as untouched:
        url = device.url if "--dry-run" in flags else f"visca+tcp://127.0.0.1:{untouched.getsockname()[1]}"
        run = ros.run(saved(wired(row(0, fov=FOV), url), tmp_path), "--rate", 10, *flags)
        scores = ros.collect(Coverage, "/coverage")
        ros.until(lambda: scores and scores[-1].round >= 20 and logged in run.log)
        assert run.interrupt() == 0, run.log
        assert (device.moves, device.stops) == ([], 0)
        untouched.setblocking(False)
        with pytest.raises(BlockingIOError):
            untouched.accept()


@pytest.mark.slow
def test_a_silent_device_costs_no_round(ros, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        site = wired(guarded(), f"vapix://127.0.0.1:{silent.getsockname()[1]}?timeout=60", None)
        ros.run(saved(site, tmp_path), "--hardware", "--rate", 20)
        actions = ros.collect(CameraAction, "/a/action")
        ros.until(lambda: actions and actions[-1].round > 40, 45)  # sooner than the device's timeout
        assert not any(action.footprint.sizes or action.bound_for for action in actions)


@pytest.mark.slow
def test_a_gimbal_is_driven_over_ros(ros, tmp_path):
    site = wired(guarded(), "joints://?state=/robot/joint_states", None)
    angles, publisher = [0.0, 0.0], ros.node.create_publisher(JointState, "/robot/joint_states", 1)

    def follow(trajectory):
        assert trajectory.joint_names == ["pan_joint", "tilt_joint"]
        angles[:] = trajectory.points[-1].positions

    ros.node.create_subscription(JointTrajectory, "/a/gimbal/joint_trajectory", follow, 5)
    ros.node.create_timer(
        0.05, lambda: publisher.publish(JointState(name=["pan_joint", "tilt_joint"], position=angles))
    )
    ros.run(saved(site, tmp_path), "--hardware", "--rate", 10)
    actions = ros.collect(CameraAction, "/a/action")
    ros.until(lambda: actions and actions[-1].action == 1)
    assert (abs(angles[0]), angles[1]) == pytest.approx((math.pi, math.pi / 4))  # west, and 45° down


@pytest.mark.parametrize(
    ("url", "cause"), [(None, "camera a: it can turn, but names no device"), ("ftp://x", "unknown protocol")]
)
def test_hardware_is_checked_before_anything_starts(cli, tmp_path, url, cause):
    code, _, err = cli("run", saved(wired(row(0), url), tmp_path), "--hardware")
    assert code == 2 and cause in err


@needs_launch
def test_the_hardware_launch_file_points_a_device(ros, tmp_path):
    with FakeVisca(link="tcp", speed=200) as device:
        run = launch(ros, "ptz", f"site:={saved(wired(row(0, fov=FOV), device.url), tmp_path)}")
        ros.until(lambda: device.mechanism.position().tilt < -22)
        assert run.interrupt() == 0
        assert "ERROR" not in run.log
