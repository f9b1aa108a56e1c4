"""The part of a cell where objects are looked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..common.poses import inverse, transform

if TYPE_CHECKING:
    from ..config.cell import FixtureSpec

_MARGIN = 0.008  # m around a fixture, for noise and calibration
_AGREEMENT = 0.02  # m between a measured depth and the table's


@dataclass(frozen=True, eq=False)
class Area:
    """A box along the world's axes, less the fixtures that stand in it."""

    bounds: np.ndarray  # 2 × 3: the lowest and the highest corner
    fixtures: Sequence["FixtureSpec"] = ()

    def contains(self, points: np.ndarray) -> np.ndarray:
        inside = np.ones(len(points), bool)
        for axis, (low, high) in enumerate(self.bounds.T):
            inside &= (points[:, axis] >= low) & (points[:, axis] <= high)
        for fixture in self.fixtures:
            inside[inside] = ~self._belongs_to(fixture, points[inside])
        return inside

    def tops(self, places: np.ndarray, table: np.ndarray) -> np.ndarray:
        """The height at which an object would lie at each place: the `table`'s there, or a fixture's."""
        heights = table.copy()
        for fixture in self.fixtures:
            local = transform(inverse(fixture.T_world_fixture), places)
            over = (np.abs(local[:, :2]) < np.divide(fixture.size[:2], 2)).all(axis=1)
            top = fixture.position[2] + (fixture.wall if fixture.kind == "bin" else fixture.size[2])
            heights[over & (fixture.position[2] < heights + _AGREEMENT) & (heights < top)] = top
        return heights

    def _belongs_to(self, fixture: "FixtureSpec", points: np.ndarray) -> np.ndarray:
        """What was put in a bin belongs to it too, unless that bin is the place to pick from."""
        T_fixture_world = inverse(fixture.T_world_fixture)
        local, half = transform(T_fixture_world, points), np.array(fixture.size[:2]) / 2
        beyond = np.maximum(np.abs(local[:, 0]) - half[0], np.abs(local[:, 1]) - half[1])
        below_top = local[:, 2] < fixture.size[2] + _MARGIN
        covered = (beyond < _MARGIN) & (local[:, 2] > -_MARGIN)
        if fixture.kind != "bin":
            return covered & below_top
        middle = transform(T_fixture_world, self.bounds.mean(axis=0))
        if (np.abs(middle[:2]) < half).all():
            return covered & below_top & (beyond > -fixture.wall - _MARGIN)
        return covered
