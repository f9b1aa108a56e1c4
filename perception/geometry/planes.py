"""The planes in a sample of a cloud, by RANSAC."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...common.poses import frame_along, unit
from ..scene import Plane

_MAX_PLANES, _TRIALS = 6, 48
_MIN_SHARE, _MIN_POINTS = 0.015, 25
_LEAST_REACH = 0.01  # m between points of one piece
_COMPASS = np.exp(2j * np.pi * np.arange(16) / 16)


@dataclass(frozen=True, eq=False)
class Patch:
    """A plane, and the points that were found on it."""

    plane: Plane
    points: np.ndarray
    members: np.ndarray  # a mask over the sample

    @cached_property
    def _outline(self) -> tuple[np.ndarray, np.ndarray]:
        """Directions in the plane, and how far it reaches along each: a convex hull, less a few strays."""
        directions = np.column_stack([_COMPASS.real, _COMPASS.imag]) @ frame_along(self.plane.normal).T[:2]
        points = subsample(self.points, 3000)
        last = len(points) - 1 - len(points) // 300
        return directions, np.partition(directions @ points.T, last)[:, last]

    @property
    def extents(self) -> tuple[float, float]:
        """Its least and its greatest width, m."""
        widths = self._outline[1].reshape(2, -1).sum(axis=0)
        return float(widths.min()), float(widths.max())

    def bulk(self) -> "Patch":
        """Its largest connected piece: without the strips where its plane cuts other things."""
        from .voxels import euclidean_clusters, groups  # numba would slow `grasptree check`

        points = subsample(self.points, 250)
        gaps = (points**2).sum(axis=1)
        gaps = np.partition(gaps + gaps[:, None] - 2 * points @ points.T, 4)[:, 4]
        reach = max(2.5 * np.sqrt(np.abs(np.median(gaps))), _LEAST_REACH)
        return replace(self, points=points[groups(euclidean_clusters(points, reach))[0]])

    def beyond(self, points: np.ndarray) -> np.ndarray:
        """How far outside its outline each point is, seen along the normal: negative over or under it."""
        directions, reaches = self._outline
        return (directions @ points.T - reaches[:, None]).max(axis=0)


def subsample(points: np.ndarray, count: int) -> np.ndarray:
    """A sample that is spread evenly, but in no step with the rows of an image."""
    if len(points) <= count:
        return points
    steps = np.arange(count, dtype=float)
    jitter = steps * 0.618034
    return points.take(((steps + (jitter - np.floor(jitter))) * (len(points) / count)).astype(int), 0)


def fit_plane(points: np.ndarray, eye: np.ndarray) -> Plane:
    """The plane of least squares, with its normal on the side of `eye`."""
    centre = np.ones(len(points)) @ points / len(points)
    arms = points - centre
    normal = np.linalg.eigh(arms.T @ arms)[1][:, 0]
    normal = normal if normal @ (eye - centre) >= 0 else -normal
    return Plane(normal, float(-normal @ centre))


def grow_patch(
    plane: Plane, sample: np.ndarray, tolerance: np.ndarray, eye: np.ndarray, slack: float = 1
) -> Patch | None:
    """Refit a guess to the points within their `tolerance` of it. A tolerance of 0 leaves a point out."""
    for widening in (slack, 1, 1):
        members = np.abs(plane.height(sample)) < widening * tolerance
        if members.sum() < _MIN_POINTS:
            return None
        plane = fit_plane(points := sample.compress(members, 0), eye)
    return Patch(plane, points, members)


def find_planes(
    sample: np.ndarray, tolerance: np.ndarray, eye: np.ndarray, most: int = _MAX_PLANES
) -> list[Patch]:
    """Largest first. No point belongs to two."""
    rng, tolerance = np.random.default_rng(0), tolerance.copy()
    patches: list[Patch] = []
    least = max(_MIN_SHARE * len(sample), _MIN_POINTS)
    while len(patches) < most and len(left := np.flatnonzero(tolerance)) >= least:
        left = subsample(left, 1000)
        patch = grow_patch(_best_guess(sample[left], tolerance[left], rng), sample, tolerance, eye)
        if patch is None or len(patch.points) < least:
            break
        patches.append(patch)
        tolerance[np.abs(patch.plane.height(sample)) < 2 * tolerance] = 0  # or its noise makes a second one
    return patches


def _best_guess(points: np.ndarray, tolerance: np.ndarray, rng: np.random.Generator) -> Plane:
    """Each trial joins a point to the nearest two of a random few, which likely lie on its own surface."""
    few = points[rng.integers(len(points), size=(_TRIALS, 12))]
    seeds, arms = few[:, 0], few[:, 1:] - few[:, :1]
    nearest = np.argsort((arms**2).sum(axis=2), axis=1)[:, :2, None]
    normals = unit(np.cross(*np.take_along_axis(arms, nearest, axis=1).transpose(1, 0, 2)))
    offsets = -(normals * seeds).sum(axis=1)
    votes = (np.abs(normals @ points.T + offsets[:, None]) < tolerance).sum(axis=1) * normals.any(axis=1)
    return Plane(normals[votes.argmax()], offsets[votes.argmax()])
