import math

import numpy as np
import shapely

from anaconda_ros.coverage import Coverage
from anaconda_ros.coverage.grid.sample_points import lay_out_points
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.site import Footprint

from support.coverage import box, field, weighted


def test_a_camera_has_the_same_points_in_any_batch():
    site = weighted(5)
    together = lay_out_points(Ground(site), site.actions)
    for camera, own in enumerate(site.actions):
        alone = lay_out_points(Ground(site), [own])
        actions, words = alone.mask_shape
        assert np.array_equal(alone.weights[0], together.weights[camera, :actions, :words])

        spans = together.spans[together.first_span[camera] : together.first_span[camera + 1]]
        assert np.array_equal(alone.spans[:, :4], spans[:, :4])
        # Wider padding moves a span by whole words.
        assert np.array_equal(alone.spans[:, 4] % 64, spans[:, 4] % 64)


def test_weights_add_up_to_the_same_in_any_order():
    site = weighted(5)
    weights = lay_out_points(Ground(site), site.actions).weights
    assert np.array_equal(weights.cumsum(axis=2)[..., -1], weights[..., ::-1].cumsum(axis=2)[..., -1])


def test_sampling_favours_no_side():
    square, random = box(40, 40, 50, 50), np.random.default_rng(0)
    gains = Coverage(field()).gains([[square]])
    for direction in np.arange(8) * math.pi / 4:
        errors = []
        for angle in direction + random.uniform(-0.4, 0.4, 60):
            centre = 45 + random.uniform(17, 23) * np.array([math.cos(angle), math.sin(angle)])
            disc = Footprint(shapely.Point(centre).buffer(20))
            errors.append(gains.marginal_gain(np.array([[disc]]))[0, 0] - square.shape.difference(disc.shape).area)
        assert abs(np.mean(errors)) < 0.15  # m² of 100
