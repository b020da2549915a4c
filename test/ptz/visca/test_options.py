import contextlib

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.ptz import DeviceError, Position, open_driver
from anaconda_ros.ptz.visca import options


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


def test_a_wrong_model_is_named(camera, simulated_timeouts):
    _, driver = camera(model="brc-x1000", options="&model=ptzoptics&timeout=0.3", connect=False)
    with pytest.raises(DeviceError, match="9 nibbles, not 8"):
        driver.connect()
