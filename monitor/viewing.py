"""From where a scene is best looked at, and what the view should hold."""

import numpy as np

from ..common.poses import frame_along, transform, unit
from ..perception.basket import Basket
from ..perception.scene import Scene

ELEVATION, OVER_THE_RIM = np.radians(36), np.radians(81)  # that suit a table, and a container
# Far from the camera's own line a capture is mostly holes, and from above it a shelf hides what stands in it.
MOST_OFF_CAMERA, MOST_ABOVE_CAMERA = np.radians(22), np.radians(4)
OVERHEAD = np.radians(65)  # a camera that is higher has no bearing to speak of
TURN = np.radians(10)  # away from the camera's bearing, so that a box shows two sides


def subject(scene: Scene) -> np.ndarray:
    """The points to hold: the objects' and their container's, or with neither the middle of the cloud."""
    parts = [item.points for item in scene.objects] + ([*rings(scene.basket)] if scene.basket else [])
    points = np.concatenate(parts or [scene.cloud.points])
    if parts or not len(points):
        return points
    distances = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    return points[distances <= np.quantile(distances, 0.8)]


def towards_eye(scene: Scene) -> np.ndarray:
    """The unit vector from the subject to an eye that is near the camera, and sees the scene's relief."""
    up, to_camera = scene.up, unit(scene.cloud.viewpoint - subject(scene).mean(axis=0))
    camera = np.arcsin(np.clip(to_camera @ up, -1, 1))
    if camera > OVERHEAD and scene.cloud.views:  # the way up that its own image has
        to_camera = scene.cloud.views[0].T_world_camera[:3, 1]
    side, bearing, _ = frame_along(up, to_camera).T
    if scene.basket is None:
        bearing = np.cos(TURN) * bearing + np.sin(TURN) * side
        wanted = min(ELEVATION, camera + MOST_ABOVE_CAMERA)
    else:  # square on to a wall
        axes = scene.basket.T_world_basket[:3, :2].T
        bearing, wanted = max([*axes, *-axes], key=bearing.dot), OVER_THE_RIM
    elevation = np.clip(wanted, camera - MOST_OFF_CAMERA, camera + MOST_OFF_CAMERA)
    return unit(np.cos(elevation) * bearing + np.sin(elevation) * up)


def rings(basket: Basket) -> np.ndarray:
    """2 × 5 × 3: closed paths of world points round the inside of the floor, and of the rim."""
    corners, half = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)]), np.array(basket.size[:2]) / 2
    floor = np.column_stack([corners * (half - basket.taper), np.zeros(5)])
    rim = np.column_stack([corners * half, np.full(5, basket.size[2])])
    return np.array([transform(basket.T_world_basket, ring) for ring in (floor, rim)])
