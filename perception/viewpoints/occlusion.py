"""No point that a camera saw hides another from it. So the camera was where fewest are hidden."""

import numpy as np
from numba import njit

from ...common.poses import unit
from ..geometry.planes import subsample
from ..geometry.voxels import voxel_downsample
from ..scene import Plane

_DIRECTIONS, _MIN_DISTANCE, _MAX_DISTANCE = 80, 0.45, 2.5
_POINTS = 8000
MIN_ELEVATION = 0.15  # the sine of a camera's angle over the table
_FINEST = 0.003  # m: the smallest voxel
_OFF_TABLE = 0.015  # m: a point nearer to the table hides nothing
_STEPS = (0.24, 0.24, 0.16, 0.16, 0.1, 0.1, 0.06, 0.06, 0.03, 0.03, 0)  # m by which the eye is moved
_FROM_BELOW = 0.03  # of the points, counted as hidden from an eye under the cloud


class Occlusion:
    """What a cloud hides of itself from a camera on `side`, if that is known. The `table` hides nothing."""

    def __init__(self, points: np.ndarray, side: np.ndarray | None, table: Plane | None) -> None:
        self._side, self._size = side, _FINEST
        while len(points := voxel_downsample(points, self._size)[0]) > _POINTS:
            self._size *= max(1.2, np.sqrt(len(points) / _POINTS))
        self._points, self.centre = points, points.mean(axis=0)
        self._hiding = (
            np.ones(len(points), bool) if table is None else np.abs(table.height(points)) > _OFF_TABLE
        )

    def shares(self, eyes: np.ndarray) -> np.ndarray:
        """The share of the points that is hidden from each of N × 3 places."""
        return _hidden(self._points, self._hiding, eyes, self._size).mean(axis=1)

    def best_eye(self) -> np.ndarray:
        """The best of a sphere of places, improved in ever smaller steps."""
        eyes, side = self._around(), self._side
        moves = np.concatenate([np.zeros((1, 3)), np.eye(3), -np.eye(3)])
        for step in _STEPS:
            eye = eyes[np.argmin(self.shares(eyes) + self._penalty(eyes))]
            away = eye + step * moves - self.centre
            distances = np.linalg.norm(away, axis=1)
            allowed = (distances > _MIN_DISTANCE) & (distances < _MAX_DISTANCE)
            if side is not None:
                allowed &= away @ side > MIN_ELEVATION * distances
            allowed[0] = True
            eyes = self.centre + away[allowed]
        return eye

    def eye_for(self, wanted: np.ndarray) -> np.ndarray:
        """The place from which most of the `wanted` points can be seen."""
        wanted, eyes = subsample(wanted, 1000), self._around()
        hiding = np.concatenate([np.zeros(len(wanted), bool), self._hiding])
        hidden = _hidden(np.concatenate([wanted, self._points]), hiding, eyes, self._size)
        return eyes[hidden[:, : len(wanted)].sum(axis=1).argmin()]

    def _penalty(self, eyes: np.ndarray) -> np.ndarray:
        """From behind, a surface hides as little as from the front. From very low, nothing hides a table."""
        if self._side is None:
            return _FROM_BELOW * (eyes[:, 2] < self.centre[2])
        return 2 * self._hiding.mean() * np.maximum(0.5 - unit(eyes - self.centre) @ self._side, 0)

    def _around(self) -> np.ndarray:
        turn, z = np.arange(_DIRECTIONS) * np.pi * (3 - np.sqrt(5)), np.linspace(0.99, -0.99, _DIRECTIONS)
        ring = np.sqrt(1 - z * z)
        directions = np.column_stack([ring * np.cos(turn), ring * np.sin(turn), z])
        if self._side is not None:
            directions = directions[directions @ self._side > MIN_ELEVATION]
        return self.centre + np.clip(3 * np.linalg.norm(self._points.std(axis=0)), 0.8, 2) * directions


@njit(cache=True, nogil=True, error_model="numpy")
def _hidden(points: np.ndarray, hiding: np.ndarray, eyes: np.ndarray, size: float) -> np.ndarray:
    """For each eye and point, whether a `hiding` point is well in front of it, on a ray `size` wide.

    The image is stereographic, which needs no edge to its field of view.
    """
    hidden = np.ones((len(eyes), len(points)), np.bool_)
    cells, distances = np.empty(len(points), np.int64), np.empty(len(points))
    mx, my, mz = (
        points[:, 0].sum() / len(points),
        points[:, 1].sum() / len(points),
        points[:, 2].sum() / len(points),
    )
    nearest = np.full(256 * 256, np.inf)
    for e in range(len(eyes)):
        ex, ey, ez = eyes[e, 0], eyes[e, 1], eyes[e, 2]
        reach = np.sqrt((mx - ex) ** 2 + (my - ey) ** 2 + (mz - ez) ** 2)
        a, b, c = (mx - ex) / reach, (my - ey) / reach, (mz - ez) / reach
        sign = 1.0 if c >= 0 else -1.0
        for i in range(len(points)):
            x, y, z = points[i, 0] - ex, points[i, 1] - ey, points[i, 2] - ez
            distances[i], along = np.sqrt(x * x + y * y + z * z), a * x + b * y + c * z
            turn, scale = (along + sign * z) / (1 + sign * c), 2 * reach / (size * (distances[i] + along))
            cells[i] = -1
            if along > 0.3 * distances[i]:
                cells[i] = (int((x - a * turn) * scale + 4096) & 255) << 8 | int(
                    (y - b * turn) * scale + 4096
                ) & 255
                if hiding[i]:
                    nearest[cells[i]] = min(nearest[cells[i]], distances[i])
        for i in range(len(points)):
            hidden[e, i] = cells[i] < 0 or distances[i] > nearest[cells[i]] + 4 * size
        for i in range(len(points)):
            nearest[cells[i]] = np.inf
    return hidden
