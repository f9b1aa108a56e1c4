"""Boxes on a table, as a perfect camera sees them and as perfect perception would report them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...perception.cloud import Cloud
from ...perception.depth import DepthImage, Intrinsics
from ...perception.poses import look_at
from ...perception.scene import Plane, Scene, SceneObject

UP = np.array([0.0, 0, 1])
INTRINSICS = Intrinsics(240, 180, 270, 270, 119.5, 89.5)  # about 3 mm a pixel on the table
WIDE = Intrinsics(320, 240, 270, 270, 159.5, 119.5)  # for a bare table: all of the default pick area


@dataclass(frozen=True)
class Box:
    """Stands on the table (z = 0) with its sides along the axes."""

    x: float = 0.5
    y: float = 0.0
    size: tuple[float, float, float] = (0.04, 0.04, 0.06)

    @property
    def corners(self) -> np.ndarray:
        half = np.multiply(self.size, 0.5)
        return np.array([self.x, self.y, half[2]]) + np.array([-half, half])


def box_scene(boxes: Sequence[Box] = (), T_world_camera: np.ndarray | None = None) -> Scene:
    """The object with id `i` is ``boxes[i]``. The depth image is ``scene.cloud.views[0]``."""
    if T_world_camera is None:
        T_world_camera = look_at(np.array([0.76, -0.04, 0.8]), np.array([0.5, -0.04, 0]))
    eye = T_world_camera[:3, 3]
    lens = INTRINSICS if boxes else WIDE
    rays = lens.rays.reshape(-1, 3) @ T_world_camera[:3, :3].T
    rays[rays == 0] = 1e-12
    depth = np.where(rays[:, 2] < 0, -eye[2] / rays[:, 2], np.inf)
    owner, normals = np.full(len(rays), -1), np.zeros(rays.shape)
    for index, box in enumerate(boxes):
        low, high = (box.corners[:, None] - eye) / rays
        entries = np.minimum(low, high)
        entry = entries.max(axis=1)
        hit = (entry < np.maximum(low, high).min(axis=1)) & (entry < depth)
        depth[hit], owner[hit] = entry[hit], index
        normals[hit] = -np.sign(rays[hit]) * (entries[hit] == entry[hit, None])
    points = eye + rays * depth[:, None]
    depth[np.isinf(depth)] = np.nan
    view = DepthImage(depth.reshape(lens.height, -1), lens, T_world_camera)
    objects = (SceneObject(id, points[owner == id], normals[owner == id]) for id in range(len(boxes)))
    return Scene(Cloud.fuse([view], UP), Plane(UP, 0.0), tuple(item for item in objects if len(item.points)))
