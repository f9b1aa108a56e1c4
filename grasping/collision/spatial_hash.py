"""Points sorted into cubes, so that a kernel finds those in an oriented box without looking at all."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

EDGE = 0.02  # m


class SpatialHash(NamedTuple):
    points: np.ndarray  # N × 3, cube after cube
    order: np.ndarray  # each point's index before sorting
    starts: np.ndarray  # cube i holds points[starts[i]:starts[i + 1]]
    centres: np.ndarray  # 3 × cubes, by rising x


def hash_points(points: np.ndarray) -> SpatialHash:
    cubes = np.floor(points.T / EDGE, order="C").astype(np.int64)
    x, y, z = cubes - cubes.min(axis=1, keepdims=True) if len(points) else cubes
    keys = (x * (y.max(initial=0) + 1) + y) * (z.max(initial=0) + 1) + z
    order = np.argsort(keys.astype(np.min_scalar_type(keys.max(initial=0))), kind="stable")  # a radix sort
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    centres = (cubes.take(order[starts], 1) + 0.5) * EDGE
    return SpatialHash(
        np.asarray(points.take(order, 0), float), order, np.append(starts, len(points)), centres
    )


def near(buckets: SpatialHash, places: np.ndarray, reach: float) -> np.ndarray:
    """The points of every cube that comes within about `reach` of one of the places."""
    centres, places = buckets.centres - places[0, :, None], places - places[0]
    closest = ((places**2).sum(axis=1)[:, None] - 2 * places @ centres).min(axis=0) + (centres**2).sum(axis=0)
    return buckets.points.compress(np.repeat(closest < (reach + EDGE) ** 2, np.diff(buckets.starts)), 0)


@njit(cache=True, nogil=True, fastmath=True)
def gather(
    buckets: SpatialHash, T: np.ndarray, low: tuple, high: tuple, local: np.ndarray, indices: np.ndarray
) -> int:
    """Find the points from `low` to `high` in the frame `T`, and return their number.

    Their coordinates in that frame go into `local`, and their indices in `buckets.points` into `indices`.
    """
    points, starts, centres = buckets.points, buckets.starts, buckets.centres
    ax, ay, az, bx, by, bz = T[0, 0], T[1, 0], T[2, 0], T[0, 1], T[1, 1], T[2, 1]
    cx, cy, cz, ox, oy, oz = T[0, 2], T[1, 2], T[2, 2], T[0, 3], T[1, 3], T[2, 3]
    reach_x = EDGE / 2 * (abs(ax) + abs(ay) + abs(az))
    reach_y = EDGE / 2 * (abs(bx) + abs(by) + abs(bz))
    reach_z = EDGE / 2 * (abs(cx) + abs(cy) + abs(cz))
    count = 0
    middle = ox + (ax * (low[0] + high[0]) + bx * (low[1] + high[1]) + cx * (low[2] + high[2])) / 2
    half = (
        EDGE + abs(ax) * (high[0] - low[0]) + abs(bx) * (high[1] - low[1]) + abs(cx) * (high[2] - low[2])
    ) / 2
    for cube in range(_cubes_before(centres, middle - half), _cubes_before(centres, middle + half)):
        px, py, pz = centres[0, cube] - ox, centres[1, cube] - oy, centres[2, cube] - oz
        x, y, z = ax * px + ay * py + az * pz, bx * px + by * py + bz * pz, cx * px + cy * py + cz * pz
        if not (
            (x > low[0] - reach_x) & (x < high[0] + reach_x)
            & (y > low[1] - reach_y) & (y < high[1] + reach_y)
            & (z > low[2] - reach_z) & (z < high[2] + reach_z)
        ):  # fmt: skip
            continue
        for i in range(starts[cube], starts[cube + 1]):
            px, py, pz = points[i, 0] - ox, points[i, 1] - oy, points[i, 2] - oz
            x, y, z = ax * px + ay * py + az * pz, bx * px + by * py + bz * pz, cx * px + cy * py + cz * pz
            local[count, 0], local[count, 1], local[count, 2], indices[count] = x, y, z, i
            count += (
                (x > low[0]) & (x < high[0]) & (y > low[1]) & (y < high[1]) & (z > low[2]) & (z < high[2])
            )
    return count


@register_jitable
def _cubes_before(centres: np.ndarray, x: float) -> int:
    """By bisection: ``np.searchsorted`` takes half a second to compile."""
    low, high = 0, centres.shape[1]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if centres[0, middle] < x else (low, middle)
    return low


@njit(cache=True, nogil=True)
def scratch(buckets: SpatialHash) -> tuple[np.ndarray, np.ndarray]:
    """The `local` and `indices` arrays for `gather`."""
    return np.empty((len(buckets.points) + 1, 3)), np.empty(len(buckets.points) + 1, np.int64)
