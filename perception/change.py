"""Whether anything has moved between two looks."""

import numpy as np

from ..common.poses import transform
from .area import Area
from .cloud import Cloud
from .depth import DepthImage

DEPTH_CHANGE = 0.008  # m: well above a camera's noise
SAME_POSE = 0.001  # m, and rad
SAME_POINT = 0.004  # m: a cloud may have been smoothed and thinned
ENOUGH_PIXELS = 8


def has_changed(before: Cloud, after: Cloud, bounds: np.ndarray) -> bool:
    """Whether a surface has come, gone or moved within a box (2 × 3 corners), or that cannot be told."""
    if not before.views or len(before.views) != len(after.views):
        return True
    for old, new in zip(before.views, after.views, strict=True):
        if old.intrinsics != new.intrinsics or abs(old.T_world_camera - new.T_world_camera).max() > SAME_POSE:
            return True
        gone, come = _in_front(old, new), _in_front(new, old)
        if _count(gone, before, bounds) + _count(come, after, bounds) >= ENOUGH_PIXELS:
            return True
    return False


def _in_front(view: DepthImage, other: DepthImage) -> np.ndarray:
    """The points of a view that the other sees through."""
    nearer = view.depth < other.depth - DEPTH_CHANGE
    # Edges flicker from image to image, so a pixel counts only if all of its neighbours do.
    nearer = nearer[:-2] & nearer[1:-1] & nearer[2:]
    rows, columns = np.add(np.nonzero(nearer[:, :-2] & nearer[:, 1:-1] & nearer[:, 2:]), 1)
    return transform(
        view.T_world_camera, view.intrinsics.rays[rows, columns] * view.depth[rows, columns, None]
    )


def _count(points: np.ndarray, cloud: Cloud, bounds: np.ndarray) -> int:
    """Those within the box that the cloud holds too. The others were taken out of it, as the robot's own."""
    from scipy.spatial import cKDTree

    points = points[Area(bounds).contains(points)]
    if not len(points):
        return 0
    around = Area(np.array([points.min(axis=0) - SAME_POINT, points.max(axis=0) + SAME_POINT]))
    kept = cKDTree(cloud.points[around.contains(cloud.points)])
    return int(np.isfinite(kept.query(points, distance_upper_bound=SAME_POINT)[0]).sum())
