"""Tell apart the poses of a nearly symmetric object, such as a fruit, that all fit to a few millimetres."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.ndimage import map_coordinates
from scipy.spatial.transform import Rotation

from ...common.poses import inverse, pose
from ..geometry.voxels import voxel_downsample
from .models import Shape
from .registration import align
from .symmetry import ROUND, spun
from .workpiece import Workpiece

SLANTS = np.radians(np.arange(0, 181, 12))
PROBES = 40
ALIKE = 0.0015  # m of mean distance from its own turned surface
MANY_IF_ROUND = 20 * ROUND  # lookalikes: more than a can's, either way up
CELLS = 40  # along each side of the grid of distances
PATCH = 0.008  # m over which the noise is averaged for the search
FINALISTS, POINTS = 6, 250
OUTLIER = 0.003  # m
BETTER = 0.9  # of the given pose's error, that another must stay under


def likeliest(piece: Workpiece, seen: Shape, T_object_world: np.ndarray) -> tuple[float, np.ndarray]:
    """Of a pose and those that look like it, the one that is nearest to what is `seen`, and its error."""
    gaps, poses = _gaps(piece), _lookalikes(piece) @ T_object_world
    patches, first = voxel_downsample(np.ascontiguousarray(seen.points), PATCH)
    promising = poses[_error(gaps(patches, poses), seen.normals[first]).argsort()[:FINALISTS]]
    found = align(piece.shape, seen.sample(POINTS), np.concatenate([T_object_world[None], promising]))
    errors = _error(gaps(seen.points, found), seen.normals)
    errors[0] *= BETTER
    return errors.min(), found[errors.argmin()]


def is_ambiguous(piece: Workpiece) -> bool:
    """Whether many poses of a mesh look alike, other than the turns of a round one."""
    return piece.name is not None and len(_lookalikes(piece)) >= (MANY_IF_ROUND if piece.round else ROUND)


@lru_cache(maxsize=256)
def _lookalikes(piece: Workpiece) -> np.ndarray:
    """Those of some thousand even turns about its middle that leave it nearly as it is."""
    angles = [
        (bearing, slant)
        for slant in SLANTS
        for bearing in np.linspace(0, 2 * np.pi, 1 + round(ROUND * np.sin(slant)), endpoint=False)
    ]
    tilts = np.array([pose(R) for R in Rotation.from_euler("ZY", angles).as_matrix()])
    middle = pose(position=piece.bounds.mean(axis=0))
    turns = (middle @ tilts[:, None] @ spun(ROUND) @ inverse(middle)).reshape(-1, 4, 4)
    return turns[abs(_gaps(piece)(piece.shape.sample(PROBES).points, turns)).mean(axis=1) < ALIKE]


@lru_cache(maxsize=256)
def _gaps(piece: Workpiece) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    """For points and N poses: how far each is outside the surface, read from a grid."""
    shape, (low, high) = piece.shape, piece.bounds + 2 * OUTLIER * np.array([[-1], [1]])
    nodes = np.stack(np.meshgrid(*np.linspace(low, high, CELLS).T, indexing="ij"), axis=-1)
    away, nearest = shape.tree.query(nodes, distance_upper_bound=3 * OUTLIER)
    near, grid = np.isfinite(away), np.full(away.shape, 2 * OUTLIER)
    grid[near] = ((nodes[near] - shape.points[nearest[near]]) * shape.normals[nearest[near]]).sum(axis=1)

    def gaps(points: np.ndarray, poses: np.ndarray) -> np.ndarray:
        moved = points @ poses[:, :3, :3].transpose(0, 2, 1) + poses[:, None, :3, 3]
        cells = np.moveaxis((moved - low) / (high - low) * (CELLS - 1), -1, 0)
        return map_coordinates(grid, cells, order=1, cval=2 * OUTLIER)

    return gaps


def _error(gaps: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """For each pose, the mean square of the gaps that no shift would mend."""
    gaps = gaps.clip(-OUTLIER, OUTLIER)
    return ((gaps - gaps @ normals @ np.linalg.pinv(normals)) ** 2).mean(axis=1)
