import contextlib
import math
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from anaconda_ros.errors import InputError
from anaconda_ros.ptz import DeviceError, Position, open_driver
from anaconda_ros.ptz.visca import options, packets
from anaconda_ros.ptz.visca.models import MODELS

from support.visca_device import FakeVisca

LINKS = ["tcp", "udp", "sony", "serial"]
quick = settings(derandomize=True, max_examples=40, deadline=None, database=None)
hexes = bytes.fromhex


@pytest.fixture
def stack():
    with contextlib.ExitStack() as owned:
        yield owned


@pytest.fixture
def camera(stack):
    """A device, and a driver for it."""

    def make(link="tcp", options="", connect=True, **keywords):
        fake = stack.enter_context(FakeVisca(link, **{"speed": 10_000} | keywords))
        driver = stack.enter_context(contextlib.closing(open_driver(fake.url + options)))
        if connect:
            driver.connect()
        return fake, driver

    return make


def arrives(driver, *goal):
    deadline = time.monotonic() + 10
    while driver.position() != pytest.approx(Position(*goal), abs=0.04):
        assert time.monotonic() < deadline
        time.sleep(0.005)


def works(fake, driver):
    for goal in (Position(-100, 45), Position(30, -10)):
        driver.move(goal)
        arrives(driver, *goal)
        assert fake.mechanism.position() == pytest.approx(goal, abs=0.04)


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.mark.parametrize("link", LINKS)
def test_every_link_connects_without_moving_then_moves_and_stops(camera, link):
    fake, driver = camera(link, connect=False)
    can = driver.connect()
    assert (can.pan_limits, can.tilt_limits, can.zoom) == ((-170, 170), (-30, 90), True)
    assert [r[-5:].hex() for r in fake.requests[link == "sony" :]] == ["81090612ff", "81090447ff"]
    works(fake, driver)
    driver.stop()
    assert (len(fake.moves), fake.zooms, fake.stops) == (2, [], 1)


@pytest.mark.parametrize(
    ("model", "pan", "tilt", "expected"),
    [
        ("ptzoptics", 170, -30, "81 01 06 02 18 14  00 09 09 00  0F 0E 05 00 FF"),  # 2448 and -432
        ("ptzoptics", -10, 90, "81 01 06 02 18 14  0F 0F 07 00  00 05 01 00 FF"),  # -144 and 1296
        ("srg-x400", -170, -20, "81 01 06 02 18 00  0D 0E 00 00  0F 0C 00 00 FF"),  # the ends in Sony's tables
        ("srg-x400", 170, 90, "81 01 06 02 18 00  02 02 00 00  01 02 00 00 FF"),
        ("brc-x1000", 170, 90, "81 01 06 02 18 00  0F 06 03 05 09  05 02 0E 0F FF"),
        ("brc-x1000", -170, -30, "81 01 06 02 18 00  00 09 0C 0A 07  0E 04 05 0B FF"),
    ],
)
def test_bytes_of_a_move(camera, model, pan, tilt, expected):
    fake, driver = camera(model=model)
    driver.move(Position(pan, tilt))
    assert fake.requests[-1] == hexes(expected)
    arrives(driver, pan, tilt)


def test_bytes_of_sonys_header_zoom_preset_and_stop(camera):
    fake, driver = camera("sony", model="srg-x400")
    assert fake.requests[:2] == [hexes("0200 0001 00000000 01"), hexes("0110 0005 00000001 81090612FF")]
    driver.go_to_preset("2")
    assert fake.requests[-1] == hexes("0100 0007 00000003 8101043F0201FF")
    arrives(driver, 45, 10)
    driver.move(Position(45, 10, 0.75))
    assert fake.requests[-1][8:] == hexes("81 01 04 47 03 00 00 00 FF")
    driver.stop()
    assert [r[8:].hex() for r in fake.requests[-4:]] == ["8121ff", "8122ff", "8101060118170303ff", "8101040700ff"]
    assert packets.stop(0, 0) == hexes("01 06 01 01 01 03 03")
    with pytest.raises(DeviceError, match="no preset"):
        driver.go_to_preset("0")


