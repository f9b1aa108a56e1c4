"""The parts of a pick area that no camera saw, and where an object could therefore lie."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..common.poses import transform

if TYPE_CHECKING:
    from .area import Area
    from .basket import Basket
    from .cloud import Cloud
    from .depth import DepthImage
    from .scene import Plane

SMALLEST_OBJECT = 0.015, 0.01  # m across and high: a patch that could not hide this is of no account
SPACING = 0.005  # m between probes
DEPTH_ERROR = 0.015  # m by which a surface may seem to be in front of a probe that is in plain sight
NAMED_PATCHES = 3


@dataclass(frozen=True, eq=False)
class BlindSpots:
    """A grid of probes, each where the top of the smallest object would be. True while any is unseen."""

    probes: np.ndarray  # rows × columns × 3
    mask: np.ndarray  # rows × columns: the probes in patches large enough to hold an object
    cloud: Cloud | None = None  # all that has been seen so far

    @classmethod
    def all_of(cls, area: Area, table: Plane, basket: Basket | None = None) -> BlindSpots:
        """Everywhere that an object could lie: on the table and its fixtures, or else in a `basket`."""
        if basket is not None:
            half = np.array(basket.size[:2]) / 2
            probes = transform(basket.T_world_basket, _grid(-half, half))
            flat = probes.reshape(-1, 3)
            return cls(probes, basket.holds(flat).reshape(probes.shape[:2]))
        probes = _grid(*area.bounds[:, :2])
        flat = probes.reshape(-1, 3)
        flat[:, 2] = area.tops(flat, -(flat[:, :2] @ table.normal[:2] + table.offset) / table.normal[2])
        flat[:, 2] += SMALLEST_OBJECT[1]
        return cls(probes, area.contains(flat).reshape(probes.shape[:2]))

    @property
    def points(self) -> np.ndarray:
        """N × 3: the unseen probes."""
        return self.probes[self.mask]

    def without(self, seen: np.ndarray) -> BlindSpots:
        """What is left once some of its `points` have been seen."""
        from scipy.ndimage import binary_opening

        mask = self.mask.copy()
        mask[self.mask] = ~seen
        side = round(SMALLEST_OBJECT[0] / SPACING)
        return replace(self, mask=binary_opening(mask, np.ones((side, side), bool)))

    def after(self, views: Sequence[DepthImage]) -> BlindSpots:
        """What these images leave: all that is out of frame, behind something, or without a depth."""
        points = self.points
        seen = np.zeros(len(points), bool)
        for view in views:
            seen |= view.ahead(points) > -DEPTH_ERROR
        return self.without(seen)

    def gain(self, left: BlindSpots) -> int:
        """How many probes were shown by a look that `left` these. A mere fringe, as from noise, is none."""
        shown = ~left.mask[self.mask]
        return int(shown.sum()) if not left or self.without(~shown) else 0

    def patches(self) -> list[np.ndarray]:
        """The points of each connected patch, the largest first."""
        from scipy.ndimage import label

        labels, count = label(self.mask)
        return sorted((self.probes[labels == index + 1] for index in range(count)), key=len, reverse=True)

    def __bool__(self) -> bool:
        return bool(self.mask.any())

    def __str__(self) -> str:
        patches = self.patches()
        named = [
            "{:.0f} cm² at x {:.2f} to {:.2f}, y {:.2f} to {:.2f}".format(
                len(patch) * (100 * SPACING) ** 2,
                *np.sort(patch, axis=0)[[0, -1], :2].T.ravel().round(2) + 0.0,
            )
            for patch in patches[:NAMED_PATCHES]
        ]
        return "; ".join(named + [f"and {len(patches) - len(named)} more"] * (len(patches) > len(named)))


def _grid(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    x, y = np.meshgrid(*(np.arange(low[axis] + SPACING / 2, high[axis], SPACING) for axis in (0, 1)))
    return np.dstack([x, y, np.full(x.shape, SMALLEST_OBJECT[1])])
