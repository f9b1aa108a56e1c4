"""Poses as 4×4 arrays named for their frames: ``T_a_b`` carries points from frame b into frame a."""

import numpy as np

UP = np.array([0.0, 0, 1])


def pose(
    rotation: np.ndarray | None = None, position: np.ndarray | tuple[float, ...] = (0, 0, 0)
) -> np.ndarray:
    """A 4 × 4 transform from a 3 × 3 rotation, by default none, and a position, m."""
    T = np.eye(4)
    if rotation is not None:
        T[:3, :3] = rotation
    T[:3, 3] = position
    return T


def inverse(T_a_b: np.ndarray) -> np.ndarray:
    rotation = T_a_b[:3, :3].T
    return pose(rotation, -rotation @ T_a_b[:3, 3])


def transform(T_a_b: np.ndarray, points_b: np.ndarray) -> np.ndarray:
    turned = points_b @ T_a_b[:3, :3].T
    if turned.size < 1000:
        return turned + T_a_b[:3, 3]
    for axis in range(3):  # numpy is slow along many rows of three
        turned[..., axis] += T_a_b[axis, 3]
    return turned


def unit(vectors: np.ndarray) -> np.ndarray:
    """Scale along the last axis to length one. A zero vector stays zero."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)


def frame_along(z: np.ndarray, y: np.ndarray | None = None) -> np.ndarray:
    """The rotation whose third column is along `z`, and whose second is as near to `y` as it can be."""
    z = unit(np.asarray(z, float))
    z_cross = np.array([[0, -z[2], z[1]], [z[2], 0, -z[0]], [-z[1], z[0], 0]])  # np.cross is far slower
    if y is None or np.linalg.norm(z_cross @ y) < 1e-6:
        y = np.array([0.0, 1, 0] if abs(z[1]) < 0.9 else [0.0, 0, 1])
    x = unit(-z_cross @ y)
    return np.column_stack([x, z_cross @ x, z])


def look_at(
    eye: np.ndarray, target: np.ndarray, up: np.ndarray | tuple[float, ...] = (0, 0, 1)
) -> np.ndarray:
    """``T_world_camera`` of an optical frame (x right, y down, z forward) at `eye`."""
    return pose(frame_along(np.subtract(target, eye), -np.asarray(up, float)), eye)
