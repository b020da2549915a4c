"""The VAPIX driver, and the HTTP that it shares with ONVIF."""

import contextlib
import math
import secrets
import socket
import ssl
import threading
import time
import traceback
from urllib.parse import quote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from anaconda_ros.errors import InputError
from anaconda_ros.ptz.calibration import Axis, Calibration
from anaconda_ros.ptz.driver import Capabilities, DeviceError, Position
from anaconda_ros.ptz.http.login import Login, parse_challenges
from anaconda_ros.ptz.http.vapix import parse_fields, parse_range
from anaconda_ros.ptz.registry import open_driver

from support.onvif_device import FakeOnvif
from support.vapix_device import FakeVapix
from support.web_device import FAULTS

PASSWORD = "s3crét <&> word"
quick = settings(derandomize=True, max_examples=60, deadline=None, database=None)
both = pytest.mark.parametrize("kind", [FakeOnvif, FakeVapix])


@contextlib.contextmanager
def connected(kind=FakeVapix, options="", **switches):
    with kind(speed=1e9, password=PASSWORD, **switches) as fake:
        driver = open_driver(f"{fake.url}?{options}", password=PASSWORD)
        yield fake, driver, driver.connect()


def failure(call, *arguments):
    with pytest.raises(DeviceError) as caught:
        call(*arguments)
    assert "s3cr" not in "".join(traceback.format_exception(caught.value))
    return str(caught.value)


@both
def test_it_moves_reports_and_stops(kind):
    with connected(kind) as (fake, driver, device):
        assert (fake.moves, fake.stops) == ([], 0)
        driver.move(Position(-123.5, 20.25, 0.5))
        assert fake.moves == [pytest.approx((-123.5, 20.25, 0.5), abs=1e-3)]
        fake.mechanism.place(Position(10, -20, 0.25))
        assert driver.position() == pytest.approx((10, -20, 0.25), abs=1e-3)
        driver.go_to_preset(device.presets[1])
        assert fake.moves[-1] == "Café & yard"
        assert "no preset" in failure(driver.go_to_preset, "Moon")
        driver.stop()
        assert fake.stops == 1
        driver.close()
        assert failure(driver.position) == "not connected"


@both
def test_a_position_out_of_reach_is_not_sent(kind):
    with connected(kind) as (fake, driver, _):
        for position in [(181, 0, 0), (0, -91, 0), (0, 0, 2), (math.nan, 0, 0)]:
            assert "beyond" in failure(driver.move, Position(*position))
        driver.move(Position(180.001, 0))
        assert fake.moves == [(180, 0, 0)]


@both
def test_calibration_corrects_a_false_range_and_a_reversed_axis(kind):
    with connected(kind, sweep=(0.75, 0.5), signs=(-1, 1)) as (fake, driver, device):
        driver.move(Calibration(Axis(sign=-1, sweep=270), Axis(sweep=90)).to_device(100, -30, 1, device))
        assert fake.pointing() == pytest.approx((100, -30), abs=1e-3)


@both
def test_a_stuck_motor_shows_in_its_position(kind):
    with connected(kind, stuck=True) as (_, driver, _):
        driver.move(Position(50, 0))
        assert driver.position() == (0, 0, 0)


@both
def test_it_returns_after_being_unplugged_and_rebooted(kind):
    with connected(kind) as (fake, driver, device):
        fake.unplug()
        assert "cannot connect" in failure(driver.position)
        fake.reboot()
        fake.plug()
        assert driver.position() == (0, 0, 0)
        assert driver.connect().model == device.model


@both
@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_reply_is_an_error_and_spoils_no_later_one(kind, fault):
    with connected(kind) as (fake, driver, _):
        fake.fault, fake.requests, start = fault, [], time.monotonic()
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(driver._web, "_timeout", 0.1 if FAULTS[fault] == "in time" else 5)
            assert FAULTS[fault] in failure(driver.position)
        assert time.monotonic() - start < 5
        assert len(fake.requests) <= 1
        fake.fault = ""
        fake.mechanism.place(Position(45, 0))
        assert driver.position() == pytest.approx((45, 0, 0))


