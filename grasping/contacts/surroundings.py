"""What lies around a grasp, and on top of its object: the scene as seen from straight above."""

import numpy as np

from ...common.poses import frame_along, unit
from ...perception.scene import Scene
from .surfaces import Surfaces

CELL = 0.01  # m
ALONG = np.array([-0.09, -0.06, -0.03, 0, 0.03, 0.06, 0.09])  # m from the grasp, level and beside the fingers
ACROSS = np.array([-0.06, -0.03, 0, 0.03, 0.06])  # m towards the fingers
STEP_UP = 0.003  # m by which a neighbour must be higher to lie on top
SIDE = 12**0.5  # of a box, in standard deviations of its points
DENSITY = 400  # kg/m³ of the box round a household object
RELIEF, BARE = (-0.05, 0.08), -0.06  # m above the tips: the range that matters, and the mark of a bare table


class Surroundings:
    """A height map of the objects. `traits` has a row for each: its size, height and what covers it.

    `masses` are guesses, in kg, and `covered` is the share of each that lies at the foot of another.
    `higher` is that other one for each point of the `surfaces`, or -1.
    """

    def __init__(self, scene: Scene, surfaces: Surfaces) -> None:
        self._upright = frame_along(scene.up)
        # Column by column in memory, as numpy is slow along many short rows.
        local, owners = np.asfortranarray(surfaces.points @ self._upright), surfaces.owners
        self.floor = local[:, 2].min() if scene.table is None else -scene.table.offset
        heights = local[:, 2] - self.floor
        self._corner = local[:, :2].min(axis=0) - 1.5 * CELL
        rows, columns = ((local[:, :2] - self._corner) / CELL).astype(int).T
        self._heights = np.zeros((rows.max() + 3, columns.max() + 3))
        self._owners = np.full(self._heights.shape, -1)
        rising = np.argsort(heights)
        self._heights[rows[rising], columns[rising]] = heights[rising]
        self._owners[rows[rising], columns[rising]] = owners[rising]
        self.higher, stride = np.full(len(local), -1), self._heights.shape[1]
        for row, column in np.ndindex(3, 3):
            near = rows * stride + columns + ((row - 1) * stride + column - 1)
            other = self._owners.take(near)
            np.copyto(
                self.higher, other, where=(other != owners) & (self._heights.take(near) > heights + STEP_UP)
            )
        covered = self.higher >= 0
        members = [np.flatnonzero(owners == owner) for owner in range(len(surfaces.centres))]
        self.traits = np.array(
            [_traits(local.T[:2].take(own, 1), heights[own], covered[own]) for own in members]
        )
        narrow, long, self.bottoms, _, self.tops = self.traits.T[:5]
        # One that lies on others is thinner than it is high, and seldom thicker than it is narrow.
        thickness = np.minimum(self.tops, np.maximum(SIDE * narrow, self.tops - self.bottoms)).clip(STEP_UP)
        self.masses, self.covered = DENSITY * SIDE**2 * narrow * long * thickness, self.traits[:, -1]

    def around(self, poses: np.ndarray, owners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """On a level grid about each grasp: the height above its tips, and whether the owner is on top."""
        level = self._upright.T @ poses[:, :3]
        across = unit(level[:, :2, 1])
        along = across[:, ::-1] * (1, -1)
        along *= np.where((along * level[:, :2, 0]).sum(axis=1) < 0, -1, 1)[:, None]
        grid = ALONG[:, None, None] * along[:, None, None] + ACROSS[:, None] * across[:, None, None]
        cells = ((grid + level[:, None, None, :2, 3] - self._corner) / CELL).astype(int)
        at = tuple(np.moveaxis(cells.clip(0, np.subtract(self._heights.shape, 1)), -1, 0))
        above = self._heights[at] - (level[:, 2, 3] - self.floor)[:, None, None]
        on_top = self._owners[at]
        return np.where(on_top < 0, BARE, above.clip(*RELIEF)), on_top == owners[:, None, None]


def _traits(places: np.ndarray, heights: np.ndarray, covered: np.ndarray) -> list[float]:
    spread = np.sqrt(np.linalg.eigvalsh(np.cov(places, bias=True)).clip(1e-8))
    volume = spread.prod() * max(heights.mean(), 0.002)
    return [
        *spread,
        heights.min(),
        heights.mean(),
        heights.max(),
        np.log(volume),
        np.log(len(heights)),
        covered.mean(),
    ]
