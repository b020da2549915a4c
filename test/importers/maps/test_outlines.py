"""Polygons around blocked cells, against a square for each cell."""

import numpy as np
import pytest
import shapely

from anaconda_ros.importers.maps import outlines


def squares(blocked):
    rows, columns = np.nonzero(blocked)
    return shapely.union_all(shapely.box(columns, rows, columns + 1, rows + 1))


def test_a_small_map_is_followed_exactly():
    blocked = np.random.default_rng(0).random((15, 20)) < 0.4
    shapes, growth = outlines.outlines(blocked)
    assert growth == 0 and shapely.union_all(shapes).equals(squares(blocked))


def test_coarse_cells_cover_every_blocked_cell_and_stay_on_the_map(monkeypatch):
    monkeypatch.setattr(outlines, "_MAX_BOXES", 4)
    blocked = np.zeros((9, 11), dtype=bool)
    blocked[[1, 0, 1, 4, 5, 8], [1, 5, 4, 1, 1, 10]] = True
    shapes, _ = outlines.outlines(blocked)
    assert sorted(shape.bounds for shape in shapes) == [(0, 0, 2, 2), (0, 4, 2, 6), (4, 0, 6, 2), (10, 8, 11, 9)]


@pytest.mark.parametrize("boxes", [30_000, 300])
def test_simplified_walls_have_no_gaps(monkeypatch, boxes):
    monkeypatch.setattr(outlines, "EXACT_CORNERS", 100)
    monkeypatch.setattr(outlines, "_MAX_BOXES", boxes)
    blocked = np.abs(np.hypot(*(np.indices((201, 201)) - 100)) - 90) < 0.5
    shapes, growth = outlines.outlines(blocked)
    cells = squares(blocked)
    (wall,) = shapes
    assert wall.buffer(1e-6).covers(cells) and cells.buffer(growth).covers(wall) and wall.interiors
    assert shapely.get_num_coordinates(wall) < shapely.get_num_coordinates(cells) / 3
