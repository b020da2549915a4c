import numpy as np

from anaconda_ros.coverage.grid import mask_cache, rasterise
from anaconda_ros.coverage.grid.sample_points import lay_out_points
from anaconda_ros.coverage.ground import Ground
from anaconda_ros.coverage.scan_lines import footprint_edges
from anaconda_ros.site.footprint import NO_GROUND

from support.coverage import box, field

ALL = np.arange(2)
POINTS = lay_out_points(Ground(field()), [[box(0, 0, 10, 10)], [box(5, 0, 15, 10)]])


def masks_of(cache, heard, rows):
    index = cache.look_up(np.array(heard), rows)
    return cache.masks[index].tolist()


def afresh(heard, rows):
    """Each mask by itself, with no cache."""
    return [
        [rasterise.rasterise(POINTS, [camera], footprint_edges([one or NO_GROUND]))[0].tolist() for one in own]
        for camera, own in zip(rows.tolist(), heard, strict=True)
    ]


def test_a_full_cache_starts_afresh_and_stays_right(monkeypatch):
    monkeypatch.setattr(mask_cache, "_MASKS_PER_CAMERA", 4)
    monkeypatch.setattr(mask_cache, "_WORDS_PER_CALL", 1)
    cache, standing = mask_cache.MaskCache(POINTS, ALL), box(0, 0, 12, 3)
    for step in range(40):
        moving = box(0, 0, 1 + step / 4, 10)
        heard = [[standing, moving], [moving, None]]
        assert masks_of(cache, heard, ALL) == afresh(heard, ALL)
    assert len(cache.masks) < 20


def test_other_rows_do_not_get_the_answer_of_all():
    cache, heard = mask_cache.MaskCache(POINTS, ALL), [[box(0, 0, 7, 10)], [box(0, 0, 20, 4)]]
    for rows in (ALL, np.array([1, 0]), ALL):
        assert masks_of(cache, heard, rows) == afresh(heard, rows)


def test_a_footprint_is_rasterised_once_for_each_camera():
    cache, a, b = mask_cache.MaskCache(POINTS, ALL), box(0, 0, 7, 10), box(0, 0, 20, 4)
    assert cache.look_up(np.array([[a, a], [a, None]]), ALL).tolist() == [[1, 1], [2, 0]]
    assert cache.look_up(np.array([[b, a], [None, a]]), ALL).tolist() == [[3, 1], [0, 2]]
