"""Footprints on the wire."""

import pytest

from anaconda_ros.nodes.messages.checks import MalformedError
from anaconda_ros.nodes.messages.footprints import from_message, to_message
from anaconda_ros.site.footprint import polygons_of

from support.messages import BAD_FOOTPRINTS
from support.rays import random_yard
from support.scenes import mixed


@pytest.mark.parametrize("message", BAD_FOOTPRINTS, ids=range(len(BAD_FOOTPRINTS)))
def test_bad_footprints_are_refused(message):
    with pytest.raises(MalformedError):
        from_message(message)


@pytest.mark.parametrize("seed", range(5))
def test_footprints_cross_the_wire_unchanged(seed):
    for footprint in (footprint for own in mixed(seed).actions for footprint in own):
        back = from_message(to_message(footprint)).shape
        assert back.equals_exact(footprint.shape, 0) or (back.is_empty and footprint.shape.is_empty)


def test_islands_of_shadow_come_back_bit_for_bit():
    sites = [random_yard(seed, subject_height=0.0) for seed in range(4)]
    footprints = [footprint for site in sites for own in site.actions for footprint in own]
    for footprint in footprints:
        back = from_message(to_message(footprint)).shape
        assert back.area == footprint.shape.area and back.equals(footprint.shape)
    # Some are islands: closing the slits makes holes.
    assert any(part.interiors for f in footprints for part in polygons_of(f.shape.buffer(0.001)))
