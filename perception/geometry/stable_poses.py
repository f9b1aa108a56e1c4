"""Stable poses: the ways in which a shape can lie on a table."""

import numpy as np
from scipy.spatial import ConvexHull

SAME_STABLE_POSE = np.cos(np.radians(35))
MOST_STABLE_POSES = 10
_OVERHANG = 0.01  # of the centre's height, by which its foot may miss the face


def stable_poses(points: np.ndarray) -> np.ndarray:
    """The directions that may point up when an object lies on a table, the steadiest first."""
    planes = ConvexHull(points - points.mean(axis=0)).equations
    normals, heights = planes[:, :3], -planes[:, 3]
    feet = normals * heights[:, None]
    steady = (feet @ normals.T - heights).max(axis=1) < _OVERHANG * heights  # the centre is over its own face
    found: list[np.ndarray] = []
    for up in -normals[steady][np.argsort(heights[steady])]:
        if all(up @ other < SAME_STABLE_POSE for other in found):
            found.append(up)
    return np.array(found[:MOST_STABLE_POSES])
