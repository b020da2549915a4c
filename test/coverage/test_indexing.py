import numpy as np

from anaconda_ros.coverage.indexing import expand_ranges, extents, offsets, split_runs


def test_offsets_and_ranges_allow_empty_lists():
    assert offsets([2, 0, 3]).tolist() == [0, 2, 2, 5]
    which_range, integers = expand_ranges(np.array([5, 9, 1]), np.array([7, 9, 4]))
    assert (which_range.tolist(), integers.tolist()) == ([0, 0, 2, 2, 2], [5, 6, 1, 2, 3])


def test_runs_end_where_the_label_changes():
    runs = split_runs(np.array([4, 5, 6, 7]), np.array([0, 0, 7, 0]))
    assert [run.tolist() for run in runs] == [[4, 5], [6], [7]]
    assert split_runs(np.array([], dtype=int), np.array([], dtype=int)) == []


def test_extents_may_be_negative():
    least, greatest = extents(np.array([1, 0, 1]), np.array([-9.0, 1, -7]), np.array([-8.0, 2, -3]), groups=2)
    assert (least.tolist(), greatest.tolist()) == ([1, -9], [2, -3])
