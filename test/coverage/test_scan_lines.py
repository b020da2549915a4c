import numpy as np
import pytest
import shapely

from anaconda_ros.coverage import scan_lines
from anaconda_ros.coverage.scan_lines import edges_of, spans_of


@pytest.fixture
def level(monkeypatch):
    """Scan lines that run east, so that a test can put corners exactly on them."""
    monkeypatch.setattr(scan_lines, "_COS", 1.0)
    monkeypatch.setattr(scan_lines, "_SIN", 0.0)


def spans(shape, origin, spacing):
    """(line, start, end) of each."""
    found = spans_of(*edges_of(np.array([shape])), np.array([origin]), np.array([spacing]))
    return list(zip(found.line.tolist(), found.start.tolist(), found.end.tolist(), strict=True))


@pytest.mark.filterwarnings("error")
def test_lines_through_corners_and_along_edges_pair_up(level):
    ring = shapely.box(0, 0, 6, 3).difference(shapely.box(2, 1, 4, 2))
    assert spans(ring, 0.0, 1.0) == [(0, 0, 6), (1, 0, 2), (1, 4, 6), (2, 0, 6)]
    diamond = shapely.Polygon([(0, 0), (1, 1), (0, 2), (-1, 1)])
    assert spans(diamond, 0.0, 1.0) == [(0, 0, 0), (1, -1, 1)]


def test_an_edge_almost_along_a_line_keeps_its_crossing_within_the_shape(level):
    # Line 3 is at 3 · 0.3, which is rounded to just below 0.9, the bottom of the edge that it crosses.
    shape = shapely.Polygon([(0, 0.9), (10, np.nextafter(0.9, 1)), (10, 2), (0, 2)])
    found = spans(shape, 0.0, 0.3)
    assert found[0][0] == 3 and all(0 <= start <= end <= 10 for _, start, end in found)


def test_walls_along_the_axes_are_measured_well():
    corridor = shapely.box(0, 0, 100, 1.5)
    assert sum(end - start for _, start, end in spans(corridor, 0.25, 1.0)) == pytest.approx(150, rel=0.01)
