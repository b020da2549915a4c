import math

import numpy as np
import pytest
from scipy import optimize, sparse

from anaconda_ros.coverage.ground import Ground
from anaconda_ros.site import paper_scene
from anaconda_ros.study import plan
from anaconda_ros.study.planning import regions
from anaconda_ros.study.planning.bounds import upper_bound
from anaconda_ros.study.planning.regions import Regions


def test_the_bound_is_the_linear_relaxation_by_highs():
    site = paper_scene(0, 10)
    (seen, value), _ = regions.exact_regions(Ground(site), site.actions, np.zeros(10, dtype=int), math.inf)
    assert seen @ value == pytest.approx([f.shape.intersection(site.area).area for own in site.actions for f in own])
    cover = sparse.hstack([-seen.T, sparse.eye(len(value))])
    one_each = sparse.hstack([sparse.kron(sparse.eye(10), np.ones(8)), sparse.csr_matrix((10, len(value)))])
    cost = np.concatenate([np.zeros(80), -value])
    relaxed = -optimize.linprog(cost, cover, np.zeros(len(value)), one_each, np.ones(10), bounds=(0, 1)).fun
    assert 1 - 1e-6 <= plan(site).upper_bound * site.ground.area / relaxed <= 1.001


def test_with_no_time_the_bound_is_the_lesser_of_the_two_plain_ones():
    # Two cameras can each see one of the first two regions, and the second has the third as well.
    seen = sparse.csr_matrix([[1, 0, 0], [0, 1, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], dtype=float)
    problem, counts = Regions(seen, np.array([10.0, 3, 4])), np.array([2, 3])
    assert upper_bound(problem, counts, deadline=-math.inf) == 17  # all regions; each camera's best would be 20
    assert 14 <= upper_bound(problem, counts, deadline=math.inf) <= 14.01
