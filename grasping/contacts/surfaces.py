"""The seen surfaces of a scene's objects, arranged for quick lookup."""

import numpy as np

from ...common.poses import frame_along
from ...perception.scene import Scene
from ..collision.spatial_hash import hash_points

FOOTPRINT_CELL = 0.005  # m


class Surfaces:
    """`owners` (indices into ``scene.objects``) and `normals` follow the order of `points`."""

    def __init__(self, scene: Scene) -> None:
        objects = scene.objects
        self.spatial_hash = hash_points(np.concatenate([item.points for item in objects]))
        self.points, order = self.spatial_hash.points, self.spatial_hash.order
        self.normals = np.concatenate([item.normals for item in objects])[order].astype(float)
        self.owners = np.repeat(np.arange(len(objects)), [len(item.points) for item in objects])[order]
        upright = frame_along(scene.up)
        self.centres = np.array([_centre_of_mass(item.points, upright) for item in objects])
        heaps = np.array(
            [-1 - index if item.heap is None else item.heap for index, item in enumerate(objects)]
        )
        weights = (heaps[:, None] == heaps) * np.bincount(self.owners)
        # Where the centre would be, were the heap one object.
        self.heap_centres = weights @ self.centres / weights.sum(axis=1, keepdims=True)


def _centre_of_mass(points: np.ndarray, upright: np.ndarray) -> np.ndarray:
    """A guess: the middle of the footprint, which unlike the points' mean does not lean to the camera."""
    local = points @ upright
    cells = np.floor(local[:, :2] / FOOTPRINT_CELL).astype(np.int64) @ np.array([1 << 24, 1])
    _, first = np.unique(cells, return_index=True)
    return upright @ np.append(local[first, :2].mean(axis=0), local[:, 2].mean())
