"""Distances between rounded boxes, and from them to points. A capsule is a rounded box with no width.

Each function gives up at `horizon`, which is what it returns for anything further away.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

CLUMP = 32  # points
RUN = 16  # clumps that are passed over together
CELL = 0.005  # m, within which the order of points does not matter
_EVERY_THIRD_BIT = (np.arange(1024)[:, None] >> np.arange(10) & 1) @ 8 ** np.arange(10)

Vector = tuple[float, float, float]


class Clumps(NamedTuple):
    """Points in small groups of neighbours, so that most groups can be passed over."""

    points: np.ndarray  # groups × CLUMP × 3
    centres: np.ndarray
    radii: np.ndarray


def clump(points: np.ndarray) -> Clumps:
    """In Morton order, which keeps neighbours together, and neighbouring clumps too."""
    x, y, z = _EVERY_THIRD_BIT.take((points / CELL).astype(int) % len(_EVERY_THIRD_BIT)).T
    order = np.argsort(x | y << 1 | z << 2)
    groups = points.take(np.append(order, order[-1:].repeat(-len(order) % CLUMP)), 0).reshape(-1, CLUMP, 3)
    groups = groups.astype(float, copy=False)
    centres = np.full(CLUMP, 1 / CLUMP) @ groups
    arms = groups - centres[:, None]
    return Clumps(groups, centres, np.sqrt(np.einsum("ijk,ijk->ij", arms, arms).max(axis=1)))


@njit(cache=True, nogil=True)
def pair_gaps(poses: np.ndarray, sizes: np.ndarray, pairs: np.ndarray, horizon: float) -> np.ndarray:
    """For each arrangement (K × solids × 4 × 4), the gap of each pair of solids: K × pairs.

    A row of `sizes` holds three half sizes and the radius of the rounding. An overlap is negative.
    """
    gaps, bounds = np.empty((len(poses), len(pairs))), np.empty((len(sizes), 2, 3))
    for k in range(len(poses)):
        _bound_solids(poses[k], sizes, bounds)
        for n in range(len(pairs)):
            a, b = pairs[n, 0], pairs[n, 1]
            gaps[k, n] = horizon
            if _apart(bounds, a, bounds, b) < horizon:
                rounding = sizes[a, 3] + sizes[b, 3]
                gap = _separation(poses[k, a], sizes[a], poses[k, b], sizes[b], horizon + rounding)
                gaps[k, n] = min(gap - rounding, horizon)
    return gaps


@njit(cache=True, nogil=True)
def point_gaps(poses: np.ndarray, sizes: np.ndarray, clumps: Clumps, horizon: float) -> np.ndarray:
    """For each arrangement, the least distance from any solid to any point: negative inside one."""
    gaps, (points, centres, radii) = np.empty(len(poses)), clumps
    bounds, runs = np.empty((len(sizes), 2, 3)), _bound_runs(centres, radii)
    for k in range(len(poses)):
        _bound_solids(poses[k], sizes, bounds)
        least = horizon
        for solid in range(len(sizes)):
            T, size = poses[k, solid], sizes[solid]
            for run in range(len(runs)):
                if _apart(bounds, solid, runs, run) > max(least, 0.0):
                    continue
                for group in range(run * RUN, min((run + 1) * RUN, len(radii))):
                    centre = (centres[group, 0], centres[group, 1], centres[group, 2])
                    if _distance(T, size, centre) < radii[group] + least:
                        for i in range(CLUMP):
                            point = (points[group, i, 0], points[group, i, 1], points[group, i, 2])
                            least = min(least, _distance(T, size, point))
        gaps[k] = least
    return gaps


@njit(cache=True, nogil=True)
def _bound_solids(poses: np.ndarray, sizes: np.ndarray, bounds: np.ndarray) -> None:
    """Put in `bounds` the lowest and the highest corner of each solid's box along the world's axes."""
    for n in range(len(sizes)):
        for axis in range(3):
            reach = sizes[n, 3]
            for own in range(3):
                reach += abs(poses[n, axis, own]) * sizes[n, own]
            bounds[n, 0, axis], bounds[n, 1, axis] = poses[n, axis, 3] - reach, poses[n, axis, 3] + reach


@njit(cache=True, nogil=True)
def _bound_runs(centres: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """The same corners for each `RUN` of clumps."""
    bounds = np.empty(((len(radii) + RUN - 1) // RUN, 2, 3))
    for run in range(len(bounds)):
        for axis in range(3):
            low, high = np.inf, -np.inf
            for n in range(run * RUN, min((run + 1) * RUN, len(radii))):
                low, high = min(low, centres[n, axis] - radii[n]), max(high, centres[n, axis] + radii[n])
            bounds[run, 0, axis], bounds[run, 1, axis] = low, high
    return bounds


@njit(cache=True, nogil=True, inline="always")
def _apart(one: np.ndarray, i: int, other: np.ndarray, j: int) -> float:
    """The widest gap between two such boxes along an axis."""
    x = max(one[i, 0, 0] - other[j, 1, 0], other[j, 0, 0] - one[i, 1, 0])
    y = max(one[i, 0, 1] - other[j, 1, 1], other[j, 0, 1] - one[i, 1, 1])
    return max(x, y, one[i, 0, 2] - other[j, 1, 2], other[j, 0, 2] - one[i, 1, 2])


@njit(cache=True, nogil=True)
def _distance(T: np.ndarray, size: np.ndarray, point: Vector) -> float:
    offset = (point[0] - T[0, 3], point[1] - T[1, 3], point[2] - T[2, 3])
    outside, deepest = 0.0, -np.inf
    for axis in range(3):
        excess = abs(_along(T, axis, offset)) - size[axis]
        outside += max(excess, 0.0) ** 2
        deepest = max(deepest, excess)
    return np.sqrt(outside) + min(deepest, 0.0) - size[3]


@njit(cache=True, nogil=True)
def _separation(A: np.ndarray, a: np.ndarray, B: np.ndarray, b: np.ndarray, enough: float) -> float:
    """The widest gap between two boxes along any of several directions, so never more than the true one.

    The 15 axes of the separating axis theorem are exact for faces and edges. Projecting from one box onto
    the other and back finds the direction for corners.
    """
    widest = -np.inf
    for n in range(16):
        if n < 6:
            T = B if n < 3 else A
            x, y, z = T[0, n % 3], T[1, n % 3], T[2, n % 3]
        elif n < 15:
            i, j = n // 3 - 2, n % 3
            x = A[1, i] * B[2, j] - A[2, i] * B[1, j]
            y = A[2, i] * B[0, j] - A[0, i] * B[2, j]
            z = A[0, i] * B[1, j] - A[1, i] * B[0, j]
        else:
            on_a = on_b = (B[0, 3], B[1, 3], B[2, 3])
            for _ in range(8):
                on_a = _nearest(A, a, on_b)
                on_b = _nearest(B, b, on_a)
            x, y, z = on_a[0] - on_b[0], on_a[1] - on_b[1], on_a[2] - on_b[2]
        length = np.sqrt(x * x + y * y + z * z)
        if length > 1e-9:
            gap = abs(_along(A, 3, (x, y, z)) - _along(B, 3, (x, y, z)))
            for axis in range(3):
                gap -= abs(_along(A, axis, (x, y, z))) * a[axis] + abs(_along(B, axis, (x, y, z))) * b[axis]
            widest = max(widest, gap / length)
            if widest >= enough:
                break
    return widest


@njit(cache=True, nogil=True)
def _nearest(T: np.ndarray, half: np.ndarray, point: Vector) -> Vector:
    x, y, z = T[0, 3], T[1, 3], T[2, 3]
    offset = (point[0] - x, point[1] - y, point[2] - z)
    for axis in range(3):
        along = min(max(_along(T, axis, offset), -half[axis]), half[axis])
        x, y, z = x + along * T[0, axis], y + along * T[1, axis], z + along * T[2, axis]
    return x, y, z


@njit(cache=True, nogil=True)
def _along(T: np.ndarray, column: int, vector: Vector) -> float:
    return T[0, column] * vector[0] + T[1, column] * vector[1] + T[2, column] * vector[2]
