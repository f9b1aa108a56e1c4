"""The ways in which the members of a class differ from its source object.

They are the same for every class, so that one mesh is enough: along each axis, a slice may grow longer,
wider or thicker, or shift aside. A source's mirror symmetries are kept, which decides the unseen side.
"""

from itertools import product

import numpy as np
from scipy.spatial import KDTree
from scipy.special import erf

from ....common.poses import unit

MODES = 36
SLICES = 6  # along the longest axis
# Standard deviations, as shares: of a whole axis, and of a slice's length, girth, width and sideways shift.
ASPECT, LENGTH, GIRTH, WIDTH, SHIFT = 0.13, 0.2, 0.14, 0.1, 0.02
MIRRORED = 0.004  # m from the surface within which the mirror image of nearly every point must lie


class Deformation:
    """A linear model: a point p moves by ``modes(p) @ c``, where c is drawn from a unit normal."""

    def __init__(self, points: np.ndarray) -> None:
        """`points` cover the source, evenly in any first part of them."""
        self.middle, self.extents = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
        centred, flips = points - self.middle, 1 - 2 * np.eye(3)
        tree = KDTree(centred)
        mirrored = [np.quantile(tree.query(centred[:500] * flip)[0], 0.98) < MIRRORED for flip in flips]
        self.mirrors = np.array(list(product(*[(1, -1) if mirror else (1,) for mirror in mirrored])))
        raw = self._symmetric(points[:500])
        raw = raw.reshape(-1, raw.shape[2])
        # No mode may change the size. A fit would shrink the source by them and scale it up again, which
        # magnifies all other modes at no cost.
        growth = unit(raw.T @ centred[:500].ravel())
        raw -= np.outer(raw @ growth, growth)
        self._principal = np.linalg.eigh(raw.T @ raw)[1][:, -MODES:]

    def modes(self, points: np.ndarray) -> np.ndarray:
        """N × 3 × MODES, m."""
        return self._symmetric(points) @ self._principal

    def _symmetric(self, points: np.ndarray) -> np.ndarray:
        centred = points - self.middle
        return np.mean([flip[:, None] * self._raw(centred * flip) for flip in self.mirrors], axis=0)

    def _raw(self, centred: np.ndarray) -> np.ndarray:
        axes, modes = np.eye(3), []
        for axis, extent in enumerate(self.extents):
            modes.append(ASPECT * centred * axes[axis])
            count = round(SLICES * extent / self.extents.max())
            for knot in np.linspace(-extent / 2, extent / 2, count) if count > 2 else ():
                width = 0.7 * extent / (count - 1)
                away = (centred[:, axis, None] - knot) / width
                bump, across = np.exp(-(away**2)), np.delete(axes, axis, 0)
                modes.append(LENGTH * width * np.sqrt(np.pi) / 2 * erf(away) * axes[axis])
                modes.append(GIRTH * bump * centred * across.sum(axis=0))
                modes += [WIDTH * bump * centred * side for side in across]
                modes += [SHIFT * extent * bump * side for side in across]
        return np.stack(modes, axis=2)
