"""Between metres and degrees."""

import math

import numpy as np
import pytest

from anaconda_ros.site import Origin

from support.site_inputs import GEOD


def test_a_point_of_the_site_is_where_the_geodesic_ends():
    origin = Origin(latitude=60.17, longitude=24.94)
    longitude, latitude, _ = GEOD.fwd(24.94, 60.17, math.degrees(math.atan2(300, 400)), 500)
    assert origin.to_earth(np.array([[300.0, 400.0]]))[0] == pytest.approx([longitude, latitude], abs=1e-9)
    assert origin.to_site(np.array([[longitude, latitude]]))[0] == pytest.approx([300, 400])
