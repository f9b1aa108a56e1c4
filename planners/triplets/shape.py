"""From a scene's object to the closed mesh on which the method works."""

from dataclasses import replace

import numpy as np

from ...grasping.collision.free_space import Unseen
from ...grasping.shape.completion import complete
from ...grasping.shape.resampling import decimate, inliers
from ...grasping.shape.solid import Solid
from ...perception.scene import Scene, SceneObject
from .repair import UnusableShape, repair

LEAST_CONFIDENCE = 0.9
ON_SURFACE = 0.006  # m from the mesh within which a point counts as part of it


def solid_of(scene: Scene, item: SceneObject, unseen: Unseen | None = None) -> Solid:
    """A given mesh, repaired, or else the completed view. `UnusableShape` says why there is none."""
    if item.mesh is not None:
        return repair(item.mesh.vertices, item.mesh.faces)
    clean = inliers(item.points)
    item = replace(item, points=item.points[clean], normals=item.normals[clean])
    solid = complete(scene, item, unseen)
    share = confidence(solid, item.points[decimate(item.points)])
    if share < LEAST_CONFIDENCE:
        raise UnusableShape(f"its mesh explains only {share:.0%} of the points that were seen")
    return solid


def confidence(solid: Solid, points: np.ndarray) -> float:
    """The share of the points that lie on the mesh."""
    if not len(solid.faces):
        return 0.0
    return float(np.mean(np.linalg.norm(solid.nearest(points).points - points, axis=1) < ON_SURFACE))
