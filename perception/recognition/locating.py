"""Find a workpiece and its pose: among a scene's objects, or where it has just been put down."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from ...common.poses import inverse, transform
from ..geometry.voxels import euclidean_clusters, groups
from ..scene import Scene, SceneObject
from .closeup import close_up
from .matching import FreeSpace, suspects
from .models import Shape
from .resting import locate_resting
from .symmetry import spun
from .unknown import locate_unknown
from .workpiece import Located, Workpiece

OVER_FLOOR = 0.005  # m
OLD_POINT = 0.004  # m from a point that was there before
STRAY = 0.03  # m beyond where it could have toppled to
SAME_PIECE = 0.008  # m between points
AROUND = 0.006  # m outside the expected box, within which a patch is of the object
FRAGMENT = 0.3  # of the largest new patch
FEWEST_POINTS = 20


@dataclass(frozen=True)
class Locator:
    """With meshes, an object that matches none is not `sure`."""

    upright: bool
    pieces: Sequence[Workpiece] = ()

    def in_scene(self, scene: Scene, item: SceneObject, floor: float) -> Located:
        """An object that segmentation cut into pieces is put together, if it then matches a mesh."""
        wholes = [whole for whole, ids in suspects(scene) if item.id in ids] if self.pieces else []
        return self._locate(
            scene, [Shape(each.points, each.normals) for each in wholes or [item]], floor, item.heap is None
        )

    def again(
        self, others: Scene, expected: Located, floor: float, is_fixed: Callable[[np.ndarray], np.ndarray]
    ) -> Located | None:
        """What is new near where it is `expected`. `others` has new views, and all else's old points."""
        piece, T = expected.piece, expected.T_world_object
        centre, radius = transform(T, piece.centre), 2 * piece.radius + STRAY
        old = others.cloud.points[others.cloud.points[:, 2] > floor + OVER_FLOOR - OLD_POINT]

        def is_new(points: np.ndarray) -> np.ndarray:
            new = points[:, 2] > floor + OVER_FLOOR
            new[new] = np.isinf(
                KDTree(old).query(points[new], distance_upper_bound=OLD_POINT)[0]
            ) & ~is_fixed(points[new])
            return new

        seen = close_up(others.cloud.views, centre, radius, is_new)
        if len(seen) < FEWEST_POINTS or not (
            patches := groups(euclidean_clusters(seen.points, SAME_PIECE), FEWEST_POINTS // 2)
        ):
            return None
        local, (low, high) = transform(inverse(T), seen.points), piece.bounds
        inside = ((local > low - AROUND) & (local < high + AROUND)).all(axis=1)
        own = [patch for patch in patches if inside[patch].mean() > 0.2]
        if sum(map(len, own)) < FRAGMENT * len(patches[0]):  # it has fallen over
            own.append(patches[0])
        return self._locate(others, [seen.select(np.concatenate(own))], floor, True, expected)

    def _locate(
        self,
        scene: Scene,
        candidates: list[Shape],
        floor: float,
        alone: bool,
        expected: Located | None = None,
    ) -> Located:
        if not self.pieces:
            found = locate_unknown(candidates[-1], floor, self.upright, alone or not self.upright)
            return found if expected is None else _as_symmetric(found, expected.piece)
        free_space, known = FreeSpace(scene), expected if expected and expected.piece.name else None
        for seen in candidates:
            if match := locate_resting(seen, self.pieces, floor, free_space, known):
                return match
        return replace(locate_unknown(candidates[-1], floor, upright=False), sure=False)


def _as_symmetric(found: Located, earlier: Workpiece) -> Located:
    """What once passed for square or round stays so, though a new look makes it a little longer."""
    piece, folds = found.piece, earlier.symmetry[1]
    if folds > piece.symmetry[1] and abs(piece.bounds - earlier.bounds).max() < AROUND:
        return replace(found, piece=replace(piece, assumed=(spun(folds), folds)))
    return found
