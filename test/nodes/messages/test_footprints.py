"""Footprints on the wire."""

import pytest

from anaconda_ros.nodes.messages.checks import MalformedError
from anaconda_ros.nodes.messages.footprints import from_message, to_message

from support.messages import BAD_FOOTPRINTS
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
