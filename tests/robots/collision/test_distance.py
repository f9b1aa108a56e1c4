import numpy as np
import pytest
from scipy.optimize import lsq_linear
from scipy.spatial.transform import Rotation

from grasptree.common.poses import pose
from grasptree.robots.collision.distance import clump, pair_gaps, point_gaps


def gap(A, a, B, b):
    return pair_gaps(np.array([[A, B]]), np.array([a, b], float), np.array([[0, 1]]), 10.0)[0, 0]


def test_known_gaps():
    cube, rod = (1, 1, 1, 0), (0, 0, 1, 0.25)
    assert gap(pose(), cube, pose(position=(3, 0, 0)), cube) == pytest.approx(1)
    assert gap(pose(), cube, pose(position=(3, 3, 3)), cube) == pytest.approx(np.sqrt(3))
    assert gap(pose(), cube, pose(position=(1.5, 0, 0)), cube) == pytest.approx(-0.5)
    assert gap(pose(), rod, pose(position=(0.6, 0.8, 0)), rod) == pytest.approx(0.5)


def test_a_gap_is_never_more_than_the_true_distance_and_hardly_less():
    rng = np.random.default_rng(0)
    for _ in range(200):
        A, B = (pose(Rotation.random(rng=rng).as_matrix(), rng.uniform(-1, 1, 3)) for _ in range(2))
        halves = rng.uniform(0.01, 0.5, 6)
        axes = np.hstack([A[:3, :3], -B[:3, :3]])
        true = np.linalg.norm(lsq_linear(axes, (B - A)[:3, 3], (-halves, halves), "bvls").fun)
        found = max(gap(A, (*halves[:3], 0), B, (*halves[3:], 0)), 0)
        assert 0.9 * true - 1e-6 <= found <= true + 1e-6


def test_the_nearest_of_many_points_is_found():
    points = np.random.default_rng(0).uniform(-1, 1, (1001, 3))
    centres = np.array([[0.3, 0.2, 0.1], [1.2, 0, 0], [5, 0, 0]])
    balls = np.array([[pose(position=centre)] for centre in centres])
    true = np.linalg.norm(points - centres[:, None], axis=2).min(axis=1) - 0.15
    assert point_gaps(balls, np.array([[0, 0, 0, 0.15]]), clump(points), 1.0) == pytest.approx(
        true.clip(max=1)
    )


def test_no_points_are_no_obstacle():
    assert point_gaps(np.array([[pose()]]), np.ones((1, 4)), clump(np.empty((0, 3))), 1.0) == [1]
