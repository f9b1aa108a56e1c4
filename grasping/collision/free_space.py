"""The space that no camera saw, as points on its boundary and as a test for any point."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ...common.poses import inverse, transform
from ...perception.depth import DepthImage
from ...perception.scene import Scene
from .holes import DEPTH_EDGE, fill_holes

STEP = 0.003  # m between the points of a shadow's boundary
FINE_FOR = 0.04  # m behind an edge; farther on, they need only be closer than a finger is thick
NOISE = 0.004  # m behind a measured surface that still count as seen
MOST_VIEWS = 6
LEVEL_VIEW = np.radians(20)  # a ray that descends less cannot show where the top of an object ends


@dataclass(frozen=True, eq=False)
class Sight:
    """How far each pixel of a view is known to be free: 0 for not at all, infinity for all the way."""

    free: np.ndarray
    view: DepthImage
    dark: np.ndarray | None = None  # the pixels of patches with no return that may be black plastic or glass

    @classmethod
    def of(cls, view: DepthImage, cropped: bool, up: np.ndarray | None = None) -> "Sight":
        """Past the edge of the cloud nothing is known, unless it was `cropped` to the objects alone."""
        free, dark = fill_holes(view, up, cropped)
        return cls(free, view, dark)

    def sees(self, points: np.ndarray, slack: float = 0.0) -> np.ndarray:
        return replace(self.view, depth=self.free).ahead(points) > -NOISE - slack


class FreeSpace:
    """What the cameras measured to be empty. Unlike `Unseen`, it guesses nothing where nothing returned."""

    def __init__(self, views: Sequence[DepthImage]) -> None:
        self.eyes = np.array([view.viewpoint for view in views[:MOST_VIEWS]])
        self._views = [view.eroded() for view in views[:MOST_VIEWS]]

    def in_front(self, points: np.ndarray) -> np.ndarray:
        """How far each point is into space that was seen to be empty, m. NaN if nothing returned there."""
        return np.fmax.reduce([np.full(len(points), np.nan), *(view.ahead(points) for view in self._views)])


class Boundary(NamedTuple):
    """Points on the surface of unseen space."""

    points: np.ndarray  # N × 3
    behind_edge: np.ndarray  # N, m along the ray from the edge that casts the shadow
    level: np.ndarray  # N: whether that ray is too level to show what is behind the edge
    dark: np.ndarray  # N: whether the point is on the body that a dark patch may be


class Unseen:
    """What the views of a scene could not see."""

    def __init__(self, scene: Scene) -> None:
        self._table, self._up = scene.table, scene.up
        self._sights = [Sight.of(view, scene.table is None, self._up) for view in scene.cloud.views]

    def holds(self, points: np.ndarray, slack: float = 0.0) -> np.ndarray:
        """For each world point, whether no view saw it, or a surface less than `slack` in front of it.

        Without any view, nothing counts as unseen.
        """
        hidden = np.full(len(points), bool(self._sights))
        for sight in self._sights:
            hidden[hidden] = ~sight.sees(points.compress(hidden, 0), slack)
        return hidden

    def boundary(self, centre: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray]:
        """Points on the sides of the shadows within a sphere, and how far each is behind its edge."""
        return self.surface(centre, radius)[:2]

    def surface(self, centre: np.ndarray, radius: float) -> Boundary:
        """Within a sphere: the sides of the shadows, and the fronts of the dark patches."""
        found = [np.empty((0, 6))]
        for sight in self._sights:
            k, T_world_camera = sight.view.intrinsics, sight.view.T_world_camera
            lens, local_centre = (
                map(float, (k.fx, k.fy, k.cx, k.cy)),
                transform(inverse(T_world_camera), centre),
            )
            rows = _shadow_sides(sight.free, sight.dark, *lens, local_centre, radius)
            local = rows[:, :3]
            descent = local @ -(self._up @ T_world_camera[:3, :3])
            rows[:, 4] = descent < np.sin(LEVEL_VIEW) * np.sqrt(np.einsum("ij,ij->i", local, local))
            rows[:, :3] = transform(T_world_camera, local)
            if self._table is not None:
                rows = rows.compress(self._table.height(rows[:, :3]) > STEP, 0)
            for other in self._sights:
                if other is not sight:
                    rows = rows.compress(~other.sees(rows[:, :3]), 0)
            found.append(rows)
        rows = np.concatenate(found)
        return Boundary(rows[:, :3].copy(), rows[:, 3], rows[:, 4] > 0, rows[:, 5] > 0)


@njit(cache=True, nogil=True)
def _shadow_sides(
    free: np.ndarray,
    dark: np.ndarray,
    fx: float,
    fy: float,
    cx: float,
    cy: float,
    centre: np.ndarray,
    radius: float,
) -> np.ndarray:
    """Rows of (x, y, z, distance behind the edge, 0, dark), from every depth edge to what lies behind it."""
    sides = np.empty((400_000, 6))
    count = 0
    stride = max(1, int(STEP * fx / max(centre[2], 0.1)))
    for v in range(free.shape[0]):
        for u in range(free.shape[1]):
            near = free[v, u]
            far = near
            if v % stride == 0:
                far = max(far, _beside(free, v, u - 1), _beside(free, v, u + 1))
            if u % stride == 0:
                far = max(far, _beside(free, v - 1, u), _beside(free, v + 1, u))
            front = dark[v, u] and u % stride == 0 and v % stride == 0
            if not (near > 0 and (front or far > near + DEPTH_EDGE * max(1.0, near))):
                continue
            if front:
                far = max(far, near + 1.5 * STEP)
            x, y = (u - cx) / fx, (v - cy) / fy
            z = max(near + STEP, centre[2] - radius)
            while z < min(far, centre[2] + radius) and count < len(sides):
                if (x * z - centre[0]) ** 2 + (y * z - centre[1]) ** 2 + (z - centre[2]) ** 2 < radius**2:
                    sides[count, 0], sides[count, 1], sides[count, 2] = x * z, y * z, z
                    sides[count, 3], sides[count, 4], sides[count, 5] = z - near, 0.0, dark[v, u]
                    count += 1
                z += STEP if z < near + FINE_FOR else 2.5 * STEP
    return sides[:count]


@register_jitable
def _beside(free: np.ndarray, v: int, u: int) -> float:
    """How far a neighbour's shadow falls past a pixel: without end where there is no background."""
    inside = 0 <= v < free.shape[0] and 0 <= u < free.shape[1]
    return free[v, u] if inside and free[v, u] > 0 else np.inf
