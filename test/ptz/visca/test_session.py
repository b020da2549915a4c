import pytest

from anaconda_ros.ptz import DeviceError, Position

from support.drivers import VISCA_LINKS, assert_steers, every_visca_link


@pytest.mark.parametrize(
    ("link", "fault"),
    [
        *((link, fault) for link in VISCA_LINKS for fault in ("late_completions", "stray", "oversized")),
        *((link, "late_failures") for link in ("tcp", "sony")),
        *((link, "partial") for link in ("tcp", "serial")),
        *(("sony", fault) for fault in ("sequence_one", "other_source_port", "ignores_reset")),
        ("sony", "sequence_one late_completions stray"),
        ("udp", "no_ack"),
    ],
)
def test_faults_that_change_nothing(camera, link, fault):
    fake, driver = camera(link, **dict.fromkeys(fault.split(), True))
    assert_steers(fake, driver)
    assert len(fake.moves) == 2


@pytest.mark.parametrize("link", ["sony", "serial"])
@pytest.mark.parametrize("fault", ["silent", "truncated", "malformed", "babble"])
def test_faults_that_leave_no_answer(camera, link, fault):
    fake, driver = camera(link, "&timeout=0.05", connect=False, **{fault: True})
    with pytest.raises(DeviceError, match="no valid VISCA reply"):
        driver.connect()
    assert len(fake.requests) <= 9
    with pytest.raises(DeviceError, match="not connected"):
        driver.position()


@pytest.mark.parametrize("link", ["tcp", "sony"])
def test_an_answer_that_came_too_late_is_not_taken_for_the_next(camera, link, simulated_timeouts):
    fake, driver = camera(link, "&timeout=0.25")
    fake.faults.delay = 0.3
    with pytest.raises(DeviceError):
        driver.position()
    fake.faults.delay = 0
    fake.mechanism.place(Position(50, 0))
    simulated_timeouts.sleep(0.3)
    fake.serve_once(wait_ms=0)  # sends the late answer
    assert driver.position().pan == 50


def test_a_full_buffer_is_waited_for_but_not_for_ever(camera, simulated_timeouts):
    fake, driver = camera(options="&timeout=0.5", buffer_full=1)
    driver.move(Position(10, 0))
    fake.faults.buffer_full = 1000
    with pytest.raises(DeviceError, match="buffers are full"):
        driver.move(Position(20, 0))
    assert len(fake.moves) == 1 and fake.faults.buffer_full > 990


@every_visca_link
def test_not_executable(camera, link):
    fake, driver = camera(link, not_executable=True, stray=True)
    with pytest.raises(DeviceError, match="not executable"):
        driver.move(Position(10, 0))
    fake.faults.standby = True
    with pytest.raises(DeviceError, match="standby"):
        driver.position()


@pytest.mark.parametrize(("link", "zoom", "one_move"), [("tcp", 1, False), ("sony", 0, True)])
def test_a_new_aim_and_a_stop_get_past_running_commands(camera, link, zoom, one_move):
    fake, driver = camera(link, speed=1, one_move=one_move)
    driver.move(Position(170, 0, zoom))
    driver.move(Position(-170, 0, zoom))
    driver.stop()
    assert [move.pan for move in fake.moves] == [170, -170] and fake.stops == 1
    assert fake.mechanism.position() == fake.mechanism.position()


def test_stop_on_a_camera_that_cannot_cancel(camera):
    fake, driver = camera(speed=1, no_cancel=True)
    driver.move(Position(170, 0))
    driver.stop()
    assert fake.stops == 1 and fake.mechanism.position() == fake.mechanism.position()


@pytest.mark.parametrize("link", ["udp", "sony"])
def test_a_lost_datagram_is_repeated(camera, link, simulated_timeouts):
    fake, driver = camera(link, "&timeout=0.6", speed=1)
    fake.faults.lose_requests = fake.faults.lose_replies = 1
    driver.move(Position(100, 0))
    assert [move.pan for move in fake.moves] == [100] * (1 if link == "sony" else 2)


@pytest.mark.parametrize("quiet", [False, True])
def test_the_sequence_is_reset_after_a_reboot(camera, quiet, simulated_timeouts):
    fake, driver = camera("sony", "&timeout=0.6", quiet_sequence=quiet)
    fake.unplug()
    fake.plug()
    assert_steers(fake, driver)
    assert fake.resets == len(fake.moves) == 2


def test_an_answer_to_another_sequence_number_is_ignored(camera):
    fake, driver = camera("sony", outdated=True)
    fake.mechanism.place(Position(50, 0))
    assert driver.position().pan == 50


@pytest.mark.parametrize(
    ("link", "header", "address"),
    [("tcp", "a0", 1), ("udp", "80", 1), ("sony", "b0", 1), ("tcp", "90", 2), ("tcp", "a1", 1)],
)
def test_over_ip_a_reply_may_bear_any_address(camera, link, header, address):
    fake, driver = camera(link, f"&address={address}", connect=False, header=header, addresses=(address,))
    assert f"from address {int(header[0], 16) - 8}, not {address}" in driver.connect().notes[-1]
    fake.faults.stray = True  # the position of yet another camera
    assert_steers(fake, driver)


def test_in_a_serial_chain_another_address_is_another_camera(camera, simulated_timeouts):
    with pytest.raises(DeviceError, match="no valid VISCA reply"):
        camera("serial", header="a0")