def test_the_url_overrides_the_table(camera):
    options = "pan_steps=235.9&tilt_steps=235.9&pan_nibbles=5&pan_sign=-1&tilt_sign=-1&one_speed=1&pan_speed=0x05"
    fake, _ = camera(model="brc-x1000", connect=False)
    url = f"{fake.url.partition('?')[0]}?{options}&tilt_limits=-90,30&zoom_min=0x1000&zoom_max=8192"
    with contextlib.closing(open_driver(url)) as driver:
        can = driver.connect()
        assert can.tilt_limits == (-90, 30) and "ptzoptics is assumed" in can.notes[1]
        driver.move(Position(20, -60, 0.5))
    assert fake.moves[0][:2] == pytest.approx((20, 60)) and fake.zooms == [0.375] and fake.requests[-2][4] == 5


@pytest.mark.parametrize(
    ("url", "port", "local_port"),
    [
        ("?model=ptzoptics", 1259, 0),
        ("?model=Sony-SRG-X400", 52381, 52381),
        (":52381", 52381, 52381),
        (":52381?framing=raw", 52381, 0),
        ("?model=brc-x1000&framing=raw", 1259, 0),
        ("?framing=sony&local_port=9", 52381, 9),
    ],
)
def test_default_ports_and_framing(monkeypatch, url, port, local_port):
    def refuse(host, *numbers):
        raise OSError(f"ports {numbers[0]} {numbers[1]}.")

    monkeypatch.setattr(options, "open_udp", refuse)
    with pytest.raises(DeviceError, match=f"ports {port} {local_port}\\."):
        open_driver(f"visca+udp://127.0.0.1{url}").connect()


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("tcp://127.0.0.1?model=x", "unknown model"),
        ("tcp://127.0.0.1?framing=sony", "unknown option"),
        ("udp://127.0.0.1?framing=x", "sony or raw"),
        ("tcp://127.0.0.1?pan_speed=0", "pan_speed"),
        ("tcp://127.0.0.1?pan_sign=0", "1 or -1"),
        ("tcp://127.0.0.1?pan_steps=nan", "pan_steps"),
        ("tcp://127.0.0.1?pan_steps=235.9", "do not fit"),
        ("tcp://127.0.0.1?zoom_min=9&zoom_max=1", "zoom_max"),
        ("tcp://127.0.0.1?address=8", "address"),
        ("tcp://127.0.0.1?timeout=0", "timeout"),
        ("tcp://", "give a host"),
        ("serial://dev/tty", "three slashes"),
        ("serial:///x?baud=fast", "baud"),
    ],
)
def test_bad_urls(url, cause):
    with pytest.raises(InputError, match=cause):
        open_driver(f"visca+{url}")


def test_a_wrong_model_is_named(camera):
    _, driver = camera(model="brc-x1000", options="&model=ptzoptics&timeout=0.3", connect=False)
    with pytest.raises(DeviceError, match="9 nibbles, not 8"):
        driver.connect()


@pytest.mark.parametrize("goal", [(171, 0), (0, -31), (math.nan, 0), (0, 0, 2)])
def test_no_move_beyond_the_limits(camera, goal):
    fake, driver = camera()
    with pytest.raises(DeviceError, match="beyond"):
        driver.move(Position(*goal))
    assert not fake.moves


def test_zoom_is_sent_only_if_it_differs(camera):
    fake, driver = camera()
    driver.move(Position(10, 0, 1 / 64))
    while driver.position().zoom < 1 / 64:
        time.sleep(0.005)
    driver.move(Position(20, 0, 1 / 64))
    fake.mechanism.place(Position(20, 0, 1.5))  # digital
    assert driver.position().zoom == 1
    driver.move(Position(30, 0, 1))
    assert fake.zooms == [1 / 64]


