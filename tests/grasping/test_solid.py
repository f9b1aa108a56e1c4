import numpy as np
import pytest
from solids import ball, solid
from trimesh import creation

from grasptree.grasping.shape.resampling import decimate, inliers


def test_the_mass_properties_of_a_box():
    box = solid(creation.box((0.02, 0.06, 0.04)).apply_translation((1, 2, 3)))
    assert box.volume == pytest.approx(0.02 * 0.06 * 0.04)
    assert box.centre == pytest.approx([1, 2, 3])
    assert box.covariance == pytest.approx(np.diag([0.02, 0.06, 0.04]) ** 2 / 12)
    assert np.abs(box.axes) == pytest.approx(np.eye(3)[:, [1, 2, 0]])
    assert box.convexity == pytest.approx(1)


def test_a_cone_balances_at_a_quarter_of_its_height():
    assert solid(creation.cone(0.03, 0.08)).centre == pytest.approx([0, 0, 0.02])


def test_the_convexity_of_a_tube():
    assert solid(creation.annulus(0.02, 0.04, 0.05)).convexity == pytest.approx(0.75)


def test_twelve_faces_give_two_thousand_even_points():
    points, normals = solid(creation.box((0.1, 0.1, 0.1))).surface
    assert len(points) == pytest.approx(2000, rel=0.05)
    assert (points * normals).sum(axis=1) == pytest.approx(0.05)
    assert np.unique(normals.round(), axis=0, return_counts=True)[1] == pytest.approx(333, rel=0.25)


def test_voxels_hold_the_volume():
    filled = solid(ball(0.03)).voxels(np.full(3, -0.032), 0.002, (32, 32, 32))
    assert filled.sum() * 0.002**3 == pytest.approx(4 / 3 * np.pi * 0.03**3, rel=0.02)


def test_a_ray_through_a_tube_leaves_it_twice():
    tube = solid(creation.annulus(0.02, 0.04, 0.05))
    _, exits = tube.cast(np.array([[-0.1, 0.001, 0.003]]), np.array([[1.0, 0, 0]]))
    assert sorted(exits.points[:, 0]) == pytest.approx([-0.02, 0.04], abs=3e-4)


def test_stray_points_are_dropped():
    points = np.vstack([ball(0.03).vertices, [(0.2, 0, 0), (0, 0.1, 0)]])
    assert np.flatnonzero(~inliers(points)).tolist() == [len(points) - 2, len(points) - 1]


def test_decimation_evens_out_the_density():
    points = np.random.default_rng(0).random((60_000, 3)) ** (2, 1, 1) * (1, 1, 0)
    kept = points[decimate(points)]
    assert len(kept) == pytest.approx(2000, rel=0.05)
    assert np.mean(kept[:, 0] < 0.5) == pytest.approx(0.5, abs=0.04)
