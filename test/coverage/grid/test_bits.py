import numpy as np
import pytest

from anaconda_ros.coverage.grid import bits


@pytest.mark.parametrize("count", [bits.count_bits, bits._count_bits_by_hand], ids=["in use", "by hand"])
def test_bits_are_counted(count):
    numbers = [0, 1, 2**63, 2**64 - 1, *np.random.default_rng(0).integers(2**64, size=200, dtype=np.uint64).tolist()]
    assert count(np.array(numbers, dtype=np.uint64)).tolist() == [number.bit_count() for number in numbers]


@pytest.mark.parametrize("calls", [[[2, 9]], [[0, 64]], [[63, 200]], [[5, 5]], [[130], [3, 70, 128]]], ids=str)
def test_each_point_flips_the_bits_before_it(calls):
    words, expected = np.zeros(4, dtype=np.uint64), 0
    for points in calls:
        bits.flip_before(words, np.array(points))
        for point in points:
            expected ^= 2**point - 1
    assert sum(word << (64 * n) for n, word in enumerate(words.tolist())) == expected
