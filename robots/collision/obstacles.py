"""What the robot must not touch: the table, fixtures, and every surface that a camera saw."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...common.poses import pose
from ...config.cell import CellSpec, FixtureSpec
from ...perception.scene import Scene
from .boxes import Boxes
from .distance import Clumps, clump

FLAT = 0.006  # m above the table within which a point is taken for the table itself
OWN_POINTS = 0.004  # m around a known box within which points are taken for that box


@dataclass(frozen=True, eq=False)
class Obstacles:
    table_height: float
    boxes: Boxes
    points: np.ndarray  # N × 3

    @classmethod
    def of(cls, cell: CellSpec, scene: Scene | None = None) -> "Obstacles":
        """What the cell's file describes, and what perception found."""
        if scene is None:
            return cls(cell.table_height, fixture_boxes(cell.fixtures.values()), np.empty((0, 3)))
        points = scene.cloud.points[scene.cloud.points[:, 2] > cell.table_height + FLAT]
        if scene.table is not None:
            # A level surface above the cell's table, such as a tray, stays an obstacle.
            raised = points[:, 2] > cell.table_height + 3 * FLAT
            points = points[raised | (scene.table.height(points) > FLAT)]
        return cls(cell.table_height, fixture_boxes(cell.fixtures.values()), points)

    def without(self, boxes: Boxes) -> "Obstacles":
        """With no points in some boxes: those of an object that has been taken away, say."""
        return replace(self, points=self.points[~boxes.contain(self.points, OWN_POINTS)])

    @property
    def solid(self) -> "Obstacles":
        """Only what cannot give way: the table and the fixtures."""
        return replace(self, points=self.points[:0])

    @cached_property
    def clumps(self) -> Clumps:
        return clump(self.points)


def fixture_boxes(fixtures: Iterable[FixtureSpec]) -> Boxes:
    """One box for each solid fixture, and five for each bin, in the world frame."""
    poses, halves = [], []
    for fixture in fixtures:
        for centre, half in _slabs(fixture):
            poses.append(fixture.T_world_fixture @ pose(position=centre))
            halves.append(half)
    return Boxes(np.reshape(poses, (-1, 4, 4)), np.reshape(halves, (-1, 3)))


def _slabs(fixture: FixtureSpec) -> list[tuple[tuple[float, ...], tuple[float, ...]]]:
    (x, y, z), wall = np.divide(fixture.size, 2), fixture.wall / 2
    if fixture.kind == "box":
        return [((0, 0, z), (x, y, z))]
    return [
        ((0, 0, wall), (x, y, wall)),
        *(((side * (x - wall), 0, z), (wall, y, z)) for side in (-1, 1)),
        *(((0, side * (y - wall), z), (x, wall, z)) for side in (-1, 1)),
    ]
