"""Damped point-to-plane ICP, for poses that are roughly known and must be known to a millimetre.

Open3D's has no damping, so it slides freely along a box's face or round a can, and it cannot stay on a table.
"""

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.poses import unit
from .models import Shape

REACHES = (0.012, 0.008, 0.006, 0.004, 0.003, 0.003, 0.002, 0.002, 0.002)  # m, in each round, of an inlier
NEIGHBOURS = 4  # of a point on the model: the nearest may be on the other side of a thin wall
SAME_NORMAL = np.cos(np.radians(50))
BETWEEN_POINTS = 0.5  # of a model's spacing: the surface goes on this far beside each of its points
ASKEW = 0.1  # the weight of a point whose normal is not the model's
DAMPING = 0.003  # of the points' weight
LEVER = 0.03  # m, to compare turning with sliding


def align(
    model: Shape, seen: Shape, T_model_seen: np.ndarray, whole: bool = True, axes: str = "xyz"
) -> np.ndarray:
    """Refine N poses at once. A direction that the points say nothing about keeps its value.

    Beyond the edge of a `whole` model there can be no point. It turns only about seen's `axes`.
    """
    poses, middle = T_model_seen.copy(), seen.points.mean(axis=0)
    arms = (seen.points - middle) / LEVER
    free = np.array([*(axis in axes for axis in "xyz"), 1, 1, 1], float)
    for reach in REACHES:
        directions, misses, agrees = _residuals(model, seen, poses)
        inlier = np.where(agrees, 1, ASKEW) / (1 + (misses**2).sum(axis=-1) / reach**2)
        if not whole:  # a point that is off the model may well be of a side that it lacks
            inlier **= 2
        # A point that is only just past a model's point is mostly between two, and would act as friction.
        beyond = whole * np.minimum(misses[..., 1] / model.spacing, 1) ** 2
        weights = np.stack([inlier, inlier * beyond], axis=-1)
        rows = (np.concatenate([np.cross(arms[:, None], directions), directions], -1) * free).reshape(
            len(poses), -1, 6
        )
        weighted = (rows * weights.reshape(len(poses), -1, 1)).transpose(0, 2, 1)
        stiffness = weighted @ rows + DAMPING * len(arms) * np.eye(6)
        step = -np.linalg.solve(stiffness, weighted @ misses.reshape(len(poses), -1, 1))[..., 0]
        moves = np.tile(np.eye(4), (len(poses), 1, 1))
        moves[:, :3, :3] = Rotation.from_rotvec(step[:, :3] / LEVER).as_matrix()
        moves[:, :3, 3] = middle + step[:, 3:] - moves[:, :3, :3] @ middle
        poses = poses @ moves
    return poses


def agreement(model: Shape, seen: Shape, T_model_seen: np.ndarray, reach: float = 0.003) -> np.ndarray:
    """For each of N poses, from 0 to 1: the mean of 1 / (1 + (distance / reach)⁴) over the seen points."""
    _, misses, agrees = _residuals(model, seen, T_model_seen)
    return (np.where(agrees, 1, 0.5) / (1 + ((misses**2).sum(axis=-1) / reach**2) ** 2)).mean(axis=1)


def distances(model: Shape, seen: Shape, T_model_seen: np.ndarray) -> np.ndarray:
    """Poses × points: how far each seen point is from the model's surface, m."""
    return np.linalg.norm(_residuals(model, seen, T_model_seen)[1], axis=-1)


def _residuals(model: Shape, seen: Shape, poses: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each point's two misses, off the surface and past its edge, with their directions in seen's frame."""
    back = poses[:, :3, :3].transpose(0, 2, 1)
    points, normals = seen.points @ back + poses[:, None, :3, 3], seen.normals @ back
    near = model.tree.query(points, NEIGHBOURS)[1]
    facing = np.einsum("npkd,npd->npk", model.normals[near], normals) > SAME_NORMAL
    nearest = np.take_along_axis(near, facing.argmax(axis=-1)[..., None], -1)[..., 0]
    offsets, outward = points - model.points[nearest], model.normals[nearest]
    off = (offsets * outward).sum(axis=-1)
    along = offsets - off[..., None] * outward
    past = np.maximum(np.linalg.norm(along, axis=-1) - BETWEEN_POINTS * model.spacing, 0)
    directions = np.stack([outward @ poses[:, :3, :3], unit(along) @ poses[:, :3, :3]], axis=2)
    return directions, np.stack([off, past], axis=-1), facing.any(axis=-1)
