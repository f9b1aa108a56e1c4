"""Convex solids, each as the points whose hull it is."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull

from ....common.poses import frame_along, unit
from ..model import Part

X, Y, Z = np.eye(3)
Profile = Sequence[tuple[float, float]]  # (radius, height) pairs, from the bottom up


@dataclass
class Shape:
    """What a family draws: convex pieces, and names for regions."""

    pieces: list[np.ndarray] = field(default_factory=list)
    parts: dict[str, Part] = field(default_factory=dict)

    def add(self, name: str, axis: ArrayLike, *pieces: np.ndarray) -> "Shape":
        self.pieces += pieces
        return self.mark(name, axis, np.concatenate(pieces))

    def mark(self, name: str, axis: ArrayLike, region: np.ndarray) -> "Shape":
        """Name a region without filling it."""
        self.parts[name] = Part(region, unit(np.asarray(axis, float)))
        return self


def box(size: ArrayLike, centre: ArrayLike = (0, 0, 0), bevel: float = 0.0) -> np.ndarray:
    signs = np.array(list(np.ndindex(2, 2, 2))) * 2 - 1
    halves = np.asarray(size) / 2 - bevel * (1 - np.eye(3)) if bevel else np.asarray([size]) / 2
    return (signs[:, None] * halves).reshape(-1, 3) + np.asarray(centre)


def ball(radii: ArrayLike, centre: ArrayLike = (0, 0, 0), count: int = 160) -> np.ndarray:
    """A sphere or an ellipsoid, from points on a golden spiral."""
    z = np.linspace(-1, 1, 2 * count + 1)[1::2]
    angle, radius = np.arange(count) * np.pi * (3 - np.sqrt(5)), np.sqrt(1 - z**2)
    points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z])
    return points * np.asarray(radii) + np.asarray(centre)


def lathe(profile: Profile, sides: int = 28, squash: float = 1.0) -> np.ndarray:
    """A solid turned about z. `squash` scales it along y."""
    return _turned(profile, np.linspace(0, 2 * np.pi, sides, endpoint=False)) * (1, squash, 1)


def rod(
    start: ArrayLike, end: ArrayLike, radius: float, taper: float = 1.0, squash: float = 1.0
) -> np.ndarray:
    """A cylinder or a cone between two points. `squash` scales it along y, where y is across it."""
    along = np.subtract(end, start)
    upright = lathe([(radius, 0), (radius * taper, float(np.linalg.norm(along)))], 16, squash)
    return upright @ frame_along(along).T + np.asarray(start)


def tube(path: np.ndarray, radius: float, squash: float = 1.0) -> list[np.ndarray]:
    """A bent rod through some points, with round joints."""
    joints = [ball((radius, radius * squash, radius), point, 50) for point in path]
    return [np.concatenate(pair) for pair in pairwise(joints)]


def vessel(profile: Profile, wall: float, staves: int = 16) -> list[np.ndarray]:
    """A hollow turned about z, open at the top: its floor, and rings of staves. `profile` is the outside."""
    (foot, bottom), (next_radius, next_height) = profile[:2]
    flare = (next_radius - foot) / (next_height - bottom)
    pieces = [lathe([(foot, bottom), (foot + flare * wall, bottom + wall)], staves)]
    for (r0, z0), (r1, z1) in pairwise(profile):
        across = min(wall * np.hypot(r1 - r0, z1 - z0) / (z1 - z0), 0.8 * r0)
        section = [(r0, z0), (r1, z1), (r0 - across, z0), (r1 - across, z1)]
        pieces += [
            _turned(section, np.array(ends)) for ends in pairwise(np.linspace(0, 2 * np.pi, staves + 1))
        ]
    return pieces


def hull_mesh(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The vertices of the points' hull, and its triangles, anticlockwise from outside."""
    hull = ConvexHull(points)
    used, faces = np.unique(hull.simplices, return_inverse=True)
    a, b, c = points[hull.simplices].swapaxes(0, 1)
    inward = (np.cross(b - a, c - a) * hull.equations[:, :3]).sum(axis=1) < 0
    return points[used], np.where(inward[:, None], faces[:, ::-1], faces).astype(np.int32)


def _turned(profile: Profile, angles: np.ndarray) -> np.ndarray:
    ring = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(len(angles))])
    return np.concatenate([radius * ring + height * Z for radius, height in profile])
