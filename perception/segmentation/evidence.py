"""All that is known of the points to be segmented."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...common.poses import inverse, transform
from ..depth import DepthImage
from ..geometry.normals import Surface
from ..geometry.voxels import Neighbours


@dataclass(frozen=True, eq=False)
class Evidence:
    surface: Surface
    near: Neighbours
    radius: float  # m, within which points are `near`
    heights: np.ndarray  # m over the support
    views: Sequence[DepthImage]
    up: np.ndarray
    rgb: np.ndarray | None = None  # N × 3 bytes

    def of(self, kept: np.ndarray) -> "Evidence":
        """For the points of a mask that holds all the neighbours of each."""
        counts, numbers = self.near.counts, (np.cumsum(kept) - 1).astype(np.int32)
        indices = numbers.take(self.near.indices.compress(kept.repeat(counts)))
        return replace(
            self,
            surface=Surface(*(each.compress(kept, 0) for each in self.surface)),
            near=Neighbours(np.append(0, np.cumsum(counts[kept])), indices),
            heights=self.heights[kept],
            rgb=None if self.rgb is None else self.rgb.compress(kept, 0),
        )

    @cached_property
    def colors(self) -> np.ndarray:
        """N × 3: lightness, and two opponent colours that shading leaves alone. Zero without colour."""
        if self.rgb is None:
            return np.zeros((len(self.heights), 3), np.float32)
        red, green, blue = self.rgb.T.astype(np.float32) / 255
        total = red + green + blue
        chroma = np.array([red - green, (red + green) / 2 - blue]) * 1.5 / (total + 0.3)
        return np.column_stack([np.sqrt(total / 3), *chroma])

    @cached_property
    def projections(self) -> list[np.ndarray]:
        """For each view, N × 3: column, row and 1 / depth, in which a straight line stays straight."""
        found = []
        for view in self.views:
            x, y, z = transform(inverse(view.T_world_camera), self.surface.points).T
            lens, nearness = view.intrinsics, 1 / np.maximum(z, 1e-3)
            u, v = lens.fx * x * nearness + lens.cx + 0.5, lens.fy * y * nearness + lens.cy + 0.5
            found.append(np.column_stack([u, v, nearness]))
        return found
