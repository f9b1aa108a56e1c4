"""Take the noise and the flying pixels out of a cloud, using the depth images behind it."""

import numpy as np
from numba import njit

from ...common.poses import inverse
from ..cloud import Cloud

_SAME_SURFACE = 6.0  # pixel widths in depth between neighbours on one surface: a slope of 80°
_MIN_STEP = 0.004  # m: a smaller step is never an edge
_UNSEEN, _FLYING = -1, -2


def denoise(cloud: Cloud) -> tuple[np.ndarray, np.ndarray]:
    """The cloud's points, smoothed and without flying pixels, and the index of the view that saw each.

    A point that is no pixel of any view passes as it is, and goes to the view whose surface is nearest.
    """
    points = np.array(cloud.points, float, order="C")
    seen_by = np.full(len(points), _UNSEEN, np.int16)
    for index, view in enumerate(cloud.views):
        camera = view.intrinsics
        depth = np.ascontiguousarray(view.depth, np.float32)
        padded = np.pad(depth, 1, constant_values=np.nan)  # so that a cropped image gives the same points
        smooth = _smooth(padded, np.float32(_SAME_SURFACE / min(camera.fx, camera.fy)))
        lens = np.array([camera.fx, camera.fy, camera.cx, camera.cy], float)
        eye = np.array(view.viewpoint, float)
        _move_onto(points, seen_by, index, depth, smooth, lens, inverse(view.T_world_camera), eye)
    if len(cloud.views) > 1 and (loose := seen_by == _UNSEEN).any():
        misses = np.abs([view.ahead(points[loose]) for view in cloud.views])
        seen_by[loose] = np.nan_to_num(misses, nan=np.inf).argmin(axis=0)
    count = _drop_flying(points, seen_by)
    return points[:count], seen_by[:count]


@njit(cache=True, nogil=True, error_model="numpy")
def _smooth(depth: np.ndarray, step_per_metre: float) -> np.ndarray:
    """Average each pixel with its opposed pairs of neighbours, which leaves a slope or an edge where it is.

    A pixel with fewer than three neighbours on its own surface is flying, and becomes NaN.
    """
    smooth = depth.copy()
    one, zero = np.float32(1), np.float32(0)
    for v in range(1, depth.shape[0] - 1):
        above, row, below, out = depth[v - 1], depth[v], depth[v + 1], smooth[v]
        for u in range(1, depth.shape[1] - 1):
            z = row[u]
            step = max(z * step_per_metre, np.float32(_MIN_STEP))
            total, count, support = zero, one, zero
            for first, second in (
                (row[u - 1], row[u + 1]),
                (above[u], below[u]),
                (above[u - 1], below[u + 1]),
                (above[u + 1], below[u - 1]),
            ):
                near_first, near_second = abs(first - z) < step, abs(second - z) < step
                support += (one if near_first else zero) + (one if near_second else zero)
                total += (first - z) + (second - z) if near_first & near_second else zero
                count += one + one if near_first & near_second else zero
            out[u] = z + total / count if support >= 3 else np.float32(np.nan)
    return smooth


@njit(cache=True, nogil=True, error_model="numpy")
def _move_onto(
    points: np.ndarray,
    seen_by: np.ndarray,
    index: int,
    depth: np.ndarray,
    smooth: np.ndarray,
    lens: np.ndarray,
    T_camera_world: np.ndarray,
    eye: np.ndarray,
) -> None:
    """Slide the points that are pixels of one view along their rays, to their smoothed depth."""
    T, (fx, fy, cx, cy) = T_camera_world, lens
    for i in range(len(points)):
        x, y, z = points[i, 0], points[i, 1], points[i, 2]
        along = T[2, 0] * x + T[2, 1] * y + T[2, 2] * z + T[2, 3]
        if seen_by[i] != _UNSEEN or along <= 0:
            continue
        scale = 1 / along
        u = fx * (T[0, 0] * x + T[0, 1] * y + T[0, 2] * z + T[0, 3]) * scale + cx + 0.5
        v = fy * (T[1, 0] * x + T[1, 1] * y + T[1, 2] * z + T[1, 3]) * scale + cy + 0.5
        if not (0 <= u < depth.shape[1] and 0 <= v < depth.shape[0]):
            continue
        if not abs(depth[int(v), int(u)] - along) < 2e-6 * along:
            continue
        stretch = smooth[int(v) + 1, int(u) + 1] * scale
        seen_by[i] = _FLYING if np.isnan(stretch) else index
        for axis in range(3):
            points[i, axis] = eye[axis] + (points[i, axis] - eye[axis]) * stretch


@njit(cache=True, nogil=True)
def _drop_flying(points: np.ndarray, seen_by: np.ndarray) -> int:
    """Close the gaps in both arrays, and count what is left."""
    count = 0
    for i in range(len(points)):
        if seen_by[i] != _FLYING:
            seen_by[count] = max(seen_by[i], 0)
            for axis in range(3):
                points[count, axis] = points[i, axis]
            count += 1
    return count
