from itertools import product

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from grasptree.grasping.quality.wrench import epsilon

ORIGIN = np.zeros(3)


def on_equator(*degrees):
    return np.array([(np.cos(angle), np.sin(angle), 0) for angle in np.radians(degrees)])


def on_ball(points, friction, torsion=0.0):
    return epsilon(points, points, ORIGIN, 1, friction, torsion)


def test_twelve_frictionless_contacts_on_a_cube():
    # Their wrenches are three rectangles of half sides 1 and a, at right angles, so ε = a / √3.
    axes, a = np.eye(3), 0.4
    places = list(product(range(3), (1, -1), (a, -a)))
    normals = np.array([side * axes[k] for k, side, _ in places])
    points = normals + np.array([offset * axes[k - 1] for k, _, offset in places])
    assert epsilon(points, normals, ORIGIN, 1, 0) == pytest.approx(a / np.sqrt(3))


def test_three_even_contacts_on_a_slippery_ball():
    # The weakest wrench tips the ball about the line through two contacts, which gives μ / √5.
    assert on_ball(on_equator(0, 120, 240), 0.01) == pytest.approx(0.01 / np.sqrt(5), rel=0.02)


def test_more_friction_and_more_even_contacts_hold_better():
    even = on_equator(0, 120, 240)
    assert on_ball(even, 1) > on_ball(even, 0.5) > on_ball(on_equator(0, 90, 180), 0.5) > 0


@pytest.mark.parametrize(
    ("degrees", "friction"), [((0, 30, 60), 0.5), ((0, 120, 240), 0), ((0, 180), 1), ((0,), 1), ((), 1)]
)
def test_zero_without_force_closure(degrees, friction):
    assert on_ball(on_equator(*degrees), friction) == 0


def test_two_soft_pads_can_close_a_grasp():
    assert on_ball(on_equator(0, 180), 0.5, torsion=0.1) > 0


def test_the_frame_and_the_unit_make_no_difference():
    points, centre = on_equator(0, 100, 215), np.array([1.0, 2, 3])
    turned = Rotation.random(rng=1).apply(points)
    assert epsilon(0.03 * turned + centre, turned, centre, 0.03, 0.7) == pytest.approx(on_ball(points, 0.7))
