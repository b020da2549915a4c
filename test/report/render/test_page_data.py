from dataclasses import replace

import numpy as np
import pytest
import shapely

from anaconda_ros.report.render.page_data import page_data
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.site.view import View

from support.coverage import box
from support.replays import replayed
from support.scenes import row


def unpack(data, view_index):
    """A view's footprint, as the page's script places it."""
    _, x, y, outline, *_ = data["views"][view_index]
    (ring,) = data["outlines"][outline]
    return shapely.Polygon(np.reshape(ring, (-1, 2)).cumsum(axis=0) * data["unit"] + (x, y))


@pytest.mark.parametrize("size", [1, 0.001], ids=["metres", "millimetres"])
def test_every_footprint_comes_back_where_it_was(size):
    near, far = box(size, 0, 3 * size, 2 * size), box(5 * size, 0, 9 * size, size)
    here, there = (0.0, 0.0), (size, 2 * size)
    views = [View(here, footprint=near), View(here, footprint=far), View(there, footprint=far)]
    views.append(views[0])
    site = replace(row(0), area=shapely.box(0, 0, 10 * size, 10 * size))
    data = page_data(Scene(site, replayed(*({"a": view} for view in views))))
    indices = [index for _, [[index]] in data["frames"]]
    assert indices == [0, 1, 2, 0]
    for index, view in zip(indices, views, strict=True):
        assert unpack(data, index).hausdorff_distance(view.footprint.shape) < size / 1000


def test_the_page_has_the_facts_and_each_note_once():
    site = replace(row(0, 500), area=shapely.box(-20, -20, 20, 20))
    result = replace(replayed({}, {}), moves={"a": 1, "b": 4}, notes=["mine", "mine"])
    data = page_data(Scene(site, result))
    assert data["notes"] == ["mine", "b sees none of the area"]
    assert {("ground", "1,600 m²"), ("rounds", "2"), ("moves per camera", "2.5")} < set(data["facts"])
