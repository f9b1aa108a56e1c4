"""The paper's feature of a depth image: a 10 × 6 × 6 histogram over depth, latitude and longitude."""

from typing import NamedTuple

import numpy as np
from numba import njit

from ....common.poses import unit
from ....grasping.shape.solid import Samples

DEPTHS, ANGLES = 10, 6
LENGTH = DEPTHS * ANGLES * ANGLES
DISTANCE = 4.0  # of the virtual camera, in radii of the object
PIXEL = 0.004  # m: a little more than the spacing of the points, so that a surface has no holes
MOST_PIXELS = 64  # across


class Looks(NamedTuple):
    """What N virtual cameras see of a surface."""

    features: np.ndarray  # N × 360, each summing to one
    centres: np.ndarray  # N × 3: the mean of the visible points
    spreads: np.ndarray  # N: their root mean square distance from it


def camera_frames(directions: np.ndarray, up: np.ndarray) -> np.ndarray:
    """N × 3 × 3: the optical axes of cameras that look along `directions`, each with its x axis level."""
    right = np.cross(directions, up)
    overhead = np.linalg.norm(right, axis=1, keepdims=True) < 1e-6
    right = unit(np.where(overhead, np.cross(directions, np.roll(up, 1) * (1, -1, 1) + 0.1), right))
    return np.stack([right, np.cross(directions, right), directions], axis=2)


def look(surface: Samples, frames: np.ndarray) -> Looks:
    """Take a depth image of a surface from each camera, with all of it in view, and encode it."""
    middle = surface.points.mean(axis=0)
    points = surface.points - middle
    radius = float(np.linalg.norm(points, axis=1).max()) + 1e-4
    pixels = int(np.clip(2 * radius / PIXEL, 8, MOST_PIXELS))
    arrays = (np.ascontiguousarray(array, float) for array in (points, surface.normals, frames))
    features, centres, spreads = _look(*arrays, radius, pixels)
    return Looks(features, centres + middle, spreads)


def chi_squared(features: np.ndarray, feature: np.ndarray) -> np.ndarray:
    """χ²(g, h) = ½ Σ (g − h)² / (g + h), from each row to one feature."""
    used = np.flatnonzero(feature)  # a bin that h leaves empty adds just g
    g, h = features[:, used], feature[used]
    return (((g - h) ** 2 / (g + h) - g).sum(axis=1) + 1) / 2


def most_agreed(directions: np.ndarray) -> int:
    """The paper's algorithm 1: the neighbour with the least sum of angles to the others."""
    return int(np.arccos(np.clip(directions @ directions.T, -1, 1)).sum(axis=1).argmin())


@njit(cache=True, nogil=True, fastmath=True)
def _look(
    points: np.ndarray, normals: np.ndarray, frames: np.ndarray, radius: float, pixels: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    features = np.zeros((len(frames), LENGTH), np.float32)
    centres, spreads = np.zeros((len(frames), 3)), np.zeros(len(frames))
    depth, owner = np.empty(pixels * pixels), np.empty(pixels * pixels, np.int64)
    spherical, low, high, cell = (
        np.empty((pixels * pixels, 3)),
        np.empty(3),
        np.empty(3),
        np.empty(3, np.int64),
    )
    for view in range(len(frames)):
        R = frames[view]
        owner[:], low[:], high[:] = -1, 1e9, -1e9
        for i in range(len(points)):
            if _along(normals, i, R, 2) < 0.1:
                u = int((_along(points, i, R, 0) / radius + 1) * pixels / 2)
                v = int((_along(points, i, R, 1) / radius + 1) * pixels / 2)
                z, pixel = _along(points, i, R, 2), v * pixels + u
                if owner[pixel] < 0 or z < depth[pixel]:
                    depth[pixel], owner[pixel] = z, i
        count, squares = 0, 0.0
        for pixel in range(len(owner)):
            i = owner[pixel]
            if i >= 0:
                x, y, z = _along(points, i, R, 0), _along(points, i, R, 1), depth[pixel] + DISTANCE * radius
                spherical[count, 0] = np.sqrt(x * x + y * y + z * z)
                spherical[count, 1], spherical[count, 2] = np.arctan(x / z), np.arctan(y / z)
                for k in range(3):
                    low[k], high[k] = min(low[k], spherical[count, k]), max(high[k], spherical[count, k])
                    centres[view, k] += points[i, k]
                    squares += points[i, k] ** 2
                count += 1
        for n in range(count):
            for k in range(3):
                cell[k] = (spherical[n, k] - low[k]) / (high[k] - low[k] + 1e-9) * (ANGLES if k else DEPTHS)
            features[view, (cell[0] * ANGLES + cell[1]) * ANGLES + cell[2]] += 1 / count
        for k in range(3):
            centres[view, k] /= max(count, 1)
            squares -= count * centres[view, k] ** 2
        spreads[view] = np.sqrt(max(squares, 1e-12) / max(count, 1))
    return features, centres, spreads


@njit(cache=True, nogil=True, fastmath=True)
def _along(vectors: np.ndarray, i: int, R: np.ndarray, axis: int) -> float:
    return vectors[i, 0] * R[0, axis] + vectors[i, 1] * R[1, axis] + vectors[i, 2] * R[2, axis]
