"""Rough candidates: look at the obstacles along each approach, and find the gaps for two fingers.

For one hand orientation the obstacles become a depth map. A row of it, along the closing direction,
shows how far a finger can advance, so a walk outwards from a point on an object finds both gaps.
These maps only propose: `Clearance` and `centre_in_gaps` test each candidate exactly.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ...common.poses import unit
from ...common.threads import by_rows
from ...grasping.collision.clearance import TABLE_MARGIN, Clearance
from ...grasping.collision.jaws import drop
from ...grasping.collision.spatial_hash import EDGE, near
from ...grasping.contacts.surfaces import Surfaces
from ...grasping.jaws import Jaws
from ...grasping.quality.terms import LEVER
from ...perception.geometry.voxels import voxel_downsample
from ...perception.scene import Scene
from .orientations import orientations

ROW, COLUMN, COARSE = 0.004, 0.002, 0.016  # m: cells across the fingers, along the closing, under the palm
FRONT = 0.0025  # m: the cells in which only the foremost point is kept
SIDEWAYS = 0.7  # the descent under which every second roll will do: there the palm must be near level anyway
DEPTHS = (0.25, 0.5, 0.85)  # of a finger's length, past the seed
SEED_SPACING, WIDEST_SPACING = 0.011, 0.025  # m
MOST_SEEDS = 400
REGION = 0.25  # m: the radius of the seeds that share depth maps
FAR = 9.0  # m: the depth of a cell with nothing in it
LEAST_DEPTH = 0.003  # m by which the finger tips must pass a seed
BURIED = 0.008  # m behind the foremost surface, beyond which a seed cannot be reached
UNDER_PALM = 0.003  # m left free there
SHALLOW, TIGHT = 0.004, 0.003  # m of depth, and of spare opening, at which a candidate is worth half
SAME_PLACE = 0.008  # m: the cells that keep one candidate for each approach
SAME_APPROACH, SAME_OBJECT = 0.08, 0.004  # of log merit, lost for each better one that shares these


def sweep(
    scene: Scene, surfaces: Surfaces, clearance: Clearance, count: int, approaches: slice = slice(None)
) -> np.ndarray:
    """Up to `count` promising ``T_world_grasp``, shared among objects and approach directions."""
    chosen = _seeds(surfaces.points)
    seeds, owners = surfaces.points[chosen], surfaces.owners[chosen]
    rotations = orientations(scene.up, unit(scene.cloud.viewpoint - seeds.mean(axis=0)))[approaches].copy()
    jaws, table, up = Jaws.of(clearance.hand), clearance.table, np.array(scene.up, float)
    found = np.zeros((len(seeds), len(rotations), len(DEPTHS), 5))
    for members in _regions(seeds):
        middle = (seeds[members].min(axis=0) + seeds[members].max(axis=0)) / 2
        radius = np.linalg.norm(seeds[members] - middle, axis=1).max() + jaws.reach
        places = voxel_downsample(seeds[members], 2 * EDGE)[0]
        points = near(clearance.obstacles, places, jaws.reach - EDGE) - middle
        points = points[np.einsum("ij,ij->i", points, points) < radius**2].T.astype(np.float32, order="C")
        plane = np.append(table[:3], table[3] + table[:3] @ middle)
        centres = surfaces.centres[owners[members]] - middle
        kernel = partial(_sweep, points, radius, seeds[members] - middle, centres, plane, up, jaws)
        (part,) = by_rows(kernel, rotations, np.zeros((len(rotations), len(members), len(DEPTHS), 5)))
        part[..., 2:] += middle
        found[members] = part.swapaxes(0, 1)
    seed, approach, _ = np.nonzero(found[..., 0] > 0)
    rows = found[found[..., 0] > 0]
    best = _share_out(rows[:, 0], rows[:, 2:], owners[seed], approach)[:count]
    poses = np.tile(np.eye(4), (len(best), 1, 1))
    poses[:, :3, :3] = rotations[approach[best], rows[best, 1].astype(int)]
    poses[:, :3, 3] = rows[best, 2:]
    return poses


def _seeds(points: np.ndarray) -> np.ndarray:
    _, chosen = voxel_downsample(points, SEED_SPACING)
    if len(chosen) > MOST_SEEDS:
        _, chosen = voxel_downsample(
            points, min(SEED_SPACING * np.sqrt(len(chosen) / MOST_SEEDS), WIDEST_SPACING)
        )
    return chosen


def _regions(seeds: np.ndarray) -> Iterator[np.ndarray]:
    left = np.arange(len(seeds))
    while len(left):
        spread = np.linalg.norm(seeds[left] - seeds[left].mean(axis=0), axis=1)
        near = np.linalg.norm(seeds[left] - seeds[left[spread.argmin()]], axis=1) < REGION
        yield left[near]
        left = left[~near]


def _share_out(merit: np.ndarray, places: np.ndarray, owner: np.ndarray, approach: np.ndarray) -> np.ndarray:
    """Indices, best first and without repeats, where each one taken makes its like less welcome."""
    order = np.argsort(-merit, kind="stable")
    cells = np.floor(places[order] / SAME_PLACE).astype(np.int64) @ np.array([1 << 44, 1 << 26, 1 << 8])
    order = order[np.sort(np.unique(cells + approach[order], return_index=True)[1])]
    crowding = SAME_APPROACH * _earlier(owner[order] * 256 + approach[order]) + SAME_OBJECT * _earlier(
        owner[order]
    )
    return order[np.argsort(crowding - np.log(merit[order]), kind="stable")]


def _earlier(groups: np.ndarray) -> np.ndarray:
    """For each entry, how many of its group come before it."""
    order = np.argsort(groups, kind="stable")
    counts = np.empty(len(groups))
    counts[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return counts


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _sweep(
    points: np.ndarray,
    radius: float,
    seeds: np.ndarray,
    centres: np.ndarray,
    table: np.ndarray,
    up: np.ndarray,
    jaws: Jaws,
    rotations: np.ndarray,
    found: np.ndarray,
) -> tuple[np.ndarray]:
    """Fill in `found`: (merit, roll, x, y, z) of the best roll for each approach, seed and depth."""
    fine = np.empty((int(2 * radius / ROW) + 8, int(2 * radius / COLUMN) + 16), np.float32)
    coarse = np.empty((len(fine) // 4 + 1, fine.shape[1] // 8 + 1), np.float32)
    span, rows = int((jaws.opening + jaws.thickness) / COLUMN) + 4, int(jaws.breadth / 2 / ROW)
    profile = np.empty(2 * span + 1, np.float32)
    for approach in range(len(rotations)):
        farthest = -FAR
        for seed in range(len(seeds)):
            farthest = max(farthest, _into(rotations[approach, 0], seeds[seed])[2])
        front = _in_front(points, rotations[approach, 0], radius, farthest + jaws.length)
        from_the_side = _into(rotations[approach, 0], up)[2] > -SIDEWAYS
        for roll in range(0, rotations.shape[1], 2 if from_the_side else 1):
            R = rotations[approach, roll]
            tx, ty, tz = _into(R, table)
            sag = TABLE_MARGIN + drop(tx, ty, tz, jaws.opening / 2, jaws)
            drawn = False
            for seed in range(len(seeds)):
                x, y, z = _into(R, seeds[seed])
                deepest = z + (tx * x + ty * y + tz * z + table[3] - sag) / max(-tz, 1e-3)
                if deepest < z + LEAST_DEPTH:
                    continue
                if not drawn:
                    _depth_maps(front, R, radius, fine, coarse)
                    drawn = True
                row, column = int((x + radius) / ROW), int((y + radius) / COLUMN)
                if fine[row, column] < z - BURIED:
                    continue
                deepest = min(
                    deepest, _under_palm(coarse, row // 4, column // 8, jaws) + jaws.length - UNDER_PALM
                )
                if deepest < z + LEAST_DEPTH:
                    continue
                profile[:] = FAR
                for line in range(row - rows, row + rows + 1):
                    cells = fine[line, column - span : column + span + 1]
                    for k in range(len(profile)):
                        profile[k] = min(profile[k], cells[k])
                cx, cy, cz = _into(R, centres[seed])
                for level in range(len(DEPTHS)):
                    tip = min(z + DEPTHS[level] * jaws.length, deepest)
                    if tip < z + LEAST_DEPTH:
                        break
                    merit, shift = _judge(fine, profile, row, column, rows, tip, jaws)
                    dx, dy, dz = cx - x, cy - y - shift, cz - (z + tip) / 2
                    lever = dx * dx + dy * dy + dz * dz - (dx * tx + dy * ty + dz * tz) ** 2
                    merit *= (tip - z) / (tip - z + SHALLOW) * (0.8 - 0.2 * tz) / (1 + lever / LEVER**2)
                    best = found[approach, seed, level]
                    if merit > best[0]:
                        best[0], best[1] = merit, roll
                        for axis in range(3):
                            best[2 + axis] = R[axis, 0] * x + R[axis, 1] * (y + shift) + R[axis, 2] * tip
                    if merit == 0 or tip == deepest:
                        break
    return (found,)


@register_jitable(fastmath=True, error_model="numpy")
def _in_front(points: np.ndarray, R: np.ndarray, radius: float, deepest: float) -> np.ndarray:
    """Of 3 × N points, the first along an approach in each cell: none of its rolls needs another."""
    side = int(2 * radius / FRONT) + 2
    depths, first = np.empty(side * side, np.float32), np.empty(side * side, np.int32)
    for cell in range(side * side):
        depths[cell], first[cell] = deepest, -1
    cells, count = np.empty(points.shape[1], np.int32), 0
    own, along = np.empty(len(cells), np.int32), np.empty(len(cells))
    for i in range(len(cells)):  # a loop of its own takes vector instructions
        x, y, along[i] = _into(R, (points[0, i], points[1, i], points[2, i]))
        own[i] = np.int32((x + radius) / FRONT) * side + np.int32((y + radius) / FRONT)
    for i in range(len(cells)):
        at, z = np.uint32(own[i]), along[i]
        if z < depths[at]:
            cells[count] = at
            count += first[at] < 0
            depths[at], first[at] = z, i
    front = np.empty((3, count), np.float32)
    for k in range(count):
        for axis in range(3):
            front[axis, k] = points[axis, first[cells[k]]]
    return front


@register_jitable(fastmath=True)
def _into(R: np.ndarray, p: np.ndarray | tuple) -> tuple[float, float, float]:
    return (
        R[0, 0] * p[0] + R[1, 0] * p[1] + R[2, 0] * p[2],
        R[0, 1] * p[0] + R[1, 1] * p[1] + R[2, 1] * p[2],
        R[0, 2] * p[0] + R[1, 2] * p[1] + R[2, 2] * p[2],
    )


@register_jitable(fastmath=True, error_model="numpy")
def _depth_maps(
    points: np.ndarray, R: np.ndarray, radius: float, fine: np.ndarray, coarse: np.ndarray
) -> None:
    """The nearest depth in each cell, of 3 × N points within `radius` of the origin."""
    fine[:], coarse[:] = FAR, FAR
    ax, ay, az, a = R[0, 0] / ROW, R[1, 0] / ROW, R[2, 0] / ROW, radius / ROW
    bx, by, bz, b = R[0, 1] / COLUMN, R[1, 1] / COLUMN, R[2, 1] / COLUMN, radius / COLUMN
    cx, cy, cz = R[0, 2], R[1, 2], R[2, 2]
    count = points.shape[1]
    rows, columns, depths = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count, np.float32)
    for i in range(count):  # a loop of its own, as in `_in_front`
        x, y, z = points[0, i], points[1, i], points[2, i]
        rows[i], columns[i] = np.int32(ax * x + ay * y + az * z + a), np.int32(bx * x + by * y + bz * z + b)
        depths[i] = cx * x + cy * y + cz * z
    for i in range(count):
        row, column = np.uint32(rows[i]), np.uint32(columns[i])
        fine[row, column] = min(fine[row, column], depths[i])
        coarse[row >> 2, column >> 3] = min(coarse[row >> 2, column >> 3], depths[i])


@register_jitable(fastmath=True, error_model="numpy")
def _under_palm(coarse: np.ndarray, row: int, column: int, jaws: Jaws) -> float:
    rows, columns = int(jaws.palm_x / 2 / COARSE), int(jaws.palm_y / 2 / COARSE)
    nearest = np.float32(FAR)
    for line in range(row - rows, row + rows + 1):
        cells = coarse[line, column - columns : column + columns + 1]
        for k in range(len(cells)):
            nearest = min(nearest, cells[k])
    return float(nearest)


@register_jitable(fastmath=True, error_model="numpy")
def _judge(
    fine: np.ndarray, profile: np.ndarray, row: int, column: int, rows: int, tip: float, jaws: Jaws
) -> tuple[float, float]:
    """How parallel the two edges between the finger gaps are (0 if none fit), and their middle's offset."""
    span, gap, most = len(profile) // 2, int(jaws.thickness / COLUMN) + 2, int(jaws.opening / COLUMN) - 1
    low = high = k = span
    while k > 0 and low - k < gap:
        k -= 1
        low = k if profile[k] < tip else low
    if low - k < gap or high - low >= most:
        return 0.0, 0.0
    k = span
    while k < 2 * span and k - high < gap:
        k += 1
        high = k if profile[k] < tip else high
    if k - high < gap or high - low >= most:
        return 0.0, 0.0
    slopes = np.float32(0), np.float32(0)
    bare = 0
    for side in (-1, 1):
        cells = fine[row + side * rows, column - span :]
        left = right = 0
        while left < 8 and cells[low + left] > tip:
            left += 1
        while right < 8 and cells[high - right] > tip:
            right += 1
        slopes = slopes[0] + np.float32(side * left), slopes[1] + np.float32(side * right)
        bare += left + right
    scale = COLUMN / (2 * rows * ROW)
    slant = (slopes[0] ** 2 + slopes[1] ** 2) * scale**2
    spare = (most - (high - low)) * COLUMN
    merit = spare / (spare + TIGHT) / (1 + slant / 0.1) / (1 + bare / 40)
    return float(merit), ((low + high) / 2 - span) * COLUMN
