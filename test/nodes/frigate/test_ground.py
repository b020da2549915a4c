"""From pixels to the ground, against hand calculations and the corners of a view."""

import math

import numpy as np
import pytest

from anaconda_ros.nodes.frigate.events import Box
from anaconda_ros.nodes.frigate.ground import GroundProjector, NoPlace
from anaconda_ros.nodes.frigate.sources import BridgedCamera, Size
from anaconda_ros.site import Aim, Ptz

from support.frigate import DOOR, MIDDLE, yard

SQUARE = Ptz(height=10, lens_angle=90, aspect=1)
DOWN = Aim(0, -45)


@pytest.mark.parametrize(
    ("aim", "heading", "pixel", "expected"),
    [
        (DOWN, 0, (0.5, 0.5), (10, 0)),
        (DOWN, 0, (0.5, 1), (0, 0)),  # 45° more is straight down
        (DOWN, 0, (1, 0.5), (10, -math.sqrt(200))),  # as far to the right as the slant distance
        (DOWN, 90, (0.5, 0.5), (0, 10)),
        (Aim(90, -45), 0, (0.5, 0.5), (0, -10)),  # pan turns clockwise
        (Aim(0, 0, 2), 0, (0, 1), (20, 10)),
        (Aim(0, -90), 0, (0.75, 0), (10, -5)),
        (DOWN, 0, (0.5, 0), None),  # the horizon itself
        (Aim(0, 0), 0, (0.3, 0.2), None),
    ],
)
def test_a_ray_lands_where_it_does_by_hand(aim, heading, pixel, expected):
    assert SQUARE.ground_at(aim, heading, *pixel) == (expected and pytest.approx(expected, abs=1e-9))


@pytest.mark.parametrize("seed", range(10))
def test_the_corners_of_the_image_land_on_those_of_the_view(seed):
    low, high = [2, 20, 1, -180, -180, -90, 1], [20, 70, 2, 180, 180, -45, 3]
    height, lens, aspect, heading, *aim = np.random.default_rng(seed).uniform(low, high)
    fov = Ptz(height, lens, aspect, distance=2000)
    corners = [fov.ground_at(Aim(*aim), heading, across, down) for across in (0, 1) for down in (0, 1)]
    assert np.allclose(sorted(corners), sorted(fov.view(Aim(*aim), heading).tolist()))


def place(box, aim=DOWN, private=()):
    source = BridgedCamera(name="door", camera=DOOR, lens=DOOR.fov, size=Size(1280, 720))
    return GroundProjector(yard(private=private), source).place_of(Box(*box), aim)


def test_a_box_stands_on_the_middle_of_its_lower_edge():
    assert place(MIDDLE) == pytest.approx((110, 200))
    assert place((900, 0, 1020, 360)) == pytest.approx((110, 200 - math.sqrt(50)))


def test_what_is_in_the_sky_too_far_or_private_has_no_place():
    assert place(MIDDLE, Aim(0, 0)) is NoPlace.ABOVE_HORIZON
    assert place(MIDDLE, Aim(0, -14)) is NoPlace.TOO_FAR  # 40.1 m
    assert place(MIDDLE, Aim(0, -14.1)) == pytest.approx((139.81, 200), abs=0.01)
    assert place(MIDDLE, private=[(109, 199, 111, 201)]) is NoPlace.PRIVATE


def test_a_cut_off_box_is_put_at_the_edge_unless_it_may_stand_in_a_private_zone():
    # The lower edge lands 10 × (1 - 9/16) / (1 + 9/16) = 2.8 m out, and is 2 m above the ground at 2.24 m.
    assert place((620, 600, 660, 720), private=[(101, 199, 102.2, 201)]) == pytest.approx((102.8, 200))
    garden = [(101, 199, 102.5, 201)]
    assert place((620, 600, 660, 719), private=garden) is NoPlace.PRIVATE
    assert place((620, 600, 660, 715), private=garden) is not NoPlace.PRIVATE
