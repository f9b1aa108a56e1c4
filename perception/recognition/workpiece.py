"""An object that is to be placed: its shape, which way is up, and which of its poses look the same."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from ...common.poses import UP, frame_along, inverse, pose, transform, unit
from ..geometry.stable_poses import stable_poses
from .models import KnownObject, Shape
from .symmetry import ROUND, symmetries

SAME_REST = np.cos(np.radians(5))
OTHER_REST = np.cos(np.radians(15))
ROCKINGS = 4
TIPPING = np.radians(10)
LEANS = np.radians(
    np.arange(8, 40, 5)
)  # the last counts as too far: the fingers would be in the way of that fall
FALLING_STEP, FALLING_STEPS = np.radians(2), 60
FIRM = 0.0004  # m by which its centre rises as it is tipped, for it to stay as it was put
ROLLING = 0.0004  # m by which the centre of something nearly round sinks as it rolls


@dataclass(frozen=True, eq=False)
class Workpiece:
    """In its own frame it stands upright at a turn of 0, with the middle of its underside at the origin."""

    shape: Shape
    corners: np.ndarray  # of its convex hull, unseen sides included
    whole: bool  # whether `shape` is all of its surface
    name: str | None = None  # of its mesh
    assumed: tuple[np.ndarray, int] | None = None  # its `symmetry`, where the shape is not to be asked

    @staticmethod
    @lru_cache(maxsize=256)
    def of(known: KnownObject) -> "Workpiece":
        """A mesh stands as in its file, on the middle of its bounding box's underside."""
        low, high = known.mesh.bounds
        origin = np.append((low + high)[:2] / 2, low[2])
        corners = np.array(known.mesh.vertices[ConvexHull(known.mesh.vertices).vertices]) - origin
        return Workpiece(known.shape.moved(pose(position=-origin)), corners, True, known.name)

    @cached_property
    def symmetry(self) -> tuple[np.ndarray, int]:
        """The turns that change nothing, and how many of them are about z."""
        return self.assumed or symmetries(self.shape)

    @property
    def round(self) -> bool:
        """Whether no turn about z can be told from another."""
        return self.symmetry[1] == ROUND

    @cached_property
    def bounds(self) -> np.ndarray:
        return np.array([self.corners.min(axis=0), self.corners.max(axis=0)])

    @cached_property
    def centre(self) -> np.ndarray:
        """Of mass, as far as its shape tells."""
        return self.shape.points.mean(axis=0) if self.whole else self.bounds.mean(axis=0)

    @cached_property
    def radius(self) -> float:
        return float(np.linalg.norm(self.corners - self.centre, axis=1).max())

    @cached_property
    def rests(self) -> np.ndarray:
        """What may point up as it lies on a table, upright first."""
        ups = [self.settled(UP)]
        if self.whole:
            ups.append(self.settled(-UP))
            ups += [
                self.settled(up)
                for up in stable_poses(self.shape.points).reshape(-1, 3)
                if abs(up[2]) < SAME_REST
            ]
        return np.array(ups)

    @cached_property
    def steady_rests(self) -> np.ndarray:
        """Those that a careless hand can leave it in. It may roll, but not topple."""
        ups = np.vstack([_cone(UP, tilt)[::2] for tilt in np.radians(np.arange(15, 180, 15))])
        found: list[np.ndarray] = []
        for up in [*self.rests, *map(self.settled, self._fallen(ups) if self.name else ())]:
            if all(up @ other < OTHER_REST for other in found) and rise(self._about_centre, up) > -ROLLING:
                found.append(up)
        return np.reshape(found, (-1, 3))

    @cached_property
    def stands(self) -> np.ndarray:
        """The turns of its `symmetry` that leave it as steady as upright: a fruit rolls off its sides."""
        turns, folds = self.symmetry
        rises = np.array([rise(self._about_centre, self.settled(side[2, :3])) for side in turns[::folds]])
        return turns[np.repeat(rises >= min(rises[0], FIRM), folds)]

    @cached_property
    def leans(self) -> tuple[np.ndarray, np.ndarray]:
        """What may point up for it to fall onto its feet, and by how many rad each may be missed."""
        ups = np.vstack([_cone(self.rests[0], tilt) for tilt in LEANS])
        rights = self._fallen(ups) @ self.rests[0] > SAME_REST
        rights[-len(ups) // len(LEANS) :] = False
        return ups[rights], np.arccos((ups[rights] @ ups[~rights].T).max(axis=1))

    def settled(self, up: np.ndarray, near: float = SAME_REST) -> np.ndarray:
        """What points up once it has rocked onto a face of its hull, if their cosine is over `near`."""
        normals, heights = self._hull[:, :3], -self._hull[:, 3]
        rocked = up
        for _ in range(ROCKINGS):
            rocked = -normals[np.argmax(normals @ -rocked / heights)]
        return rocked if self.whole and rocked @ up > near else up

    def resting(self, up: np.ndarray) -> np.ndarray:
        """The least turned pose in which it lies on z = 0 with `up` up, and its origin over (0, 0)."""
        rotation = Rotation.align_vectors(UP, up)[0].as_matrix()
        return pose(rotation, (0, 0, -(self.corners @ up).min()))

    def _fallen(self, ups: np.ndarray) -> np.ndarray:
        """What points up once it has slowly tipped over from each of these."""
        for _ in range(FALLING_STEPS):
            foot = self._about_centre[(ups @ self._about_centre.T).argmin(axis=1)]
            ups = unit(ups + FALLING_STEP * unit(foot - (foot * ups).sum(axis=1)[:, None] * ups))
        return ups

    @cached_property
    def _about_centre(self) -> np.ndarray:
        return self.corners - self.centre

    @cached_property
    def _hull(self) -> np.ndarray:
        return ConvexHull(self._about_centre, qhull_options="QJ").equations


def rise(corners: np.ndarray, up: np.ndarray) -> float:
    """The least by which a centre of mass at the origin rises as its hull is tilted by 10° any way, m."""
    return float((corners @ up).min() - (corners @ _cone(up, TIPPING).T).min(axis=0).max())


def _cone(up: np.ndarray, tilt: float) -> np.ndarray:
    """Directions all round `up`, at a `tilt` from it."""
    bearings = np.radians(np.arange(0, 360, 10))
    cone = np.column_stack([np.cos(bearings), np.sin(bearings), np.full(len(bearings), 1 / np.tan(tilt))])
    return unit(cone) @ frame_along(up).T


@dataclass(frozen=True, eq=False)
class Miss:
    offset: np.ndarray  # m along the world's x and y
    tilt: float  # rad
    turn: float  # rad

    @property
    def distance(self) -> float:
        return float(np.hypot(*self.offset))

    def __str__(self) -> str:
        tilt, turn = np.degrees([self.tilt, self.turn])
        return f"{1000 * self.distance:.1f} mm off, tilted by {tilt:.0f}° and turned by {turn:.0f}°"


@dataclass(frozen=True, eq=False)
class Located:
    """A workpiece in a scene."""

    piece: Workpiece
    T_world_object: np.ndarray
    seen: Shape  # in the world
    sure: bool = True  # if not, it must be set down alone before it can be told how it lies

    @property
    def up(self) -> np.ndarray:
        """In its own frame."""
        return self.T_world_object[2, :3]

    @property
    def corners(self) -> np.ndarray:
        """In the world."""
        return transform(self.T_world_object, self.piece.corners)

    def miss(self, T_world_goal: np.ndarray, any_turn: bool = False) -> Miss:
        """From a goal, in the nearest of the poses that look the same."""
        poses = inverse(T_world_goal) @ self.T_world_object @ np.linalg.inv(self.piece.symmetry[0])
        T = poses[(np.trace(poses, axis1=1, axis2=2) + 10 * poses[:, 2, 2]).argmax()]  # the tilt counts most
        turn = 0.0 if any_turn or self.piece.round else abs(np.arctan2(T[1, 0] - T[0, 1], T[0, 0] + T[1, 1]))
        return Miss(T_world_goal[:2, :2] @ T[:2, 3], float(np.arccos(min(T[2, 2], 1))), float(turn))
