import shapely

from anaconda_ros.coverage.ground import Ground
from anaconda_ros.site import Zone

from support.coverage import box, field


def test_footprints_are_cut_by_each_layer_that_they_overlap():
    ground = Ground(field(zones=(Zone(shapely.box(0, 0, 10, 10), 3),)))
    across, touching, beyond = box(5, -5, 20, 5), box(10, 0, 12, 2), box(200, 0, 210, 10)
    pieces = ground.pieces([[across], [beyond, touching]])
    found = zip(pieces.camera, pieces.action, ground.weights[pieces.layer], shapely.area(pieces.shape), strict=True)
    assert sorted(found) == [(0, 0, 1, 50), (0, 0, 3, 25), (1, 1, 1, 4)]
