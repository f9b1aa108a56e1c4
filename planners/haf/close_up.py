"""The window of heights around a hand where it has come to rest, for a second opinion."""

import numpy as np

from ...grasping.collision.clearance import Clearance
from ...grasping.collision.spatial_hash import gather, scratch
from .features import WINDOW
from .grid import ABOVE, BELOW, FINGER, HALF, OPENING, plane_heights, rasterise

TIPS = -3.0  # the height of the finger tips in the window


def close_ups(poses: np.ndarray, clearance: Clearance) -> np.ndarray:
    """N × 14 × 14 heights of what was seen. Unlike a hypothesis's window, it shows how deep the hand got."""
    hand, obstacles = clearance.hand, clearance.obstacles
    cell = np.array([hand.opening / OPENING, hand.opening / OPENING, -hand.finger[2] / FINGER])
    to_cells = np.column_stack([np.diag(1 / cell), (HALF, HALF, TIPS)])
    T_grasp_cells = np.linalg.inv(np.vstack([to_cells, (0, 0, 0, 1)]))
    side, reach = HALF * cell[0], -BELOW * cell[2]
    local, indices = scratch(obstacles)
    windows = np.empty((len(poses), WINDOW, WINDOW), np.float32)
    for window, T in zip(windows, poses, strict=True):
        window[:] = plane_heights(clearance.table @ T @ T_grasp_cells, (WINDOW, WINDOW))
        count = gather(obstacles, T, (-side, -side, -hand.length), (side, side, reach), local, indices)
        rasterise(local[:count][obstacles.order[indices[:count]] < len(clearance.seen)], to_cells, window)
    return np.clip(windows, -BELOW, ABOVE)
