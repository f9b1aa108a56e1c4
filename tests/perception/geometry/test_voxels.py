import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from grasptree.common.poses import unit
from grasptree.perception.geometry.normals import fit_surface
from grasptree.perception.geometry.voxels import euclidean_clusters, groups, neighbours, voxel_downsample


@given(st.integers(0, 2**32), st.floats(0.01, 0.5))
def test_neighbours_are_those_that_brute_force_finds(seed, radius):
    points = np.random.default_rng(seed).uniform(-0.5, 0.5, (60, 3))
    near, found = neighbours(points, radius), np.zeros((60, 60), bool)
    found[np.repeat(np.arange(60), near.counts), near.indices] = True
    assert (found == (np.linalg.norm(points[:, None] - points, axis=2) <= radius)).all()


def test_thinning_gives_each_voxels_mean():
    points, first = voxel_downsample(np.array([[0, 0, 0], [1, 1, 1], [0.002, 0, 0]]), 0.01)
    np.testing.assert_allclose(points, [[0.001, 0, 0], [1, 1, 1]])
    assert first.tolist() == [0, 1]


def test_pieces_follow_chains():
    points = np.outer([0, 5, 1, 6, 2], [0.01, 0, 0])
    assert [group.tolist() for group in groups(euclidean_clusters(points, 0.011))] == [[0, 2, 4], [1, 3]]


def test_a_spheres_normals_are_its_radii():
    radii = unit(np.random.default_rng(0).normal(size=(3000, 3)))
    surface = fit_surface(0.04 * radii, neighbours(0.04 * radii, 0.008), radii)
    assert (surface.normals * radii).sum(axis=1).min() > 0.98
