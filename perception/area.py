"""The part of a cell where objects are looked for, and how much of it the cameras saw."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .basket import Basket
from .depth import DepthImage
from .poses import inverse, transform

if TYPE_CHECKING:
    from ..config.cell import FixtureSpec

_MARGIN = 0.008  # m around a fixture, for noise and calibration
_AGREEMENT = 0.02  # m between a measured depth and the table's
_PROBES = 40  # along each side of the area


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

    def share_seen(self, views: Sequence[DepthImage], height: float, basket: Basket | None = None) -> float:
        """The share of its floor at z = `height` that shows as such, of all that is in a camera's frame.

        In a `basket` only the middle of that one's floor counts, as its walls may hide the rest.
        """
        if basket is not None:
            probes = transform(basket.T_world_basket, _grid(np.outer((-0.25, 0.25), basket.size), 0))
        else:
            probes = _grid(self.bounds, height)
            for fixture in self.fixtures:
                probes = probes[~self._belongs_to(fixture, probes)]
        framed, seen = np.zeros((2, len(probes)), bool)
        for view in views:
            local = transform(inverse(view.T_world_camera), probes)
            u, v, within = view.intrinsics.pixels(local)
            framed |= within
            seen |= within & (np.abs(view.depth[v, u] - local[:, 2]) < _AGREEMENT)
        return float(seen.sum() / max(framed.sum(), 1))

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


def _grid(bounds: np.ndarray, height: float) -> np.ndarray:
    x, y = np.meshgrid(*np.linspace(bounds[0, :2], bounds[1, :2], _PROBES).T)
    return np.column_stack([x.ravel(), y.ravel(), np.full(x.size, height)])
