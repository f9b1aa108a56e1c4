"""Bring a cloud to an even density and a fixed size, free of stray points."""

import numpy as np
from scipy.spatial import KDTree

from ...perception.geometry.voxels import voxel_downsample

POINTS = 2000
TOLERANCE = 0.05
NEIGHBOURS = 10
ISOLATED = 3  # times the mean distance to those neighbours


def inliers(points: np.ndarray) -> np.ndarray:
    """A mask without each point whose summed distance to its ten neighbours is over thrice the mean."""
    sums = KDTree(points).query(points, min(NEIGHBOURS + 1, len(points)))[0].reshape(len(points), -1).sum(1)
    return sums <= ISOLATED * sums.mean()


def decimate(points: np.ndarray, count: int = POINTS) -> np.ndarray:
    """The indices of `count` evenly spread points, give or take 5%, or of all if there are no more."""
    kept = np.arange(len(points))
    if len(points) <= count * (1 + TOLERANCE):
        return kept
    points = np.ascontiguousarray(points, float)
    size = float(np.linalg.norm(np.ptp(points, axis=0))) / np.sqrt(count) + 1e-9
    for _ in range(20):
        kept = voxel_downsample(points, size)[1].astype(int)
        if abs(len(kept) / count - 1) <= TOLERANCE:
            break
        size *= np.sqrt(len(kept) / count)
    return kept
