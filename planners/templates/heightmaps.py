"""The shape descriptor: a hand-sized grid of heights over a tangent plane, each tile with its kind."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numba import njit
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

from ...config.hand import HandSpec
from ...grasping.collision.free_space import Unseen
from ...perception.scene import Scene, SceneObject

TILES = 30  # along each side
TURNS = 16  # about each height axis
SURFACE, VOID, OCCLUSION, BACKGROUND = range(4)
BOTTOM = -1.0  # m: the height of a void tile until a hand's box clamps it
ON_SURFACE = 0.004  # m within which a point belongs to the object or to the table


@dataclass(frozen=True, eq=False)
class Heightmaps:
    """N maps of TILES² tiles, x by x. Heights are along the map's +z, from its plane."""

    heights: np.ndarray  # float32, m
    kinds: np.ndarray  # uint8

    def __len__(self) -> int:
        return len(self.heights)

    def take(self, indices: Sequence[int] | np.ndarray) -> "Heightmaps":
        return Heightmaps(self.heights[indices], self.kinds[indices])

    @classmethod
    def of(cls, heights: np.ndarray | Sequence = (), kinds: np.ndarray | Sequence = ()) -> "Heightmaps":
        """From arrays of any type and shape."""
        shape = (-1, TILES**2)
        return cls(np.array(heights, np.float32).reshape(shape), np.array(kinds, np.uint8).reshape(shape))

    @classmethod
    def join(cls, parts: Sequence["Heightmaps"]) -> "Heightmaps":
        return cls(np.vstack([part.heights for part in parts]), np.vstack([part.kinds for part in parts]))


def map_size(hand: HandSpec) -> float:
    """The side of a hand's maps, m. As in the paper, 15 cm for an 8 cm gripper and 25 cm for a Barrett."""
    return 0.05 + 1.25 * hand.opening


def tile_centres(size: float) -> np.ndarray:
    """TILES² × 3, on the map's plane."""
    steps = (np.arange(TILES) - (TILES - 1) / 2) * size / TILES
    return np.stack(np.meshgrid(steps, steps, [0.0], indexing="ij"), axis=-1).reshape(-1, 3)


class Relief:
    """One object with the shadows and the background around it, from which its heightmaps are taken."""

    def __init__(self, scene: Scene, item: SceneObject, size: float, unseen: Unseen | None = None) -> None:
        self.size = size
        centre = item.centre
        radius = float(np.linalg.norm(item.points - centre, axis=1).max()) + size / 2
        # Where a tile's line first meets unseen space, it meets the side of a shadow.
        shadows, _ = (unseen or Unseen(scene)).boundary(centre, radius)
        others, self._table = scene.cloud.points, np.array([0.0, 0, 0, 1])
        if scene.table is not None:
            others = others[scene.table.height(others) > ON_SURFACE]
            self._table = np.append(scene.table.normal, scene.table.offset)
        others = others[np.linalg.norm(others - centre, axis=1) < radius]
        others = others[np.isinf(cKDTree(item.points).query(others, distance_upper_bound=ON_SURFACE)[0])]
        self._points = np.concatenate([item.points, shadows, others], dtype=float)
        kinds = np.array([SURFACE, OCCLUSION, BACKGROUND], np.uint8)
        self._kinds = kinds.repeat([len(item.points), len(shadows), len(others)])

    def at(self, frames: np.ndarray) -> Heightmaps:
        """The map of each ``T_world_map``."""
        frames = np.ascontiguousarray(frames, float)
        return Heightmaps(*_rasterise(self._points, self._kinds, self._table, frames, self.size))

    def around(self, axes: np.ndarray) -> tuple[np.ndarray, Heightmaps]:
        """The frames and maps of all TURNS about each axis. Three in four are another's grid, turned."""
        angles = np.arange(TURNS) * 2 * np.pi / TURNS
        turns = np.tile(np.eye(4), (TURNS, 1, 1))
        turns[:, :3, :3] = Rotation.from_rotvec(np.outer(angles, (0, 0, 1))).as_matrix()
        frames = (axes @ turns[:, None]).reshape(-1, 4, 4)
        first = self.at(frames[: len(frames) // 4])
        heights, kinds = (
            np.concatenate([np.rot90(grids.reshape(-1, TILES, TILES), -k, (1, 2)) for k in range(4)])
            for grids in (first.heights, first.kinds)
        )
        return frames, Heightmaps.of(heights, kinds)


@njit(cache=True, nogil=True, fastmath=True)
def _rasterise(
    points: np.ndarray, kinds: np.ndarray, table: np.ndarray, frames: np.ndarray, size: float
) -> tuple[np.ndarray, np.ndarray]:
    """Section 2.3: surface first, occlusion where there is none, and background wherever it is higher."""
    heights = np.full((len(frames), TILES * TILES), BOTTOM, np.float32)
    labels = np.full((len(frames), TILES * TILES), VOID, np.uint8)
    pitch = size / TILES
    for n in range(len(frames)):
        T = frames[n]
        for p in range(len(points)):
            dx, dy, dz = points[p, 0] - T[0, 3], points[p, 1] - T[1, 3], points[p, 2] - T[2, 3]
            u = (T[0, 0] * dx + T[1, 0] * dy + T[2, 0] * dz) / pitch + TILES / 2
            v = (T[0, 1] * dx + T[1, 1] * dy + T[2, 1] * dz) / pitch + TILES / 2
            if 0 <= u < TILES and 0 <= v < TILES:
                tile, height = int(u) * TILES + int(v), T[0, 2] * dx + T[1, 2] * dy + T[2, 2] * dz
                if height > heights[n, tile] and not (kinds[p] == OCCLUSION and labels[n, tile] == SURFACE):
                    heights[n, tile], labels[n, tile] = height, kinds[p]
        a, b, c = table[0], table[1], table[2]
        along_x = (a * T[0, 0] + b * T[1, 0] + c * T[2, 0]) * pitch
        along_y = (a * T[0, 1] + b * T[1, 1] + c * T[2, 1]) * pitch
        rise = max(a * T[0, 2] + b * T[1, 2] + c * T[2, 2], 1e-3)
        origin = a * T[0, 3] + b * T[1, 3] + c * T[2, 3] + table[3]
        for tile in range(TILES * TILES):
            x, y = tile // TILES - (TILES - 1) / 2, tile % TILES - (TILES - 1) / 2
            height = min(-(origin + x * along_x + y * along_y) / rise, -BOTTOM)
            if height > heights[n, tile]:
                heights[n, tile], labels[n, tile] = height, BACKGROUND
    return heights, labels
