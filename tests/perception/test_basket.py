import numpy as np
import pytest

from grasptree.common.poses import pose
from grasptree.perception.basket import Basket, profile_heights
from grasptree.perception.containers.axes import turn

TOTE = Basket(pose(turn(np.pi / 2), (1, 2, 0.5)), (0.4, 0.2, 0.1), taper=(0.02, 0.0), rim=0.01)


def test_a_tapered_wall_is_nearer_at_the_floor():
    points = np.array([[1, 2.17, 0.5], [1, 2.17, 0.6], [1, 2.17, 0.9], [1.15, 2, 0.55]])
    assert TOTE.wall_distance(points) == pytest.approx([0.01, 0.03, 0.03, -0.05])


def test_the_floor_is_a_plane_through_its_origin():
    normal, offset = TOTE.floor
    assert (*normal, offset) == pytest.approx((0, 0, 1, -0.5))


def test_its_own_walls_are_not_held_by_it():
    shell = TOTE.shell()
    assert not TOTE.holds(shell).any()
    assert np.ptp(shell, axis=0) == pytest.approx([0.22, 0.42, 0.1])


def test_the_apron_is_level_with_the_rim_and_outside_it():
    apron = TOTE.apron(0.09)
    assert apron[:, 2] == pytest.approx(0.6)
    assert TOTE.wall_distance(apron).min() == pytest.approx(-0.1)
    assert TOTE.wall_distance(apron).max() < -0.01


def test_a_curved_wall_is_where_its_profile_says():
    knots = profile_heights(0.1)
    profile = 0.15 + np.sqrt(0.05**2 - (0.05 - np.minimum(knots, 0.05)) ** 2)
    trough = Basket(np.eye(4), (0.4, 0.4, 0.1), profiles=np.tile(profile, (2, 2, 1)))
    heights = np.linspace(-0.02, 0.12, 57)
    middle = np.outer(heights, (0, 0, 1))
    assert trough.wall_distance(middle) == pytest.approx(np.interp(heights, knots, profile))
