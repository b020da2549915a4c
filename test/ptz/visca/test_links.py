import contextlib
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from anaconda_ros.ptz import DeviceError, Position, open_driver

from support.drivers import assert_steers, every_visca_link


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@every_visca_link
def test_unplugged_and_back(camera, link, simulated_timeouts):
    fake, driver = camera(link, "&timeout=0.25")
    fake.unplug()
    with pytest.raises(DeviceError):
        driver.position()
    driver.close()
    driver.close()
    fake.plug()
    driver.connect()
    assert_steers(fake, driver)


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
    assert_steers(*pairs[1])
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
    assert_steers(fake, driver)
    with pytest.raises(DeviceError, match=f"holds local UDP port {port}"):
        camera("sony", "&timeout=0.05", reply_port=port)


def test_a_daisy_chain_is_numbered_and_shares_its_line(camera, simulated_timeouts):
    fake, first = camera("serial", "&timeout=0.3", addresses=(1, 2), unnumbered=True)
    with contextlib.closing(open_driver(f"{fake.url}&address=2")) as second:
        second.connect()
        assert fake.requests[-1] == bytes.fromhex("82 09 04 47 FF")
        assert_steers(fake, first)
        assert_steers(fake, second)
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
