import pytest
import shapely

from anaconda_ros.report.render.slits import without_slits
from anaconda_ros.site.footprint import snap


def test_an_island_of_shadow_is_drawn_as_a_hole():
    whole = shapely.box(0, 0, 20, 10)
    drawn = without_slits(snap(whole.difference(shapely.box(2, 4, 4, 6)), 2**-15), 0.02)
    assert len(drawn.interiors) == 1 and drawn.length == pytest.approx(60 + 8, abs=0.01)
    assert without_slits(whole, 0.02) is whole
