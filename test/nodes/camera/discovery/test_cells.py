"""The squares that announcements are addressed to."""

import math

import numpy as np

from anaconda_ros.nodes.camera.discovery.cells import SIZES, cell_topic, topics_around


def test_announcements_reach_all_in_range_through_a_few_cells():
    random = np.random.default_rng(0)
    for reach in 10 ** random.uniform(-1, 4, 500):
        here, angle = random.uniform(-5000, 5000, 2), random.uniform(0, math.tau)
        there = here + reach * random.random() ** 0.2 * np.array([math.cos(angle), math.sin(angle)])
        topics = topics_around(tuple(here), reach)
        assert len(topics & {cell_topic(size, tuple(there)) for size in SIZES}) == 1
        assert len(topics) <= (16 if reach < 6000 else 36)
    assert topics_around((-5, 40), 6) == {"announcements/s32_xm1_y1", "announcements/s32_x0_y1"}
