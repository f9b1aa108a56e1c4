"""Which points rise from what they stand on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.planes import Patch, subsample
from ..geometry.voxels import euclidean_clusters, groups, neighbours, voxel_downsample
from .ground import Ground
from .support import tolerance_at

LOWEST, LOWEST_TOP = 0.003, 0.0055  # m over the table: of an object's points, and of its top
_ROUGH = 0.0003  # m of noise. On a table that is measured more finely, those heights fall, to half at most
_CELL = 0.015  # m, of the grid on which a level's outline is found
_EDGE = 0.02  # m past a level's outline that are still its edge or its side
_CORNER = 0.06  # m past it, for a point in its plane: the outline is rounded
_NEAR_GROUND = 0.05  # m of height up to which the ground's bend matters


@dataclass(frozen=True, eq=False)
class Relief:
    """One value for each point of a cloud."""

    heights: np.ndarray  # m over the surface under it
    raised: np.ndarray  # whether it is high enough to be an object's
    tall: np.ndarray  # and to be an object's top


def measure_relief(
    points: np.ndarray, surfaces: Sequence[Patch], eye: np.ndarray, smooth: bool = True
) -> Relief:
    """Over the highest of the parallel `surfaces`, given lowest first, whose outline holds each point.

    Unless they are `smooth` they may have a pattern of their own, as a basket's floor has.
    """
    heights, noise = _over(surfaces[0], points, eye)
    for surface in surfaces[1:]:
        flush = np.abs(surface.plane.height(points)) < tolerance_at(points, eye)
        on = _whole(surface, points, eye).beyond(points) < np.where(flush, _CORNER, _EDGE)
        heights[on], noise[on] = _over(surface, points[on], eye)
    scale = np.clip(noise / _ROUGH, 0.5, 1) if smooth else 1
    raised = heights > np.maximum(scale * LOWEST, 3 * noise)
    return Relief(heights, raised, heights > np.maximum(scale * LOWEST_TOP, 6 * noise))


def all_raised(points: np.ndarray, up: np.ndarray) -> Relief:
    """Where there is no table."""
    levels, count = points @ up, len(points)
    heights = levels - levels.min(initial=np.inf) + 1.1 * LOWEST_TOP
    return Relief(heights, np.ones(count, bool), np.ones(count, bool))


def _whole(surface: Patch, points: np.ndarray, eye: np.ndarray) -> Patch:
    """With its far parts, of which a sample has few points; without the strips where it cuts other things."""
    heights, tolerance = np.abs(surface.plane.height(points)), tolerance_at(points, eye)
    cells, _ = voxel_downsample(points[heights < tolerance + _CELL], _CELL)
    cells = cells[np.abs(surface.plane.height(cells)) < tolerance_at(cells, eye)]
    if not len(cells):
        return surface
    near = neighbours(cells, 2 * _CELL)
    cells = cells[near.counts >= min(7, np.median(near.counts))]
    return replace(surface, points=cells[groups(euclidean_clusters(cells, 3 * _CELL))[0]])


def _over(surface: Patch, points: np.ndarray, eye: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each point's height, and the standard deviation of that, m."""
    heights, noise = surface.plane.height(points), np.full(len(points), _ROUGH)
    if len(surface.points) > 100:
        low = np.flatnonzero((heights > LOWEST / 2) & (heights < _NEAR_GROUND))
        ground = Ground(surface.plane, subsample(surface.points, 2000), eye)
        heights[low], noise[low] = ground.measure(points.take(low, 0))
    return heights, noise
