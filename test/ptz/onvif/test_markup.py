import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anaconda_ros.ptz.driver import DeviceError
from anaconda_ros.ptz.onvif.markup import parse_xml

from support.devices.onvif_device import FakeOnvif
from support.devices.onvif_xml import status
from support.drivers import connected, quick

MALFORMED = {
    "empty": ((200, ""), "well-formed"),
    "unclosed": ((200, "<a><b></a>"), "well-formed"),
    "encoding": ((200, '<?xml version="1.0" encoding="none"?><a/>'), "well-formed"),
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
