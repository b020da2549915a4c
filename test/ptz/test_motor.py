import math

import numpy as np
import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.ptz import Capabilities, DeviceError, Driver, Position, open_driver
from anaconda_ros.ptz.address import find_password, parse_address
from anaconda_ros.ptz.calibration import Axis, Calibration
from anaconda_ros.ptz.driver import LoginError
from anaconda_ros.ptz.motor import Goal, Limits, Motor
from anaconda_ros.ptz.simulated import Mechanism
from anaconda_ros.site import Device, load_site, save_site

DEVICE = Capabilities("bench", (-170, 170), (-90, 0))
EAST, WEST = Goal(Position(90, -30)), Goal(Position(-90, -30))


class Bench(Driver):
    """A device and its motor on a clock that the test turns."""

    def __init__(self, **limits):
        self.time, self.plugged, self.jammed, self.tells = 0.0, True, False, True
        self.commands, self.connects, self.stops = [], [], 0
        self.mechanism = Mechanism(30, lambda: self.time)
        self.motor = Motor(self, Limits(**limits), lambda _: None, lambda: self.time)

    def run(self, seconds, each=lambda: None):
        for _ in range(round(seconds / 0.25)):
            self.time += 0.25
            each()
            self.motor.step()
        return self.motor.status

    def connect(self):
        self.connects.append(self.time)
        self.position()
        return DEVICE

    def position(self):
        if not self.plugged:
            raise DeviceError("no answer")
        return self.mechanism.position() if self.tells else None

    def move(self, position):
        self.commands.append((self.time, position))
        if not self.jammed:
            self.mechanism.move(position)

    def go_to_preset(self, name):
        self.move(Position(40, -10))

    def stop(self):
        self.stops += 1
        self.mechanism.stop()


def test_no_move_without_an_aim_and_no_repeated_command():
    bench = Bench()
    assert (bench.run(60).state, bench.commands) == ("resting", [])
    bench.motor.goal = EAST
    status = bench.run(1.5)
    assert (status.state, status.bound_for) == ("moving", EAST) and 0 < status.position.pan < 90
    status = bench.run(600)
    assert (status.state, status.position, status.bound_for, len(bench.commands)) == ("resting", EAST.position, None, 1)


def test_the_latest_aim_wins_after_the_dwell():
    bench = Bench(dwell=10)
    bench.motor.goal = EAST
    bench.run(1)
    bench.motor.goal = Goal(Position(10, -10))
    bench.run(5)
    bench.motor.goal = WEST
    bench.run(30)
    (first, _), (second, where) = bench.commands
    assert where == WEST.position and second - first >= 3 + 10  # the slew, then the dwell


@pytest.mark.parametrize("seed", range(3))
def test_limits_hold_under_a_restless_policy_and_a_flaky_cable(seed):
    bench, random = Bench(dwell=4, moves_per_hour=20), np.random.default_rng(seed)

    def meddle():
        bench.motor.goal = Goal(Position(float(random.integers(-3, 4) * 45), -30))
        bench.plugged = random.random() > 0.02

    bench.run(2.5 * 3600, meddle)
    times = np.array([time for time, _ in bench.commands])
    assert 40 < len(times) <= 60 and np.diff(times).min() >= 4
    assert (times[20:] - times[:-20]).min() >= 3600


def test_a_dead_device_is_retried_ever_more_slowly_and_then_rejoins():
    bench = Bench()
    bench.motor.goal = EAST
    bench.run(20)
    bench.plugged = False
    status = bench.run(120)
    assert (status.state, status.position, status.problem) == ("offline", None, "no answer")
    assert np.diff(bench.connects[1:]).tolist()[:6] == [1, 2, 4, 8, 15, 15]
    bench.plugged = True
    bench.mechanism.place(Position(170, 0))
    bench.mechanism.move(Position(0, 0))  # it homes after the reboot, which is nobody's hand
    assert (bench.run(40).state, bench.motor.status.position) == ("resting", EAST.position)


def test_a_wrong_password_is_seldom_tried():
    class Locked(Bench):
        def position(self):
            raise LoginError("it refused the login")

    bench = Locked()
    assert bench.run(3600).problem == "it refused the login"
    assert len(bench.connects) < 12


def test_a_stuck_motor_is_stopped_reported_and_tried_again():
    bench = Bench()
    bench.jammed, bench.motor.goal = True, EAST
    status = bench.run(12)
    assert (status.state, status.position, status.bound_for, bench.stops) == ("stuck", Position(0, 0), None, 1)
    bench.run(100)
    assert (np.diff(np.diff([time for time, _ in bench.commands])) > 0).all()
    bench.jammed = False
    assert (bench.run(200).state, bench.motor.status.position) == ("resting", EAST.position)


