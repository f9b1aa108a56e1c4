"""How full a bin is, as far as the cameras can see into it."""

from typing import TYPE_CHECKING

import numpy as np

from ...common.poses import inverse, transform
from ..cloud import Cloud

if TYPE_CHECKING:
    from ...config.cell import FixtureSpec

COLUMNS = 12  # along each side of the bin
LEVELS = 8  # from its floor to its rim
WALL_MARGIN = 0.012  # m within which a point may be the wall's, for noise and calibration
HIGHEST_HEAP = 0.12  # m over the rim: what is higher is something else, such as an object on its way
SEEN_THROUGH = 0.01  # m by which a surface lies behind a place that counts as free
EVERY = 4  # of a cloud's points, one in so many is enough
MUST_SEE = 0.3  # of the columns, for them to speak for the rest


def inside(bin: "FixtureSpec") -> np.ndarray:
    """Its inner length, width and depth."""
    return np.subtract(bin.size, (2 * bin.wall, 2 * bin.wall, bin.wall))


def fill_bounds(bin: "FixtureSpec", cloud: Cloud) -> tuple[float, float]:
    """The least and the most that the contents' mean height can be, over the bin's depth.

    A column's height is known where its top is seen. Where a wall hides that, it is no higher than the lowest
    place that a camera looked through. A bin that is hardly seen gives (0, inf).
    """
    size = inside(bin)
    half, depth = np.maximum(size[:2] / 2 - WALL_MARGIN, size[:2] / 4), size[2]
    tops = _tops(
        transform(inverse(bin.T_world_fixture), cloud.points[::EVERY]) - (0, 0, bin.wall), half, depth
    )
    most = np.where(np.isnan(tops), _lowest_free(bin, cloud, half, depth), tops)
    known = np.isfinite(most)
    if known.mean() < MUST_SEE:
        return 0.0, np.inf
    return float(np.nan_to_num(tops[known]).mean() / depth), float(most[known].mean() / depth)


def _tops(points: np.ndarray, half: np.ndarray, depth: float) -> np.ndarray:
    """The mean height of the points in each column, or NaN."""
    x, y, z = points.T
    points = points[(abs(x) < half[0]) & (abs(y) < half[1]) & (z > -WALL_MARGIN) & (z < depth + HIGHEST_HEAP)]
    column = ((points[:, :2] + half) / (2 * half) * COLUMNS).astype(int).clip(0, COLUMNS - 1) @ (COLUMNS, 1)
    counts, sums = (np.bincount(column, weights, COLUMNS**2) for weights in (None, points[:, 2].clip(0)))
    return np.where(counts > 0, sums / counts.clip(1), np.nan)


def _lowest_free(bin: "FixtureSpec", cloud: Cloud, half: np.ndarray, depth: float) -> np.ndarray:
    """The lowest height in each column that a camera saw to be free, or inf."""
    across, heights = (np.arange(COLUMNS) + 0.5) * 2 / COLUMNS - 1, np.linspace(0, depth, LEVELS)
    probes = np.stack(np.meshgrid(across * half[0], across * half[1], heights + bin.wall, indexing="ij"), -1)
    free = np.zeros(COLUMNS**2 * LEVELS, bool)
    for view in cloud.views:
        local = transform(inverse(view.T_world_camera) @ bin.T_world_fixture, probes.reshape(-1, 3))
        u, v, within = view.intrinsics.pixels(local)
        free |= within & (view.depth[v, u] > local[:, 2] + SEEN_THROUGH)
    return np.where(free.reshape(-1, LEVELS), heights, np.inf).min(axis=1)
