"""The table as it was measured: a little bent, and rougher further from the camera."""

import numpy as np

from ...common.poses import frame_along
from ..scene import Plane
from .support import tolerance_at

_MAX_BEND = 0.015  # m off the plane
_LEAST_ERROR = 0.001  # m that a point of the ground may always be off


class Ground:
    """A quadric over the table's plane, fitted to a sample of the points near that plane."""

    def __init__(self, plane: Plane, points: np.ndarray, eye: np.ndarray) -> None:
        self._plane, self._eye = plane, eye
        self._centre, self._axes = points.mean(axis=0), frame_along(plane.normal)[:, :2]
        self._reach = np.abs((points - self._centre) @ self._axes).max(axis=0) + 1e-6
        terms, heights, tolerance = self._terms(points), plane.height(points), tolerance_at(points, eye)
        keep = np.abs(heights) < tolerance
        for _ in range(4):
            self._bend = np.linalg.solve(
                terms[keep].T @ terms[keep] + 0.1 * np.eye(6), terms[keep].T @ heights[keep]
            )
            errors = np.abs(heights - terms @ self._bend)
            keep = errors < np.minimum(4 * np.median(errors) + _LEAST_ERROR, 1.5 * tolerance)
        ranges = np.linalg.norm(points - eye, axis=1)
        bands = np.array_split(np.argsort(ranges), min(5, 1 + len(points) // 300))
        self._ranges = [ranges[band].mean() for band in bands]
        self._noises = [min(1.48 * np.median(errors[band]), tolerance[band].mean() / 2) for band in bands]

    def measure(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each point's height over it, and the standard deviation of the table's own at that range, m."""
        heights = self._plane.height(points) - np.clip(
            self._terms(points) @ self._bend, -_MAX_BEND, _MAX_BEND
        )
        offsets = points - self._eye
        ranges = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        further = np.clip(ranges / self._ranges[-1], 1, 2) ** 2
        return heights, np.interp(ranges, self._ranges, self._noises) * further

    def _terms(self, points: np.ndarray) -> np.ndarray:
        x, y = np.clip(self._axes.T @ (points - self._centre).T / self._reach[:, None], -1, 1)
        return np.array([np.ones(len(x)), x, y, x * x, x * y, y * y]).T
