"""Points, and where they were seen from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .depth import DepthImage

UNSEEN_GREY = 128  # the colour of a point that is in no colour image


@dataclass(frozen=True, eq=False)
class Cloud:
    """Finite points in metres. "World" is whichever frame they are in: the robot's base, or a file's axes."""

    points: np.ndarray  # N × 3
    viewpoint: np.ndarray  # of the first camera
    views: tuple[DepthImage, ...] = ()  # the images behind the points, where there are any
    up: np.ndarray | None = None  # against gravity, where that is known

    @classmethod
    def fuse(cls, views: Sequence[DepthImage], up: np.ndarray | None = None) -> "Cloud":
        """The points of one or more depth images that share a world frame."""
        return cls(np.concatenate([view.points() for view in views]), views[0].viewpoint, tuple(views), up)

    @property
    def colors(self) -> np.ndarray | None:
        """N × 3 bytes of red, green and blue, or None if no view has colour."""
        return self.colors_at(self.points)

    def colors_at(self, points: np.ndarray) -> np.ndarray | None:
        """The colour of each world point, from the view whose surface is nearest to it."""
        colors, nearest = None, np.full(len(points), np.inf)
        for view in self.views:
            if view.color is None:
                continue
            if colors is None:
                colors = np.full((len(points), 3), UNSEEN_GREY, np.uint8)
            u, v, depths, within = view.project(points)
            miss = np.nan_to_num(np.abs(depths - view.depth[v, u]), nan=1.0)
            closer = within & (miss < nearest)
            colors[closer], nearest[closer] = view.color[v[closer], u[closer]], miss[closer]
        return colors

    def select(self, keep: np.ndarray) -> "Cloud":
        """Some of the points, by mask or indices. The views stay whole: what they hid is still unknown."""
        return replace(self, points=self.points[keep])

    def __len__(self) -> int:
        return len(self.points)
