import math
import subprocess
import sys

import numpy as np
import pytest

from anaconda_ros.coverage import Coverage, Objective
from anaconda_ros.site.footprint import NO_GROUND

from support.coverage import box, field
from support.scenes import ROOT


def test_the_example_objective_is_learned():
    command = [sys.executable, ROOT / "examples/own_objective.py"]
    first, last = map(float, subprocess.run(command, capture_output=True, check=True).stdout.split())
    assert last > first + 0.05


class Count(Objective):
    """The number of footprints, as an objective that takes its argument for a set."""

    total = 10

    def value(self, footprints):
        return math.sqrt(len(footprints))


A, B, C = box(0, 0, 2, 2), box(4, 0, 6, 4), box(0, 0, 3, 1)


def test_by_default_all_cameras_overlap_and_scores_are_values():
    actions = [[A], [B], [C]]
    assert Count().overlapping(actions) == [[1, 2], [0, 2], [0, 1]]
    assert Count().scorer(actions)(np.array([0, -1, 0])) == math.sqrt(2)


def test_a_footprint_that_is_heard_twice_counts_once():
    gain = Count().gains([[A]]).marginal_gain(np.array([[B, None, B]]))
    assert gain[0, 0] == pytest.approx(math.sqrt(2) - 1)


def test_plain_gains_are_those_of_the_rows_asked_for():
    gains, rows = Objective.gains(Coverage(field()), [[B], [B, A]]), np.array([1])
    assert gains.marginal_gain(np.array([[C]]), rows).tolist() == [[8, 2]]
    assert gains.mutual_information(np.array([1]), np.array([[B, C]]), rows).tolist() == [[0, 2]]


def test_evaluations_are_charged_for_what_was_heard():
    gains = Count().gains([[A, B], [C]])
    heard = np.array([[C, None], [A, B]])
    gains.marginal_gain(heard)
    assert gains.evaluations.tolist() == [2, 1]
    gains.mutual_information(np.array([0, 0]), heard)
    assert gains.evaluations.tolist() == [2 + 3, 1 + 5]


def test_missing_and_empty_actions_have_a_scale_and_no_centre():
    gains = Coverage(field()).gains([[A, B], [NO_GROUND]])
    assert gains.scale[0, 0] == pytest.approx(8) and gains.scale[1, 0] > 0
    assert gains.centres[0].tolist() == [[1, 1], [5, 2]] and np.isnan(gains.centres[1]).all()
