import pytest

from anaconda_ros.coverage import Coverage
from anaconda_ros.site.footprint import NO_GROUND
from anaconda_ros.study import curvature

from support.coverage import box, field


def test_curvature_is_set_by_the_action_that_others_cover_most():
    half_covered, large, apart = box(0, 0, 2, 1), box(1, 0, 11, 1), box(50, 50, 51, 51)
    assert curvature(Coverage(field()), [[half_covered, large], [NO_GROUND, apart]]) == pytest.approx(0.5)
