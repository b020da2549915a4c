import math
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.onvif.markup import parse_xml
from anaconda_ros.ptz.onvif.spaces import PanTiltSpaces, ZoomSpaces
from anaconda_ros.ptz.registry import open_driver

from support.devices.onvif_device import FakeOnvif
from support.devices.onvif_xml import SPACES, space, status, tags
from support.drivers import PASSWORD, connected, quick


@pytest.mark.parametrize("spaces", [("degrees", "generic"), ("generic", "degrees")])
def test_degrees_are_preferred_whatever_it_reports_in(spaces):
    with connected(FakeOnvif, spaces=spaces, pan_limits=(0, 350), tilt_limits=(-90, 10)) as (fake, driver, device):
        assert (device.pan_limits, device.tilt_limits) == ((0, 350), (-90, 10))
        assert len(device.notes) == (spaces[0] == "generic")
        driver.move(Position(300, -25))
        assert SPACES["degrees"].encode() in fake.requests[-1].body
        assert driver.position() == pytest.approx((300, -25, 0))
        generic = open_driver(f"{fake.url}?space=generic", password=PASSWORD)
        generic.connect()
        generic.move(Position(180, 0))
        assert fake.moves[-1] == (350, -40, 0)
        assert generic.position() == pytest.approx((180, 0, 0))


def test_an_endless_pan_is_one_turn():
    with connected(FakeOnvif, spaces=("degrees",), pan_limits=("-INF", "INF"), missing=["GetStatus"]) as (
        fake,
        driver,
        device,
    ):
        fake.canned = status('<tt:PanTilt x="730" y="-5"/>')
        assert device.pan_limits == (-180, 180) and driver.position() == (10, -5, 0)


def test_configured_limits_narrow_the_ranges():
    fence = tags(
        PanTiltLimits=tags(Range=space("generic", (-0.5, "INF"), (-1, 0))),
        ZoomLimits=tags(Range=space("zoom", (0, 0.5))),
    )
    with connected(FakeOnvif, fence=fence) as (fake, driver, device):
        assert (device.pan_limits, device.tilt_limits) == ((-90, 180), (-90, 0))
        driver.move(Position(180, 0, 1))
        assert fake.moves == [(180, 0, 0.5)]


numbers = st.one_of(st.floats(), st.floats(-400, 400), st.sampled_from([-1, 0, 1, "", "INF", "-INF", "x"]))
ranges = st.tuples(numbers, numbers)
names = st.sampled_from(["generic", "degrees"])


@quick
@given(names, ranges, ranges, names, ranges, st.floats(0, 1))
def test_any_ranges_give_finite_limits_that_survive_the_round_trip(name, x, y, fenced, fence, share):
    node = tags(AbsolutePanTiltPositionSpace=space(name, x, y), AbsoluteZoomPositionSpace=space("zoom", x))
    limits = tags(PanTiltLimits=tags(Range=space(fenced, fence, fence)), ZoomLimits=tags(Range=space("zoom", fence)))
    advertised, configuration = (parse_xml(f"<a>{content}</a>".encode()) for content in (node, limits))
    spaces = PanTiltSpaces(advertised, configuration)
    both_limits = spaces.pan_limits, spaces.tilt_limits
    assert all(-math.inf < low < high < math.inf for low, high in both_limits)
    angles = [low + share * (high - low) for low, high in both_limits]
    x, y = spaces.write(*angles)
    vector = ElementTree.Element("PanTilt", x=str(x), y=str(y), space=spaces.uri)
    assert spaces.read(vector) == pytest.approx(angles, abs=1e-3)
    lens = ZoomSpaces(advertised, configuration)
    assert not lens.uri or math.isfinite(lens.write(share))


def spaces_with(name, x, y):
    node = tags(AbsolutePanTiltPositionSpace=space(name, x, y))
    return PanTiltSpaces(parse_xml(f"<a>{node}</a>".encode()), ElementTree.Element("configuration"))


def test_a_part_of_the_generic_range_is_a_part_of_the_travel():
    spaces = spaces_with("generic", (-0.5, 0.5), (-1, 0))
    assert (spaces.pan_limits, spaces.tilt_limits) == ((-90, 90), (-90, 0))
    assert spaces.write(90, -45) == (0.5, -0.5)


def test_a_generic_range_in_other_units_is_the_whole_travel():
    spaces = spaces_with("generic", (0, 3600), (0, 900))
    assert (spaces.pan_limits, spaces.tilt_limits) == ((-180, 180), (-90, 90))
    assert spaces.write(90, 0) == (2700, 450)


def test_a_pan_that_is_a_turn_away_is_read_within_the_limits():
    spaces = spaces_with("degrees", (0, 350), (-90, 0))
    vector = ElementTree.Element("PanTilt", x="-60", y="-5", space=SPACES["degrees"])
    assert spaces.read(vector) == (300, -5)