@both
def test_a_move_whose_answer_is_lost_is_not_repeated(kind):
    with connected(kind) as (fake, driver, _):
        fake.fault = "not_http"
        failure(driver.move, Position(5, 5))
        assert len(fake.moves) == 1


def test_slow_answers_cannot_add_up_without_end():
    with FakeOnvif(password="a", login="both", time_needs_login=True, delay=0.05) as fake:
        assert "in time" in failure(open_driver(f"{fake.url}?timeout=0.12", password="a").connect)


def test_a_host_name_is_looked_up_within_the_deadline(monkeypatch):
    real, release = socket.getaddrinfo, threading.Event()

    def resolver(host, *arguments, **options):
        if host == "slow.test":
            release.wait(20)
        return real("127.0.0.1", *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", resolver)
    with FakeVapix() as fake:
        assert "cannot find" in failure(open_driver(f"vapix://slow.test:{fake.port}?timeout=0.05").connect)
        release.set()
        assert not fake.requests
        open_driver(f"vapix://camera.test:{fake.port}").connect()
        assert fake.requests[0].headers["Host"] == f"camera.test:{fake.port}"


@both
def test_a_wrong_or_missing_login_is_named(kind):
    with kind(password="right") as fake:
        assert "refused the login" in failure(open_driver(fake.url, password=PASSWORD).connect)
        assert len(fake.requests) <= 5
        assert "no user name" in failure(open_driver(fake.url.replace(f"{fake.username}@", "")).connect)


@both
def test_proxy_variables_and_netrc_are_ignored(kind, monkeypatch, tmp_path):
    (tmp_path / "netrc").write_text("default login other password other")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    with FakeVapix() as proxy, kind() as fake:
        for name in ("http_proxy", "all_proxy", "no_proxy"):
            monkeypatch.setenv(name, "" if name == "no_proxy" else f"http://127.0.0.1:{proxy.port}")
        open_driver(fake.url).connect()
        assert not proxy.requests
        assert not any("Authorization" in request.headers for request in fake.requests)


@both
def test_tls_is_verified_unless_turned_off(kind, tmp_path):
    trustme = pytest.importorskip("trustme")
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    trust = f"?ca={quote(str(tmp_path / 'ca.pem'))}"
    right, misnamed = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(right)
    authority.issue_cert("other.test").configure_cert(misnamed)
    with kind(tls=right) as fake:
        assert "not trusted" in failure(open_driver(fake.url).connect)
        assert not fake.requests
        open_driver(fake.url + trust).connect()
        fake.fault = "drip_head"
        assert "in time" in failure(open_driver(f"{fake.url}{trust}&timeout=0.1").connect)
        fake.fault, fake.tls = "", misnamed
        assert "not trusted" in failure(open_driver(fake.url + trust).connect)
        open_driver(fake.url.replace("s://", "+https://") + "?verify=false").connect()


@pytest.mark.parametrize(
    "url",
    [
        "vapix://",
        "vapix://127.0.0.1?camera=0",
        "vapix://127.0.0.1?camera=1.5",
        "vapix://127.0.0.1?verify=false",
        "vapix://127.0.0.1?timeout=0",
        "vapixs://127.0.0.1?verify=perhaps",
        "vapixs://127.0.0.1?ca=",
        "onvifs://127.0.0.1?ca=no-such-file.pem",
        "onvif://127.0.0.1?space=radians",
        "onvif://127.0.0.1?camera=1",
        "onvif://a%0Ab@127.0.0.1",
    ],
)
def test_a_bad_url_is_refused(url):
    with pytest.raises(InputError):
        open_driver(url)


@pytest.mark.parametrize("algorithm", ["MD5", "MD5-sess", "SHA-256"])
def test_digest_is_preferred_and_its_nonce_reused(algorithm):
    with connected(logins=("basic", "digest"), algorithm=algorithm) as (fake, _, _):
        schemes = [request.headers.get("Authorization", "none").split()[0] for request in fake.requests]
        assert schemes == ["none", "Digest", "Digest", "Digest", "Digest"]


def test_digest_gives_the_answer_in_rfc_2617(monkeypatch):
    monkeypatch.setattr(secrets, "token_hex", lambda count: "0a4f113b")
    login = Login("Mufasa", "Circle Of Life", allow_basic=False)
    assert not login.accept('Basic realm="a"')
    login.accept('Digest realm="testrealm@host.com", qop="auth,auth-int", nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093"')
    assert 'response="6629fae49393a05397450978507c4ef1"' in login.authorization("GET", "/dir/index.html")


def test_an_error_with_status_200_is_quoted_without_the_password():
    with connected(logins=("basic",)) as (fake, driver, _):
        header = fake.requests[-1].headers["Authorization"]
        fake.canned = 200, f"Error:\r\nbad {PASSWORD} \x1b{quote(PASSWORD)} {header}"
        assert failure(driver.move, Position(0, 0)) == "it reports an error: bad ••• ••• Basic •••"


def test_limits_camera_and_digital_zoom():
    switches = {"camera": 3, "pan_limits": (-170, 170), "tilt_limits": (-90, 20), "max_zoom": 19999}
    with connected(options="camera=3", encoding="latin-1", **switches) as (fake, driver, device):
        notes = ("its digital zoom is not used",)
        assert device == Capabilities("AXIS Test", (-170, 170), (-90, 20), True, True, (*fake.presets,), notes)
        driver.move(Position(0, 0, 1))
        assert fake.requests[-1].path == "/axis-cgi/com/ptz.cgi?camera=3&pan=0.0000&tilt=0.0000&zoom=9999"
        assert "no such camera" in failure(open_driver(fake.url, password=PASSWORD).connect)


def test_a_head_with_only_presets():
    lacks = dict.fromkeys(["absolute", "tells_position", "tells_limits", "tells_model", "has_stop"], False)
    with connected(**lacks) as (fake, driver, device):
        assert (device.absolute, device.zoom, device.model, len(device.notes)) == (False, False, "Axis camera", 2)
        assert driver.position() is None
        assert "presets" in failure(driver.move, Position(0, 0))
        driver.stop()
        assert fake.stops == 1
        fake.fault = "busy"
        failure(driver.position)


def test_a_fixed_lens_is_sent_no_zoom():
    with connected(max_zoom=1) as (fake, driver, device):
        driver.move(Position(1, 2, 1))
        assert not device.zoom and fake.moves == [driver.position()] == [(1, 2, 0)]


@pytest.mark.parametrize("body", ["", "pan=1", "pan=nan\ntilt=0", "pan=1e9\ntilt=0", "<a href=x>", b"\xff\x00"])
def test_a_malformed_position_is_an_error(body):
    with connected() as (fake, driver, _):
        fake.canned = 200, body
        failure(driver.position)


def test_a_camera_without_ptz_is_refused():
    with FakeVapix(canned=(200, "PTZ disabled")) as fake:
        assert "no PTZ commands" in failure(open_driver(fake.url).connect)


letters = "MinaxP=.,-+e019 \t\r\n\x00é٣"
words = st.one_of(st.text(letters, max_size=8), st.floats().map(str), st.integers(-400, 400).map(str))


@quick
@given(words, words, st.text(letters))
def test_limits_are_ordered_or_an_error(low, high, noise):
    with contextlib.suppress(DeviceError):
        least, most = parse_range(parse_fields(f"{noise}\nMinPan={low}\r\nMaxPan={high}"), "Pan", 360)
        assert -360 <= least <= most <= 360


@quick
@given(st.text(st.characters(min_codepoint=32, max_codepoint=255)), st.text('Digest nonce="\\,-MD5qop'))
def test_any_challenge_can_be_read(realm, noise):
    quoted = realm.replace("\\", "\\\\").replace('"', '\\"')
    header = f'Basic realm="x", Digest realm="{quoted}", nonce=n'
    assert parse_challenges(header) == [("basic", {"realm": "x"}), ("digest", {"realm": realm, "nonce": "n"})]
    login = Login("user", "password", allow_basic=False)
    assert login.accept(header)
    assert parse_challenges(login.authorization("GET", "/"))[0][1]["realm"] == realm
    if login.accept(f"Digest nonce=1, {noise}"):
        assert login.authorization("GET", "/").startswith("Digest ")
