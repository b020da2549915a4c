import contextlib
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anaconda_ros.ptz.driver import DeviceError, Position
from anaconda_ros.ptz.onvif.markup import parse_xml

from support.devices.onvif_device import FakeOnvif
from support.devices.onvif_xml import fault, status
from support.drivers import PASSWORD, assert_steers, connected, failure, quick

MALFORMED = {
    "empty": ((200, ""), "well-formed"),
    "unclosed": ((200, "<a><b></a>"), "well-formed"),
    "entity": ((200, '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), "DTD"),
    "deep": ((200, "<a>" * 5000 + "</a>" * 5000), "nested"),
    "nan": (status('<tt:PanTilt x="NaN" y="0"/>'), "not a number"),
    "half": (status('<tt:PanTilt x="0"/>'), "not a number"),
}


@pytest.mark.parametrize("name", MALFORMED)
def test_malformed_xml_is_an_error(name):
    with connected(FakeOnvif) as (fake, driver, _):
        fake.canned, complaint = MALFORMED[name]
        with pytest.raises(DeviceError, match=complaint):
            driver.position()


@quick
@given(st.integers(0, 400), st.integers(0, 5), st.binary(max_size=8))
def test_damaged_xml_is_a_tree_or_an_error(at, cut, noise):
    sound = b'<?xml version="1.0" encoding="UTF-8"?>' + status('<tt:PanTilt x="0" y="0"/>')[1].encode()
    with contextlib.suppress(DeviceError):
        assert parse_xml(sound[:at] + noise + sound[at + cut :]).tag


def test_a_bare_ampersand_is_taken_as_it_is():
    assert parse_xml(b"<a>Gate & yard &amp; &#65;&#x42; &c;</a>").text == "Gate & yard & AB &c;"
    assert parse_xml(b"<a><![CDATA[A & B]]></a>").text == "A & B"


@pytest.mark.parametrize(
    ("declared", "name", "spelling"),
    [
        ("UTF-8", "Entrée".encode("latin-1"), "Entrée"),
        ("UTF-8", "大门".encode("gbk"), "´óÃÅ"),
        ("UTF-8", b"\x81\xa0", "%81%A0"),
        ("UTF-8", b"Door\0\0\x01", "Door"),
        ("GB2312", "大门".encode("gbk"), "大门"),
        ("ISO-8859-1", "Entrée".encode("latin-1"), "Entrée"),
        ("ISO-8859-1", "Entrée".encode(), "Entrée"),
        ("none", b"Door", "Door"),
    ],
)
def test_a_name_in_any_encoding_works_as_probe_spells_it(cli, simulated_time, declared, name, spelling):
    def rename(body):
        body = body.replace("Café".encode(), b"Cafe").replace(b">Gate<", b">%s<" % name)
        return f'<?xml version="1.0" encoding="{declared}"?>'.encode() + body.replace(b">Small<", b">%s<" % name)

    with FakeOnvif(speed=1e9, rewrite=rename) as fake:
        found = cli("ptz", "probe", fake.url, "--json")[1]
        assert found["presets"][0] == found["channels"][1]["name"] == spelling
        assert ("not in UTF-8" in " ".join(found["notes"])) == (declared == "UTF-8" and spelling != "Door")
        url = f"{fake.url}?profile={quote(spelling)}"
        assert cli("ptz", "goto", url, "--preset", spelling)[0] == 0 and fake.moves == ["Gate"]


def test_a_wrong_name_does_not_spoil_the_right_ones():
    def rename(body):
        return body.replace(b">Gate<", b">Entr\xe9e<").replace(b">Dome<", b">D\xf4me<")

    with connected(FakeOnvif, rewrite=rename) as (_, _, device):
        assert (device.model, device.presets) == ("Test Dôme", ("Entrée", "Café & yard"))


def test_a_token_goes_back_byte_for_byte():
    token = "主码流".encode("gbk")
    with connected(FakeOnvif, rewrite=lambda body: body.replace(b'"0"', b'"%s"' % token)) as (fake, driver, _):
        fake.canned = (200, "")
        driver.go_to_preset("Gate")
        assert b">%s<" % token in fake.requests[-1].body


def test_a_password_echoed_in_another_encoding_is_not_shown():
    with connected(FakeOnvif) as (fake, driver, _):
        code, body = fault("InvalidPosition", PASSWORD)
        fake.canned = code, body.encode("cp850")
        assert "InvalidPosition" in failure(driver.move, Position(0, 0))


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda body: b"\0\0" + body + b"\0\0",
        lambda body: b'\0<junk\r\n<?xml version="1.0"?>' + body + b"</old:Body></old:Envelope>",
        lambda body: body.decode().encode("utf-16"),
    ],
    ids=["nulls", "junk", "utf-16"],
)
def test_what_surrounds_the_envelope_is_ignored(rewrite):
    with connected(FakeOnvif, rewrite=rewrite) as (fake, driver, _):
        assert_steers(fake, driver)


@pytest.mark.parametrize("odd", ["&#1;", "&#x1B;", "&#0;", "&#xFFFF;", "&#xD800;", "&#99999999;", "\uffff"])
def test_a_character_that_xml_forbids_does_not_spoil_the_reply(odd):
    name = parse_xml(f"<Name>Caf&#xE9;{odd}&#10;1</Name>".encode()).text
    assert name.startswith("Café") and name.endswith("\n1")