@pytest.mark.parametrize(("zoom", "options"), [("refused", ""), ("silent", "&timeout=0.3"), ("works", "&zoom_max=0")])
def test_without_zoom(camera, zoom, options):
    fake, driver = camera(options=options, zoom=zoom, connect=False)
    assert not driver.connect().zoom
    driver.move(Position(10, 5, 0.5))
    arrives(driver, 10, 5, 0)
    driver.stop()
    assert not fake.zooms


def test_without_position(camera):
    fake, driver = camera(no_position=True)
    driver.move(Position(10, 5))
    assert driver.position() is None and len(fake.moves) == 1


@pytest.mark.parametrize(
    ("link", "fault"),
    [
        *((link, fault) for link in LINKS for fault in ("late_completions", "stray", "oversized")),
        *((link, "late_failures") for link in ("tcp", "sony")),
        *((link, "partial") for link in ("tcp", "serial")),
        *(("sony", fault) for fault in ("sequence_one", "other_source_port", "ignores_reset")),
        ("sony", "sequence_one late_completions stray"),
        ("udp", "no_ack"),
    ],
)
def test_faults_that_change_nothing(camera, link, fault):
    fake, driver = camera(link, **dict.fromkeys(fault.split(), True))
    works(fake, driver)
    assert len(fake.moves) == 2


@pytest.mark.parametrize("link", ["sony", "serial"])
@pytest.mark.parametrize("fault", ["silent", "truncated", "malformed", "babble"])
def test_faults_that_leave_no_answer(camera, link, fault):
    fake, driver = camera(link, "&timeout=0.05", connect=False, **{fault: True})
    with pytest.raises(DeviceError, match="no valid VISCA reply"):
        driver.connect()
    assert len(fake.requests) <= 7
    with pytest.raises(DeviceError, match="not connected"):
        driver.position()


@pytest.mark.parametrize("link", ["tcp", "sony"])
def test_an_answer_that_came_too_late_is_not_taken_for_the_next(camera, link):
    fake, driver = camera(link, "&timeout=0.25")
    fake.faults.delay = 0.3
    with pytest.raises(DeviceError):
        driver.position()
    fake.faults.delay = 0
    fake.mechanism.place(Position(50, 0))
    while fake._outbox:
        time.sleep(0.01)
    time.sleep(0.01)
    assert driver.position().pan == 50


def test_a_full_buffer_is_waited_for_but_not_for_ever(camera):
    fake, driver = camera(options="&timeout=0.5", buffer_full=1)
    driver.move(Position(10, 0))
    fake.faults.buffer_full = 1000
    with pytest.raises(DeviceError, match="buffers are full"):
        driver.move(Position(20, 0))
    assert len(fake.moves) == 1 and fake.faults.buffer_full > 990


@pytest.mark.parametrize("link", LINKS)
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
def test_a_lost_datagram_is_repeated(camera, link):
    fake, driver = camera(link, "&timeout=0.6", speed=1)
    fake.faults.lose_requests = fake.faults.lose_replies = 1
    driver.move(Position(100, 0))
    assert [move.pan for move in fake.moves] == [100] * (1 if link == "sony" else 2)


@pytest.mark.parametrize("quiet", [False, True])
def test_the_sequence_is_reset_after_a_reboot(camera, quiet):
    fake, driver = camera("sony", "&timeout=0.6", quiet_sequence=quiet)
    fake.unplug()
    fake.plug()
    works(fake, driver)
    assert fake.resets == len(fake.moves) == 2


@pytest.mark.parametrize("link", LINKS)
def test_unplugged_and_back(camera, link):
    fake, driver = camera(link, "&timeout=0.25")
    fake.unplug()
    with pytest.raises(DeviceError):
        driver.position()
    driver.close()
    driver.close()
    fake.plug()
    driver.connect()
    works(fake, driver)