def test_a_camera_moved_by_hand_is_left_alone_for_the_set_time():
    bench = Bench(manual_hold=100)
    bench.motor.goal = EAST
    bench.run(20)
    bench.mechanism.move(Position(30, -30))
    status = bench.run(100)
    assert (status.state, status.position, status.bound_for) == ("manual", Position(30, -30), None)
    assert bench.run(10).position == EAST.position


def test_a_hold_stops_a_move_until_the_release():
    bench = Bench()
    bench.motor.goal = EAST
    bench.run(2)
    bench.motor.held = True
    status = bench.run(60)
    assert (status.state, bench.stops, len(bench.commands)) == ("held", 1, 1) and status.position.pan < 80
    bench.motor.held = False
    assert bench.run(5).position == EAST.position


@pytest.mark.parametrize(("tells", "expected"), [(True, Position(40, -10)), (False, Position(45, -10))])
def test_a_preset_is_reached_when_the_motion_ends(tells, expected):
    bench = Bench()
    bench.tells, bench.motor.goal = tells, Goal(Position(45, -10), "gate")
    status = bench.run(100)
    assert (status.state, status.position, len(bench.commands)) == ("resting", expected, 1)


def test_calibration_by_hand():
    ceiling = Calibration(Axis(offset=10, sign=-1, sweep=170), Axis(offset=-5), zooms=((0, 1), (1, 16)))
    assert ceiling.to_device(40, -30, 4, DEVICE) == pytest.approx((-60, -25, 0.5))
    assert ceiling.to_real(Position(-60, -25, 0.5), DEVICE) == pytest.approx((40, -30, 4))
    assert [ceiling.to_device(*aim, DEVICE) for aim in ((100, -30, 1), (0, 0, 1), (0, -30, 20))] == [None] * 3
    assert Calibration().to_device(-90, -30, 1, Capabilities("", (0, 360), (-90, 0))).pan == 270


def test_a_gimbal_follows_rep_103():
    gimbal, sent = open_driver("joints://?pan=yaw&timeout=0.05&speed=45"), []
    gimbal.send = lambda *command: sent.append(command)
    with pytest.raises(DeviceError, match="no recent state"):
        gimbal.connect()
    gimbal = open_driver("joints://?pan=yaw&timeout=30&speed=45")
    gimbal.send = lambda *command: sent.append(command)
    gimbal.receive(["wheel", "yaw", "tilt_joint"], [9.0, math.pi / 2, math.pi / 6])
    gimbal.receive(["yaw"], [math.nan])
    assert gimbal.position() == pytest.approx((-90, -30, 0))
    gimbal.move(Position(45, -30))
    assert sent == [(pytest.approx([-math.pi / 4, math.pi / 6]), pytest.approx(3))]


def site_with(tmp_path, device):
    head = "version: 1\narea: [[0, 0], [9, 0], [9, 9]]\ndefaults: {device: {dwell: 9}}\ncameras:\n"
    (tmp_path / "s.yaml").write_text(
        head + f"- {{id: a, position: [1, 1], device: {device}}}\n- {{id: b, position: [1, 1]}}"
    )
    return load_site(tmp_path / "s.yaml")


def test_a_device_entry_reads_back(tmp_path):
    site = site_with(tmp_path, "{url: 'sim://', pan_sign: -1, password_file: key, zoom: [[0, 60], [1, 3]]}")
    expected = Device("sim://", pan_sign=-1, password_file=str(tmp_path / "key"), zoom=((0, 60), (1, 3)), dwell=9)
    assert [camera.device for camera in site.cameras] == [expected, None]
    save_site(site, tmp_path / "again.yaml")
    assert load_site(tmp_path / "again.yaml").cameras == site.cameras


@pytest.mark.parametrize(
    "device",
    [
        "'onvif://me:hunter2@127.0.0.1'",
        "{url: 'sim://', password: hunter2}",
        "['onvif://me:hunter2@127.0.0.1']",
        "{url: x, password_env: hunter2!}",
    ],
)
def test_a_password_in_the_site_is_refused_and_not_repeated(tmp_path, device):
    with pytest.raises(InputError, match=r"s\.yaml:5: cameras\[0\]\.device") as error:
        site_with(tmp_path, device)
    assert "hunter2" not in str(error.value)


def test_passwords_come_from_a_file_or_the_environment(tmp_path, monkeypatch):
    (tmp_path / "key").write_text("from file\n")
    monkeypatch.setenv("GATE", "from env")
    assert (find_password(file=str(tmp_path / "key")), find_password("GATE")) == ("from file", "from env")
    with pytest.raises(InputError, match="UNSET_VARIABLE"):
        find_password("UNSET_VARIABLE")
    address = parse_address("onvif://me:a/b@c#d@127.0.0.1:81/x")
    assert (address.password, address.port) == ("a/b@c#d", 81) and "a/b" not in repr(address)
