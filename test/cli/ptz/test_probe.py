import socket

import pytest
import yaml

from anaconda_ros.cli.ptz import connection
from anaconda_ros.ptz import Position
from anaconda_ros.site import load_site

from support.devices.visca_device import FakeVisca

SECRET = "s3cr'et @:/x"


@pytest.fixture
def fake():
    with FakeVisca(speed=10_000) as device:
        yield device


def with_login(url):
    return url.replace("://", f"://admin:{SECRET}@")


def test_status(cli, fake):
    fake.mechanism.place(Position(-20, 5, 0.25))
    assert cli("ptz", "status", fake.url, "--json") == (0, {"pan": -20, "tilt": 5, "zoom": 0.25}, "")
    assert cli("ptz", "status", fake.url)[1] == "pan -20.0°, tilt 5.0°, zoom 0.25\n"
    fake.faults.no_position = True
    assert cli("ptz", "status", fake.url, "--json")[1] == {"pan": None, "tilt": None, "zoom": None}


def test_probe_prints_an_entry_that_a_site_takes(cli, fake, tmp_path):
    code, out, err = cli("ptz", "probe", with_login(fake.url))
    assert code == 0 and "-170° to 170°" in out and "s3cr" not in out + err and not fake.moves
    site = tmp_path / "site.yaml"
    site.write_text(
        "version: 1\narea: [[0, 0], [9, 0], [9, 9]]\ndefaults: {fov: {model: disc, radius: 7, directions: 8}}\n"
        f"cameras:\n{out.splitlines()[-1]}\n"
    )
    assert load_site(site).cameras[0].device.url == fake.url.replace("://", "://admin@")
    found = cli("ptz", "probe", with_login(fake.url), "--json")[1]
    assert [found["entry"]] == yaml.safe_load(out.splitlines()[-1])
    assert (found["tilt_limits"], found["pan"], found["has_zoom"]) == ([-30, 90], 0, True)


def test_the_login_reaches_the_driver_and_the_entry_says_where_it_is(cli, monkeypatch, tmp_path):
    logins, real = [], connection.open_driver
    monkeypatch.setattr(connection, "open_driver", lambda url, *login: logins.append(login) or real(url))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GATE", SECRET)
    (tmp_path / "key").write_text(f"{SECRET}\n")
    for key, value, shown in (("password_env", "GATE", "GATE"), ("password_file", "key", str(tmp_path / "key"))):
        out = cli("ptz", "probe", "sim://", "--json", "--username", "eve", f"--{key.replace('_', '-')}", value)[1]
        assert out["entry"]["device"] == {"url": "sim://", "username": "eve", key: shown}
    assert logins == [("eve", SECRET)] * 2


def test_an_unreachable_device(cli, fake):
    fake.unplug()
    code, out, err = cli("ptz", "status", with_login(fake.url), "--json")
    assert (code, out, err.count("\n")) == (1, "", 1) and "cannot reach" in err and "s3cr" not in err


@pytest.mark.parametrize(
    "arguments",
    [
        ["URL"],
        ["--x=URL", "status", "sim://"],
        ["status", "sim://", "URL"],
        ["status", "sim://", "--json=URL"],
        ["status", "sim://", "--password", SECRET],
        ["status", "sim://", f"--password={SECRET}"],
        ["status", "URL?colour=red"],
        ["status", f"admin:{SECRET}@127.0.0.1"],
        ["sim://?password=s3cret"],
        ["goto", "--pan", "URL"],
        ["goto", "sim://", "--preset", "URL"],
    ],
)
def test_no_complaint_repeats_a_password(cli, arguments):
    code, out, err = cli("ptz", *(word.replace("URL", with_login("sim://")) for word in arguments))
    assert (code, out, err.count("\n")) == (2, "", 1) and "s3cr" not in err and ":/x" not in err


@pytest.mark.parametrize("before", [[], ["check"], ["run"]])
def test_a_url_in_the_wrong_place_keeps_its_password(cli, before):
    code, _, err = cli(*before, "sim://me:hunter2@x")
    assert code == 2 and "hunter2" not in err


@pytest.mark.parametrize("scheme", ["onvif", "vapix", "visca+tcp"])
def test_a_timeout_names_the_address_and_the_option(cli, scheme):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        code, _, err = cli("ptz", "probe", f"{scheme}://me:hunter2@{address}?timeout=0.1")
    assert (code, err.count("\n")) == (1, 1) and address in err and "?timeout=SECONDS" in err and "hunter2" not in err
