"""Square and centre a hand on the points between its fingers."""

import numpy as np
from numba import njit

from ..collision.jaws import roll_by, slide

TURNS = np.radians(np.array([0.0, -4, 4, -8, 8, -12, 12, -16, 16]))  # tried about the approach
SLIDE = 0.008  # m along the fingers' breadth, towards the object's centre
LEAST_ENCLOSED = 5  # points
NARROWER = 0.0003  # m by which a larger turn must narrow the grip, to be worth it


@njit(cache=True, nogil=True, fastmath=True)
def centre_on_object(T: np.ndarray, points: np.ndarray, breadth: float, window: float) -> tuple[float, ...]:
    """Move ``T_world_grasp`` to where the points within `window` of its middle are narrowest, and midway.

    Returns their width, depth and breadth, and how much wider they are than under the middle of a finger.
    """
    local, count, mean_x = np.empty((len(points), 3)), 0, 0.0
    for p in range(len(points)):
        for k in range(3):
            local[count, k] = 0.0
            for axis in range(3):
                local[count, k] += (points[p, axis] - T[axis, 3]) * T[axis, k]
        mean_x += local[count, 0] / len(points)
        count += (
            abs(local[count, 0]) < breadth + SLIDE and abs(local[count, 1]) < window and local[count, 2] < 0
        )
    along = min(max(mean_x, -SLIDE), SLIDE)

    span, turn, middle, depth, extent = 1.0, 0.0, 0.0, 0.0, 0.0
    for angle in TURNS:
        low, high, nearest, broad, enclosed = _bounds(local[:count], along, 0.6 * breadth, angle)
        if enclosed >= LEAST_ENCLOSED and high - low < span - NARROWER:
            span, turn, middle, depth, extent = high - low, angle, (low + high) / 2, nearest, broad
    low, high, _, _, _ = _bounds(local[:count], along, 0.2 * breadth, turn)
    slide(T, 0, along)
    roll_by(T, turn)
    slide(T, 1, middle)
    return span if depth else 0.0, depth, extent, span - (high - low)


@njit(cache=True, nogil=True, fastmath=True)
def _bounds(
    local: np.ndarray, along: float, half: float, angle: float
) -> tuple[float, float, float, float, int]:
    """Of the points in a strip: their least and greatest turned y, their depth, breadth and number."""
    cos, sin = np.cos(angle), np.sin(angle)
    low, high, left, right, depth, count = 1.0, -1.0, 1.0, -1.0, 0.0, 0
    for p in range(len(local)):
        x, y = local[p, 0] - along, local[p, 1]
        if abs(x) < half:
            low, high = min(low, cos * y - sin * x), max(high, cos * y - sin * x)
            left, right, depth, count = min(left, x), max(right, x), max(depth, -local[p, 2]), count + 1
    return low, high, depth, right - left, count