def test_cameras_share_the_port_that_replies_go_to(camera):
    port = free_port()
    pairs = [camera("sony", reply_port=port, sequence_one=True) for _ in range(3)]
    pairs.append(camera("sony", reply_port=port, host="127.0.0.2", other_source_port=True))

    def poll(n):
        fake, driver = pairs[n]
        fake.mechanism.place(Position(10 * n, 0))
        return {driver.position().pan for _ in range(15)}

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(poll, range(4))) == [{0}, {10}, {20}, {30}]
    assert {sender for fake, _ in pairs for sender in fake.senders} == {("127.0.0.1", port)}
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.3", port))  # which would fail if the driver held every interface
    pairs[0][1].close()
    works(*pairs[1])
    for _, driver in pairs:
        driver.close()
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", port))


def test_when_someone_else_holds_the_port(camera, stack):
    holder = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
    holder.bind(("127.0.0.1", 0))
    port = holder.getsockname()[1]
    fake, driver = camera("sony", f"&local_port={port}", connect=False)
    assert f"holds local UDP port {port}" in driver.connect().notes[-1]
    works(fake, driver)
    with pytest.raises(DeviceError, match=f"holds local UDP port {port}"):
        camera("sony", "&timeout=0.05", reply_port=port)


def test_a_daisy_chain_is_numbered_and_shares_its_line(camera):
    fake, first = camera("serial", "&timeout=0.3", addresses=(1, 2), unnumbered=True)
    with contextlib.closing(open_driver(f"{fake.url}&address=2")) as second:
        second.connect()
        assert fake.requests[-1] == hexes("82 09 04 47 FF")
        works(fake, first)
        works(fake, second)
    with pytest.raises(DeviceError, match="holds the serial port"):
        open_driver(f"{fake.url}&baud=38400").connect()


def test_what_is_no_serial_port(tmp_path):
    (tmp_path / "file").touch()
    for name, cause in (("missing", "No such file"), ("file", "not a serial port")):
        with pytest.raises(DeviceError, match=cause):
            open_driver(f"visca+serial://{tmp_path / name}").connect()


def test_a_resolver_that_hangs_is_left_behind(monkeypatch):
    release = threading.Event()

    def hang(*_, flags=0, **__):
        if not flags:
            release.wait(30)
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", hang)
    with pytest.raises(DeviceError, match="not found"):
        open_driver("visca+tcp://localhost?timeout=0.02").connect()
    release.set()


noise = st.lists(st.sampled_from([0x90, 0x50, 0x41, 0x60, 0xFF, 0x01, 0x0F]) | st.integers(0, 255)).map(bytes)


@quick
@given(noise, st.integers(0, 40))
def test_a_stream_splits_the_same_however_it_is_cut(data, cut):
    first, rest = packets.split(data[:cut])
    second, rest = packets.split(rest + data[cut:])
    assert (first + second, rest) == packets.split(data)
    assert all(len(piece) <= 16 for piece in (*first, *second, rest))


@quick
@given(noise, st.lists(st.integers(0, 15), min_size=1, max_size=13).map(bytes))
def test_an_answer_is_found_after_any_noise(before, data):
    found, _ = packets.split(before + b"\x90\x50" + data + b"\xff")
    assert packets.parse_reply(found[-1], 1) == ("answer", 0, data)
    assert packets.parse_reply(found[-1], 2) is None


@quick
@given(noise)
def test_parsers_take_any_bytes(data):
    for candidate in (data, b"\x90" + data[:14] + b"\xff"):
        reply = packets.parse_reply(candidate, 1)
        assert reply is None or reply.data == candidate[2:-1]
    for datagram in (data, bytes([1, 0x11, 0, len(data) % 256, 0, 0, 0, 7]) + data):
        parts = packets.unwrap(datagram)
        assert parts is None or packets.wrap(*parts) == datagram


@quick
@given(st.sampled_from(list(MODELS.values())), st.floats(-170, 170), st.floats(-20, 90))
def test_angles_come_back_within_half_a_step(model, pan, tilt):
    assert model.decode(model.encode(pan, tilt)) == pytest.approx((pan, tilt), abs=0.501 / model.pan_steps)
