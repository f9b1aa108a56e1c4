"""The depth image of triangle meshes, with no OpenGL."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit

from ...common.poses import inverse, transform
from ..depth import Intrinsics

NEAR, FAR = 0.02, 4.0  # m


class PlacedMesh(NamedTuple):
    T_world_mesh: np.ndarray
    vertices: np.ndarray
    faces: np.ndarray
    label: int = 0


@dataclass(frozen=True, eq=False)
class Rendering:
    depth: np.ndarray  # m along the optical axis, `far` where nothing is hit
    labels: np.ndarray  # that of the mesh in each pixel
    facing: np.ndarray  # the cosine between the ray and the surface's normal


def render_meshes(
    meshes: Iterable[PlacedMesh],
    T_world_camera: np.ndarray,
    camera: Intrinsics,
    far: float = FAR,
    nothing: int = -1,
    precision: type = np.float32,
) -> Rendering:
    """What an ideal camera sees within `far` metres. A pixel with no mesh has the label `nothing`."""
    shape, T_camera_world = (camera.height, camera.width), inverse(T_world_camera)
    depth: np.ndarray = np.full(shape, far, precision)
    facing = np.zeros(shape, np.float32)
    labels = np.full(shape, nothing, np.int16)
    lens = np.array([camera.fx, camera.fy, camera.cx, camera.cy], float)
    for T_world_mesh, vertices, faces, label in meshes:
        seen = transform(T_camera_world @ T_world_mesh, np.asarray(vertices))
        _cast(seen, np.ascontiguousarray(faces, np.int32), int(label), lens, depth, labels, facing)
    return Rendering(depth, labels, facing)


@njit(cache=True, nogil=True, fastmath=True)
def _cast(
    vertices: np.ndarray,
    faces: np.ndarray,
    label: int,
    lens: np.ndarray,
    depth: np.ndarray,
    labels: np.ndarray,
    facing: np.ndarray,
) -> None:
    """Meet each triangle (a, b, c) with the rays d = (x, y, 1) of the pixels that it may cover.

    The ray hits where d·(b × c), d·(c × a) and d·(a × b) all have the sign of a·(b × c), at the depth
    a·(b × c) over their sum. That also holds for a triangle which reaches behind the camera.
    """
    fx, fy, cx, cy = lens[0], lens[1], lens[2], lens[3]
    height, width = depth.shape
    edges = np.empty((3, 3))
    for face in range(len(faces)):
        left, right, top, bottom, behind = 1e9, -1e9, 1e9, -1e9, 0
        for k in range(3):
            a, b, c = faces[face, k], faces[face, (k + 1) % 3], faces[face, (k + 2) % 3]
            for axis in range(3):
                i, j = (axis + 1) % 3, (axis + 2) % 3
                edges[k, axis] = vertices[b, i] * vertices[c, j] - vertices[b, j] * vertices[c, i]
            if vertices[a, 2] < NEAR:
                behind += 1
            else:
                u, v = fx * vertices[a, 0] / vertices[a, 2] + cx, fy * vertices[a, 1] / vertices[a, 2] + cy
                left, right, top, bottom = min(left, u), max(right, u), min(top, v), max(bottom, v)
        volume = vertices[a, 0] * edges[2, 0] + vertices[a, 1] * edges[2, 1] + vertices[a, 2] * edges[2, 2]
        if behind == 3 or abs(volume) < 1e-18:
            continue
        if behind:
            left, right, top, bottom = -1.0, 1e9, -1.0, 1e9
        normal = 0.0
        for axis in range(3):
            for k in range(3):
                edges[k, axis] /= volume
            normal += (edges[0, axis] + edges[1, axis] + edges[2, axis]) ** 2
        for row in range(max(int(top + 1 - 1e-9), 0), min(int(bottom + 1), height)):
            y = (row - cy) / fy
            for column in range(max(int(left + 1 - 1e-9), 0), min(int(right + 1), width)):
                x = (column - cx) / fx
                p = edges[0, 0] * x + edges[0, 1] * y + edges[0, 2]
                q = edges[1, 0] * x + edges[1, 1] * y + edges[1, 2]
                r = edges[2, 0] * x + edges[2, 1] * y + edges[2, 2]
                nearness = p + q + r
                if nearness * depth[row, column] > 1 and min(p, q, r) > -1e-9:
                    depth[row, column], labels[row, column] = 1 / nearness, label
                    facing[row, column] = nearness / np.sqrt(normal * (x * x + y * y + 1))
