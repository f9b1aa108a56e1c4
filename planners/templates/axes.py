"""Where heightmaps are taken: on the faces of an object's convex hull that the camera sees."""

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ...common.poses import unit
from ...perception.scene import Scene, SceneObject

LOWEST_NORMAL = -0.2  # along up: no hand comes from further below
OVERSAMPLING = 6
CLOSEST = 0.005  # m between two height axes


def height_axes(scene: Scene, item: SceneObject, count: int, lowest: float = LOWEST_NORMAL) -> np.ndarray:
    """Up to `count` ``T_world_map``, spread evenly over the seen faces. +z is the height axis, outwards.

    +x follows the object's longest extent, so that the turns about +z turn with the object.
    """
    try:
        hull = ConvexHull(item.points, qhull_options="QJ")  # joggled, as a clean cloud may be flat
    except (QhullError, ValueError):
        return np.empty((0, 4, 4))
    corners, normals = item.points[hull.simplices], hull.equations[:, :3]
    eyes = np.array([view.viewpoint for view in scene.cloud.views] or [scene.cloud.viewpoint])
    seen = (eyes @ normals.T + hull.equations[:, 3] > 0).any(axis=0) & (normals @ scene.up >= lowest)
    areas = seen * np.linalg.norm(np.cross(*(corners[:, 1:] - corners[:, :1]).swapaxes(0, 1)), axis=1)
    if areas.sum() < 1e-9:
        return np.empty((0, 4, 4))

    rng = np.random.default_rng(0)
    faces = rng.choice(len(areas), OVERSAMPLING * count, p=areas / areas.sum())
    origins = np.einsum("nc,ncd->nd", rng.dirichlet((2, 2, 2), len(faces)), corners[faces])
    chosen = _spread(origins, count)
    z = normals[faces[chosen]]
    _, middle, longest = np.linalg.eigh(np.cov(item.points.T))[1].T
    y = unit(np.cross(z, np.where(np.abs(z @ longest)[:, None] < 0.8, longest, middle)))
    frames = np.tile(np.eye(4), (len(z), 1, 1))
    frames[:, :3] = np.stack([np.cross(y, z), y, z, origins[chosen]], axis=2)
    return frames


def _spread(points: np.ndarray, count: int) -> list[int]:
    """Farthest-point sampling."""
    chosen, gaps = [0], np.full(len(points), np.inf)
    while len(chosen) < count:
        offsets = points - points[chosen[-1]]
        gaps = np.minimum(gaps, np.einsum("nd,nd->n", offsets, offsets))
        if gaps.max() < CLOSEST**2:
            break
        chosen.append(int(gaps.argmax()))
    return chosen
